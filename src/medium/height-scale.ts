/** Nodes that spread out with height, as layers thicken: node = x/(baseStep·(1 + stretch·x)), x above the base. */
export interface HeightScale {
  readonly baseKm: number;
  readonly baseStepKm: number;
  /** 0 for even nodes. */
  readonly stretchPerKm: number;
}

/** Nodes beyond the scale's reach stand here. */
const FARTHEST_KM = 1e5;

export const nodeAt = ({ baseKm, baseStepKm, stretchPerKm }: HeightScale, heightKm: number): number =>
  (heightKm - baseKm) / (baseStepKm * (1 + stretchPerKm * (heightKm - baseKm)));

export function heightKmAt({ baseKm, baseStepKm, stretchPerKm }: HeightScale, node: number): number {
  const evenKm = node * baseStepKm;
  return stretchPerKm * evenKm < 1 ? baseKm + evenKm / (1 - stretchPerKm * evenKm) : FARTHEST_KM;
}

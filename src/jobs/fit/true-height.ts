// A profile as height against plasma frequency, and its virtual heights: h′ = ∫ μ′ dh up to the reflection.
//
// In each layer x = asin(fN/fo), in which even the peak is smooth, and the logarithm of dh/dx is a line between knots.

import { bisectRight, range } from 'd3-array';
import type { Mode } from '../../base/results.ts';

export interface Wave {
  readonly mode: Mode;
  readonly frequencyMHz: number;
  readonly layer: 'E' | 'F';
}

/** The magnetic field above the sounder. */
export interface Field {
  gyroMHzAt(heightKm: number): number;
  /** Of its angle to the vertical. */
  readonly cos2: number;
}

/** What the echoes say of one layer before they are inverted. */
export interface LayerPlan {
  readonly name: 'E' | 'F1' | 'F2';
  /** The highest plasma frequency that surely returns an echo from it, or 0 where none does. */
  readonly topMHz: number;
  /** From that to the lowest of the layer above. Its critical frequency lies within it. */
  readonly gapMHz: number;
  readonly cells: number;
  /** How far above `topMHz` that is expected, were there no end to the gap, and how many e-folds this may be off. */
  readonly excessMHz: readonly [value: number, sigma: number];
}

/** Where a layer's unknowns are: the logarithms of its excess, of the width and odds of the valley above it, and of its slopes. */
export interface Places {
  readonly excess: number;
  readonly valley: number;
  readonly depth: number;
  readonly slopes: number;
}

export const BASE_KM = 0;

export function placesOf(plans: readonly LayerPlan[]): Places[] {
  let next = BASE_KM + 1;
  return plans.map(({ cells }) => {
    const first = next;
    next += 3 + cells + 1;
    return { excess: first, valley: first + 1, depth: first + 2, slopes: first + 3 };
  });
}

type Weight = (plasmaMHz: number, heightKm: number) => number;

const VALLEY_NODES = 8;
const GAUSS_POINTS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];
/** The last cells below a reflection are summed over so many nodes, which crowd toward it as a fourth power. */
const REFLECTION_NODES = 32;
/** Only the last knots follow the critical frequency. If all did, a cusp lower down would choose it, to suit its knot. */
const FOLLOWING_POWER = 10;
const FREQUENCY_STEP = 1e-7;

function index2(mode: Mode, X: number, Y: number, cos2: number): number {
  const across = (Y * Y * (1 - cos2)) / 2;
  const root = Math.sqrt(across * across + Y * Y * cos2 * (1 - X) ** 2);
  return Y === 0 ? 1 - X : 1 - (X * (1 - X)) / (1 - X - across + (mode === 'O' ? root : -root));
}

/** d(nf)/df by Appleton and Hartree. n² is smooth at the reflection, so the difference is taken of that. */
function groupIndex({ mode, frequencyMHz }: Wave, plasmaMHz: number, gyroMHz: number, cos2: number): number {
  const [X, Y] = [(plasmaMHz / frequencyMHz) ** 2, gyroMHz / frequencyMHz];
  const own = index2(mode, X, Y, cos2);
  const rise = (index2(mode, X / (1 + FREQUENCY_STEP) ** 2, Y / (1 + FREQUENCY_STEP), cos2) - own) / FREQUENCY_STEP;
  return own > 0 ? (own + rise / 2) / Math.sqrt(own) : 0;
}

export const reflectingMHz = ({ mode, frequencyMHz }: Pick<Wave, 'mode' | 'frequencyMHz'>, gyroMHz: number): number =>
  mode === 'O' ? frequencyMHz : Math.sqrt(frequencyMHz * (frequencyMHz - gyroMHz));

/** A point of a quadrature, between the slopes `at` and the next. */
interface Node {
  plasmaMHz: number;
  heightKm: number;
  km: number;
  at: number;
  share: number;
}

const newNode = (): Node => ({ plasmaMHz: 0.5, heightKm: 0.5, km: 0.5, at: 0, share: 0.5 });
const BELOW_REFLECTION = range(REFLECTION_NODES).map(newNode);

function sumOver(nodes: readonly Node[], count: number, weight: Weight, gradient: Float64Array): number {
  let total = 0;
  for (let i = 0; i < count; i++) {
    const { plasmaMHz, heightKm, km, at, share } = nodes[i];
    const part = weight(plasmaMHz, heightKm) * km;
    total += part;
    gradient[at] += (1 - share) * part;
    gradient[at + 1] += share * part;
  }
  return total;
}

export class Layer {
  readonly plan: LayerPlan;
  readonly places: Places;
  readonly foMHz: number;
  readonly cells: number;
  readonly heightsKm: number[];
  /** Of the valley above it. In its middle the density is the share `depth` below the peak's. */
  readonly valleyKm: number;
  private readonly depth: number;
  private readonly unknowns: readonly number[];
  private readonly first: number;
  private readonly knotsRad: number[];
  /** Every wave that passes a cell, or the peak, shares these. */
  private readonly cellNodes: Node[];
  private readonly peakNodes = range(REFLECTION_NODES).map(newNode);

  constructor(unknowns: readonly number[], plan: LayerPlan, places: Places, below: Layer | undefined) {
    const { cells } = plan;
    const foMHz = plan.topMHz + 1 / (Math.exp(-unknowns[places.excess]) + 1 / plan.gapMHz);
    const topMHz = plan.name === 'F2' ? plan.topMHz : foMHz;
    this.plan = plan;
    this.places = places;
    this.unknowns = unknowns;
    this.first = places.slopes;
    this.cells = cells;
    this.foMHz = foMHz;
    this.valleyKm = Math.exp(unknowns[places.valley]);
    this.depth = 1 / (1 + Math.exp(-unknowns[places.depth]));
    const fromRad = Math.asin(Math.min((below?.foMHz ?? 0) / topMHz, 0.99));
    this.knotsRad = range(cells + 1).map((knot) => {
      const share = knot / cells;
      const scaleMHz = topMHz + (foMHz - topMHz) * share ** FOLLOWING_POWER;
      return Math.asin(Math.min((scaleMHz * Math.sin(fromRad + share * (Math.PI / 2 - fromRad))) / foMHz, 1));
    });
    this.heightsKm = [below ? below.peakKm + below.valleyKm : unknowns[BASE_KM]];
    for (let cell = 0; cell < cells; cell++) this.heightsKm.push(this.heightKmAt(cell + 1, cell));
    this.cellNodes = range(2 * cells).map((i) => this.place(newNode(), (i >> 1) + GAUSS_POINTS[i % 2], 0.5));
    this.placeBelow(cells, this.peakNodes);
  }

  get peakKm(): number {
    return this.heightsKm[this.cells];
  }

  /** fN across the valley, at a share of its width. */
  valleyMHzAt(share: number): number {
    return this.foMHz * Math.sqrt(1 - this.depth * Math.sin(Math.PI * share) ** 2);
  }

  /** A position counts cells from the layer's base. */
  positionOf(plasmaMHz: number): number {
    const rad = Math.asin(Math.min(plasmaMHz / this.foMHz, 1 - 1e-9));
    const cell = bisectRight(this.knotsRad, rad, 1, this.cells) - 1;
    return Math.max(cell + (rad - this.knotsRad[cell]) / this.cellRad(cell), 0);
  }

  private cellRad(cell: number): number {
    return this.knotsRad[cell + 1] - this.knotsRad[cell];
  }

  plasmaMHzAt(position: number): number {
    const cell = Math.min(Math.floor(position), this.cells - 1);
    return this.foMHz * Math.sin(this.knotsRad[cell] + (position - cell) * this.cellRad(cell));
  }

  heightKmAt(position: number, cell = Math.min(Math.floor(position), this.cells - 1)): number {
    const [low, share] = [this.unknowns[this.first + cell], position - cell];
    const rise = (this.unknowns[this.first + cell + 1] - low) * share;
    return (
      this.heightsKm[cell] +
      this.cellRad(cell) * share * Math.exp(low) * (Math.abs(rise) < 1e-9 ? 1 : Math.expm1(rise) / rise)
    );
  }

  private place(node: Node, position: number, width: number): Node {
    const cell = Math.min(Math.floor(position), this.cells - 1);
    const at = this.first + cell;
    const share = position - cell;
    node.plasmaMHz = this.plasmaMHzAt(position);
    node.heightKm = this.heightKmAt(position, cell);
    node.km =
      Math.exp(this.unknowns[at] + share * (this.unknowns[at + 1] - this.unknowns[at])) * width * this.cellRad(cell);
    node.at = at;
    node.share = share;
    return node;
  }

  private placeBelow(to: number, nodes: Node[]): Node[] {
    const span = to - wholeCellsBelow(to);
    for (let i = 0; i < REFLECTION_NODES; i++) {
      const t = (2 * ((i >> 1) + GAUSS_POINTS[i % 2])) / REFLECTION_NODES;
      const cube = span * t * t * t;
      this.place(nodes[i], to - cube * t, (4 * cube) / REFLECTION_NODES);
    }
    return nodes;
  }

  /** ∫ weight · dh up to a position. It adds the derivatives by the slopes to `gradient`. */
  integral(to: number, weight: Weight, gradient: Float64Array): number {
    const last = to === this.cells ? this.peakNodes : this.placeBelow(to, BELOW_REFLECTION);
    return (
      sumOver(this.cellNodes, 2 * wholeCellsBelow(to), weight, gradient) +
      sumOver(last, REFLECTION_NODES, weight, gradient)
    );
  }

  /** The same through the whole layer and the valley above it. */
  throughValley(weight: Weight, gradient: Float64Array): number {
    let valleyKm = 0;
    for (let node = 0.5; node < VALLEY_NODES; node++) {
      const share = node / VALLEY_NODES;
      valleyKm += (weight(this.valleyMHzAt(share), this.peakKm + this.valleyKm * share) * this.valleyKm) / VALLEY_NODES;
    }
    gradient[this.places.valley] = valleyKm;
    return this.integral(this.cells, weight, gradient) + valleyKm;
  }
}

const wholeCellsBelow = (position: number): number => Math.max(Math.floor(position) - 2, 0);

export class TrueHeightProfile {
  /** From the lowest up. */
  readonly layers: Layer[] = [];
  readonly e: Layer | undefined;
  readonly f1: Layer | undefined;
  readonly f2: Layer;

  constructor(unknowns: readonly number[], plans: readonly LayerPlan[]) {
    for (const [i, places] of placesOf(plans).entries())
      this.layers.push(new Layer(unknowns, plans[i], places, this.layers.at(-1)));
    [this.e, this.f1] = ['E', 'F1'].map((name) => this.layers.find(({ plan }) => plan.name === name));
    this.f2 = this.layers[plans.length - 1];
  }

  /** ∫ weight · dh from the ground, where the weight is 1, up to a position in a layer. */
  integral(layer: Layer, to: number, weight: Weight, gradient: Float64Array): number {
    const { layers } = this;
    gradient[BASE_KM] = 1;
    let total = layers[0].heightsKm[0] + layer.integral(to, weight, gradient);
    for (let i = 0; layers[i] !== layer; i++) total += layers[i].throughValley(weight, gradient);
    return total;
  }

  /** The gradient lacks the critical frequencies, the valleys' depths, and the change of the field with the heights. */
  virtualHeightKm(wave: Wave, field: Field, gradient: Float64Array): number {
    const { e, f1, f2 } = this;
    const turnsInF1 = f1 && reflectingMHz(wave, field.gyroMHzAt(f1.peakKm)) < f1.foMHz;
    const layer = (wave.layer === 'E' && e) || (turnsInF1 ? f1 : f2);
    let to = 0;
    // The X wave's reflection depends on the field there.
    for (let turn = 0; turn < (wave.mode === 'O' ? 1 : 12); turn++)
      to = layer.positionOf(reflectingMHz(wave, field.gyroMHzAt(layer.heightKmAt(to))));
    return this.integral(
      layer,
      to,
      (plasmaMHz, heightKm) => groupIndex(wave, plasmaMHz, field.gyroMHzAt(heightKm), field.cos2),
      gradient,
    );
  }
}

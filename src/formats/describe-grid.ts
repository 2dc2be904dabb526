import { DENSITY_M3_PER_MHZ2 } from '../base/constants.ts';
import type { AxisName, DensityGrid } from '../base/grid.ts';
import { isoTime } from './date.ts';
import type { GridReading } from './grid/assemble.ts';
import { stridesOf } from './grid/dataset.ts';

interface AxisDescription {
  readonly name: AxisName;
  /** The file's variable or column that gave it, where one did. */
  readonly source?: string;
  readonly count: number;
  readonly from: number;
  readonly to: number;
  /** Absent where the nodes are uneven. */
  readonly step?: number;
  readonly periodic?: boolean;
}

/** What was understood of a density file. It is plain data, fit for JSON. */
export interface GridDescription
  extends Pick<GridReading, 'format' | 'variable' | 'units' | 'time' | 'mended' | 'evidence'>,
    Pick<DensityGrid, 'track'> {
  readonly axes: readonly AxisDescription[];
  readonly nodes: number;
  /** The place and the moment that have no axis, where the file gives them. */
  readonly latDeg?: number;
  readonly lonDeg?: number;
  readonly moment?: string;
  /** The densest node. */
  readonly peak: { readonly densityM3: number; readonly plasmaMHz: number } & Partial<Record<AxisName, number>>;
}

const rounded = (value: number, digits = 7): number => Number(value.toPrecision(digits));

export function describeGrid({ grid, sources, ...reading }: GridReading): GridDescription {
  const { densityM3, track } = grid;
  const { timeMs, ...site } = grid.setting ?? {};
  let peak = 0;
  for (let node = 1; node < densityM3.length; node++) if (densityM3[node] > densityM3[peak]) peak = node;
  const strides = stridesOf(
    grid.axes.map((axis) => axis.values.length),
    'last',
  );
  const place = grid.axes.map(({ name, values }, a) => [
    name,
    rounded(values[Math.floor(peak / strides[a]) % values.length]),
  ]);
  const axes = grid.axes.map(({ name, values, periodic }): AxisDescription => {
    const [from, to, source] = [values[0], values[values.length - 1], sources[name]];
    const step = (to - from) / (values.length - 1);
    const isEven = values.every((value, i) => Math.abs(value - from - i * step) < 1e-3 * step);
    return {
      name,
      ...(source && { source }),
      count: values.length,
      from: rounded(from),
      to: rounded(to),
      ...(isEven && { step: rounded(step) }),
      ...(periodic && { periodic }),
    };
  });
  const plasmaMHz = rounded(Math.sqrt(densityM3[peak] / DENSITY_M3_PER_MHZ2));
  return {
    ...reading,
    axes,
    ...(track && { track }),
    ...site,
    ...(timeMs !== undefined && { moment: isoTime(timeMs) }),
    nodes: densityM3.length,
    peak: { densityM3: rounded(densityM3[peak]), plasmaMHz, ...Object.fromEntries(place) },
  };
}

function axisText(
  { name, source, count, from, to, step, periodic }: AxisDescription,
  evidence: string | undefined,
): string {
  const spacing = step === undefined ? 'uneven' : `step ${step}`;
  const origin = source === undefined || source === name ? '' : `, from "${source}"`;
  return `${from} to ${to}, ${count} nodes, ${spacing}${periodic ? ', all the way round' : ''}${origin}${evidence ? `, by ${evidence}` : ''}`;
}

/** A description as pairs of a heading and its text, for a terminal or a page. */
export function descriptionRows({
  format,
  variable,
  units,
  axes,
  time,
  track,
  peak,
  evidence,
  latDeg,
  lonDeg,
  moment,
}: GridDescription): [string, string][] {
  const place = axes.map(({ name }) => `${name} ${peak[name]}`).join(', ');
  const site = [latDeg, lonDeg].flatMap((deg, i) => (deg === undefined ? [] : `${rounded(deg, 5)}°${'NE'[i]}`));
  const rows: [string, string | undefined][] = [
    ['format', format],
    ['variable', `${variable}, by ${evidence.density}`],
    ['units', units],
    ...axes.map((axis): [string, string] => [axis.name, axisText(axis, evidence[axis.name])]),
    ['time', time ? `${time.from} to ${time.to}, ${time.count} steps, shown at ${time.taken}` : moment],
    ['place', site.join(' ') || undefined],
    [
      'track',
      track && `from ${rounded(track.latDeg)}°N ${rounded(track.lonDeg)}°E, bearing ${rounded(track.bearingDeg, 5)}°`,
    ],
    ['peak', `${peak.densityM3.toExponential(3)} m-3, ${peak.plasmaMHz.toFixed(3)} MHz, at ${place}`],
  ];
  return rows.filter((row): row is [string, string] => row[1] !== undefined);
}

import { range } from 'd3-array';
import { type NetcdfVariable, writeNetcdf } from '../formats/netcdf-writer.ts';
import type { BackscatterResult, CoverageResult, SignalResult } from '../jobs/types.ts';
import { momentsOf } from '../scenario/series.ts';
import { NetcdfTable, provenanceOf, unitsOf } from './netcdf.ts';
import { COVERAGE_KEYS, SIGNAL_KEYS } from './text/radio-text.ts';

function variable(
  name: string,
  dimensions: string[],
  values: Iterable<number | null | undefined>,
  more = {},
): NetcdfVariable {
  const fill = dimensions[0] !== name && { _FillValue: Number.NaN };
  return {
    name,
    dimensions,
    values: Float64Array.from(values, (value) => value ?? Number.NaN),
    attributes: { ...unitsOf(name), ...fill, ...more },
  };
}

function arrays(
  axes: Readonly<Record<string, readonly number[]>>,
  others: NetcdfVariable[],
  attributes: ReturnType<typeof provenanceOf>,
): Uint8Array {
  const entries = Object.entries(axes);
  return writeNetcdf({
    dimensions: Object.fromEntries(entries.map(([name, values]) => [name, values.length])),
    variables: [...entries.map(([name, values]) => variable(name, [name], values)), ...others],
    attributes,
  });
}

export function signalNetcdf({ scenario, signals }: SignalResult): Uint8Array {
  const elapsedS = [...momentsOf(scenario)];
  const axes = {
    elapsedS,
    frequencyMHz: signals.slice(0, signals.length / elapsedS.length).map((row) => row.frequencyMHz),
  };
  const keys = SIGNAL_KEYS.filter((key) => !(key in axes) && key in signals[0]);
  const columns = keys.map((key) =>
    variable(
      key,
      Object.keys(axes),
      signals.map((row) => row[key]),
    ),
  );
  return arrays(axes, columns, provenanceOf('A predicted signal', scenario));
}

export function coverageNetcdf({ scenario, points, map }: CoverageResult): Uint8Array {
  const attributes = provenanceOf('Predicted coverage', scenario);
  if (!map) return new NetcdfTable(COVERAGE_KEYS).add(points).bytes('point', attributes);
  const eastKm = range(map.cellsAcross).map((cell) => (cell - (map.cellsAcross - 1) / 2) * map.cellKm);
  const axes = { northKm: eastKm.toReversed(), eastKm };
  const columns = COVERAGE_KEYS.map((key) =>
    variable(
      key,
      Object.keys(axes),
      points.map((point) => point[key]),
      key.endsWith('Deg') ? {} : { coordinates: 'latDeg lonDeg' },
    ),
  );
  return arrays(axes, columns, attributes);
}

export function backscatterNetcdf({
  scenario,
  coordinates,
  dimensions,
  receivedDbW,
  edges,
}: BackscatterResult): Uint8Array {
  const { elapsedS, frequencyMHz } = coordinates;
  const hops = range(1, (scenario.hops ?? 1) + 1);
  const leastKm = new Map<string, number>();
  for (const edge of edges) {
    const key = `${edge.elapsedS ?? 0} ${edge.frequencyMHz} ${edge.hops}`;
    leastKm.set(key, Math.min(leastKm.get(key) ?? Infinity, edge.groupPathKm));
  }
  const edgesKm = elapsedS.flatMap((seconds) =>
    frequencyMHz.flatMap((mhz) => hops.map((hop) => leastKm.get(`${seconds} ${mhz} ${hop}`))),
  );
  const others = [
    variable('receivedDbW', [...dimensions], receivedDbW),
    variable('leadingEdgeKm', ['elapsedS', 'frequencyMHz', 'hops'], edgesKm),
  ];
  return arrays({ ...coordinates, hops }, others, provenanceOf('Synthetic ground backscatter', scenario));
}

import { range } from 'd3-array';
import { arrayFrame, rowFrame } from '../../output/frames.ts';
import type { Labelled } from '../../output/labelled.ts';
import { labelledNetcdf } from '../../output/netcdf.ts';
import { spellCount } from '../../output/text/output.ts';
import { csvLines, presentIn, shown, type Table, writeJson, writeTable } from '../../output/text/table.ts';
import type { Writers } from '../job.ts';
import { ASPECT_KEYS, type BackscatterResult, EDGE_KEYS, type LeadingEdge } from './result.ts';

const GATE_KEYS = ['elapsedS', 'frequencyMHz', 'groupPathKm', 'receivedDbW'] as const;
const EDGE_TABLE: Table<LeadingEdge> = [
  'mode',
  'frequencyMHz',
  'hops',
  shown('groupPathKm', { head: 'edge', width: 8, digits: 1 }),
  shown('groundRangeKm', { width: 8, digits: 1 }),
  shown('elevationDeg', { width: 6, digits: 2 }),
];

const rounded = (db: number): number | null => (Number.isNaN(db) ? null : Number(db.toFixed(2)));

const powerArray = ({ dimensions, coordinates, receivedDbW }: BackscatterResult): Labelled => ({
  dimensions,
  coordinates,
  arrays: { receivedDbW },
});

/** Of the two modes, the one that returns first. */
function edgeArray({ scenario, coordinates: { elapsedS, frequencyMHz }, edges }: BackscatterResult): Labelled {
  const hops = range(1, (scenario.hops ?? 1) + 1);
  const leastKm = new Map<string, number>();
  for (const edge of edges) {
    const key = `${edge.elapsedS ?? 0} ${edge.frequencyMHz} ${edge.hops}`;
    leastKm.set(key, Math.min(leastKm.get(key) ?? Infinity, edge.groupPathKm));
  }
  const leadingEdgeKm = elapsedS.flatMap((seconds) =>
    frequencyMHz.flatMap((mhz) => hops.map((hop) => leastKm.get(`${seconds} ${mhz} ${hop}`))),
  );
  const coordinates = { elapsedS, frequencyMHz, hops };
  return { dimensions: Object.keys(coordinates), coordinates, arrays: { leadingEdgeKm } };
}

export const writers: Writers<BackscatterResult> = {
  table: ({ edges }, write) =>
    writeTable(edges, [...presentIn(edges, 'elapsedS'), ...EDGE_TABLE, ...presentIn(edges, 'skipKm')], write),
  json: (result, write) => writeJson({ ...result, receivedDbW: Array.from(result.receivedDbW, rounded) }, write),
  async csv({ coordinates: { elapsedS, frequencyMHz, groupPathKm }, receivedDbW }, write) {
    await write(`${GATE_KEYS.join(',')}\n`);
    for (let sweep = 0; sweep < elapsedS.length * frequencyMHz.length; sweep++) {
      const gates = groupPathKm.map((km, gate) => ({
        elapsedS: elapsedS[Math.floor(sweep / frequencyMHz.length)],
        frequencyMHz: frequencyMHz[sweep % frequencyMHz.length],
        groupPathKm: km,
        receivedDbW: rounded(receivedDbW[sweep * groupPathKm.length + gate]),
      }));
      const heard = gates.filter((gate) => gate.receivedDbW !== null);
      await write(csvLines(GATE_KEYS, heard));
    }
  },
  netcdf(result, write) {
    const about = { title: 'Synthetic ground backscatter', scenario: result.scenario };
    return write(labelledNetcdf([powerArray(result), edgeArray(result)], about));
  },
};

export const summary = ({ coordinates }: BackscatterResult): string =>
  spellCount(coordinates.frequencyMHz.length, 'frequency', 'frequencies');

export const frames = (result: BackscatterResult): object => ({
  edges: rowFrame(result.edges, EDGE_KEYS),
  aspects: rowFrame(result.aspects, ASPECT_KEYS),
  receivedDbW: arrayFrame(powerArray(result)),
});

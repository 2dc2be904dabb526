// Predicts each station of a table of soundings on the hour: from the other stations, and from its own readings of some hours
// before. Gives the errors beside IRI's: node scripts/run.mjs studies/soundings.ts TABLE...
import { readFileSync } from 'node:fs';
import { mean } from 'd3-array';
import { readReadings } from '../src/formats/readings/read-readings.ts';
import type { StationReading } from '../src/formats/readings/reading.ts';
import { sample } from '../src/platform/node/index.ts';

const HOUR_MS = 3.6e6;
const KEYS = ['foF2MHz', 'hmF2Km'] as const;
/** Which readings a prediction of `aim` may see. */
const TRIALS: Record<string, (reading: StationReading, aim: StationReading) => boolean> = {
  'IRI alone': () => false,
  'the other stations': (reading, aim) => reading.latDeg !== aim.latDeg,
  'all stations until 1 h before': (reading, aim) => reading.timeMs <= aim.timeMs - HOUR_MS,
  'all stations until 3 h before': (reading, aim) => reading.timeMs <= aim.timeMs - 3 * HOUR_MS,
};

async function predicted(
  aim: StationReading,
  seen: readonly StationReading[],
): Promise<Partial<Record<(typeof KEYS)[number], number>>> {
  const list = seen.map(({ timeMs, ...reading }) => ({ ...reading, time: timeMs }));
  const { points } = await sample(
    {
      time: new Date(aim.timeMs),
      density: { model: 'iri', maps: 'built-in', soundings: ['seen.json'] },
      points: [{ latDeg: aim.latDeg, lonDeg: aim.lonDeg }],
    },
    { files: { 'seen.json': JSON.stringify(list) } },
  );
  return points[0];
}

for (const file of process.argv.slice(2)) {
  const readings = await readReadings(readFileSync(file), file, console.warn);
  const aims = readings.filter(({ timeMs }) => timeMs % HOUR_MS === 0);
  console.log(`${file}: ${aims.length} readings on the hour`);
  for (const [name, sees] of Object.entries(TRIALS)) {
    const squares = KEYS.map((): number[] => []);
    for (const aim of aims) {
      const near = readings.filter((each) => sees(each, aim) && Math.abs(each.timeMs - aim.timeMs) < 24 * HOUR_MS);
      const peak = await predicted(aim, near);
      for (const [i, key] of KEYS.entries()) squares[i].push((Number(peak[key]) - aim[key]) ** 2);
    }
    console.log(
      `  ${name}: ${KEYS.map((key, i) => `${key} ${Math.sqrt(Number(mean(squares[i]))).toPrecision(3)} rms`).join(', ')}`,
    );
  }
}

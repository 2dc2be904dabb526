// Whether the MUF of `signal` is that of an ionogram which searches about it, on random links through IRI with no waves.
//   node scripts/run.mjs studies/muf.ts [SEEDS [FIRST_SEED]]

import { max, range } from 'd3-array';
import { createNodeEngine } from '../src/platform/node/platform.ts';
import { randomIriLink } from './support/random-media.ts';

const RATIOS = [0.8, 0.97, 1.01, 1.03, 1.06, 1.09, 1.12, 1.16, 1.2, 1.25, 1.3, 1.35];
const SAME_SHARE = 0.002;
const ABOVE_ALL_MHZ = 60;

const [seeds = 820, firstSeed = 2001] = process.argv.slice(2).map(Number);
const engine = createNodeEngine();
const rows: { seed: number; signalMHz: number; ionogramMHz: number }[] = [];
for (const seed of range(firstSeed, firstSeed + seeds)) {
  const { disturbances: _, ...link } = randomIriLink(seed);
  if (link.rx === undefined) continue;
  const signalMHz = (await engine.signal({ ...link, frequencyMHz: ABOVE_ALL_MHZ })).usable?.[0].mufMHz ?? 1;
  const { muf } = await engine.ionogram({ ...link, frequencyMHz: RATIOS.map((ratio) => ratio * signalMHz) });
  rows.push({ seed, signalMHz, ionogramMHz: max(muf, (row) => row.frequencyMHz) ?? 0 });
}
const apart = rows.filter((row) => Math.abs(row.signalMHz / row.ionogramMHz - 1) > SAME_SHARE);
console.table(apart);
console.log(`${apart.length} of ${rows.length} links differ by over ${100 * SAME_SHARE}%`);
await engine.close();

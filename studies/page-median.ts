// The page's map and day chart of the month's median, against `signal` at the same places, hours and bands:
// node scripts/run.mjs studies/page-median.ts

import { quantile, range } from 'd3-array';
import { seededRandom } from '../src/base/random.ts';
import { AzimuthalMap } from '../src/earth/azimuthal.ts';
import { polarValue } from '../src/earth/polar-grid.ts';
import type { Coverage } from '../src/jobs/coverage/result.ts';
import { createNodeEngine } from '../src/platform/node/platform.ts';
import { fieldDbuVm, USUAL_POWER_W } from '../src/radio/budget.ts';
import type { Scenario } from '../src/scenario/schema.ts';

const [MOMENTS, PLACES] = [4, 7];
const FREQUENCIES_MHZ = [3.6, 7.1, 14.1, 21.1];
/** Weaker signals are far under any noise. */
const LEAST_DBUVM = -40;

const engine = createNodeEngine();
const random = seededRandom(29);
const misses: Record<string, number[]> = {
  'map less signal (dB)': [],
  'chart less signal (dB)': [],
  'map less chart (dB)': [],
  'MUF of the chart (%)': [],
};
for (const moment of range(MOMENTS)) {
  const tx = { latDeg: 110 * random() - 50, lonDeg: 360 * random() - 180, heightKm: 0 };
  const scenario: Scenario = {
    time: new Date(Date.UTC(2019 + moment, 12 * random(), 15, 24 * random())).toISOString(),
    density: { model: 'iri', maps: 'built-in' },
    collisions: { model: 'atmosphere' },
    statistics: 'monthly',
    route: 'short',
    tx,
  };
  const maps: Coverage[] = [];
  for (const [i, frequencyMHz] of FREQUENCIES_MHZ.entries())
    await engine.surveyCoverage({ ...scenario, frequencyMHz, coverage: { rangeKm: 20_000 } }, (map) =>
      maps.splice(i, 1, map),
    );
  for (const place of range(PLACES)) {
    const [rangeKm, bearingRad] = [200 * 85 ** ((place + random()) / PLACES), 2 * Math.PI * random()];
    const offsetKm = [rangeKm * Math.sin(bearingRad), rangeKm * Math.cos(bearingRad)] as const;
    const link = {
      ...scenario,
      rx: new AzimuthalMap(tx, maps[0].radiusKm).placeAt(...offsetKm),
      frequencyMHz: FREQUENCIES_MHZ,
    };
    const [exact, chart] = [await engine.signal(link), await engine.surveyLink(link)];
    const ofO = await engine.signal({ ...link, modes: ['O'], frequencyMHz: FREQUENCIES_MHZ[3] });
    misses['MUF of the chart (%)'].push(100 * ((chart.mufMHz ?? 0) / (ofO.usable?.[0].mufMHz ?? 0) - 1));
    for (const [i, { grid, arriving }] of maps.entries()) {
      const onMap = polarValue(
        grid,
        arriving.map((flux) => fieldDbuVm(USUAL_POWER_W, flux)),
        ...offsetKm,
      );
      const [wanted, onChart] = [exact, chart].map(({ signals }) => signals[i].fieldStrengthDbuVm ?? -Infinity);
      if (Math.max(wanted, onChart, onMap) < LEAST_DBUVM) continue;
      misses['map less signal (dB)'].push(onMap - wanted);
      misses['chart less signal (dB)'].push(onChart - wanted);
      misses['map less chart (dB)'].push(onMap - onChart);
    }
  }
}
await engine.close();
for (const [name, all] of Object.entries(misses)) {
  const sizes = [0.5, 0.9, 1].map((share) => quantile(all.map(Math.abs), share)?.toFixed(1));
  console.log(
    `${name}, ${all.length} cases: ${sizes[0]} in the median, ${sizes[1]} at nine in ten, ${sizes[2]} at most`,
  );
}

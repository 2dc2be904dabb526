import { expect, test } from 'vitest';
import { toJSONSchema } from 'zod';
import { Point } from '../../src/earth/earth.ts';
import { DensitySample } from '../../src/medium/density.ts';
import { DENSITY_MODELS } from '../../src/scenario/density-models.ts';
import { DISTURBANCE_MODELS } from '../../src/scenario/disturbance-models.ts';
import { Media } from '../../src/scenario/media.ts';
import { scenarioSchema } from '../../src/scenario/schema.ts';
import { CHAPMAN, IRI, NO_FIELD, PARABOLIC, WAVE } from '../support/engine.ts';

const HOURLY = [
  'time,height_km,plasma_mhz',
  '2021-09-10T13:00Z,100,1',
  '2021-09-10T13:00Z,300,5',
  '2021-09-10T14:00Z,100,2',
  '2021-09-10T14:00Z,300,8',
];
const FILES = { 'hourly.csv': HOURLY.join('\n'), 'factor.csv': HOURLY.join('\n').replace('plasma_mhz', 'factor') };
const host = { readFile: async (name) => new TextEncoder().encode(FILES[name]), fileStamp: async () => 'unchanged' };

/** Each model, as it is when it changes with time, if it can. */
const EXAMPLES = {
  chapman: { density: CHAPMAN },
  'quasi-parabolic': { density: PARABOLIC },
  iri: { density: { model: 'iri', maps: 'built-in' } },
  nequick: { density: { model: 'nequick', maps: 'built-in' } },
  'sporadic-e': { density: { model: 'sporadic-e', foMHz: 5, hmKm: 200, thicknessKm: 10 } },
  profile: { density: { model: 'profile', heightKm: [100, 300], plasmaMHz: [1, 5] } },
  grid: { density: { model: 'grid', file: 'hourly.csv' } },
  wave: { density: CHAPMAN, disturbances: [{ ...WAVE, periodS: 1000 }] },
  factor: { density: CHAPMAN, disturbances: [{ model: 'factor', file: 'factor.csv' }] },
};
const MODELS = [...DENSITY_MODELS, ...DISTURBANCE_MODELS].map((model) => [model.name, model]);

function plasmaMHz2({ earth, density }) {
  const sample = new DensitySample();
  density.evaluate(earth.pointAt({ latDeg: 50, lonDeg: 10, heightKm: 212 }, new Point()), sample);
  return sample.plasmaMHz2;
}

test.each(MODELS)(
  '%s says truly whether it changes with time, and is never kept beyond its moment',
  async (name, model) => {
    const scenario = { time: IRI.time, field: NO_FIELD, ...EXAMPLES[name] };
    const kept = new Media(host);
    const before = plasmaMHz2(await kept.load(scenario, {}, 0));
    const later = plasmaMHz2(await new Media(host).load(scenario, {}, 3600));
    expect(before).toBeGreaterThan(0);
    expect(later !== before).toBe(model.changesWithTime);
    expect(plasmaMHz2(await kept.load(scenario, {}, 3600))).toBe(later);
  },
);

test('many waves push no density out of the kept media', async () => {
  const scenario = {
    field: NO_FIELD,
    density: CHAPMAN,
    disturbances: Array.from({ length: 20 }, (_, phaseDeg) => ({ ...WAVE, phaseDeg })),
  };
  const media = new Media(host);
  expect(await media.load(scenario)).toBe(await media.load(scenario));
});

test("an editor has a description of each of a scenario's keys, and of each model's", () => {
  const { properties } = toJSONSchema(scenarioSchema);
  const models = [...properties.density.anyOf[0].oneOf, ...properties.disturbances.items.oneOf];
  expect(models).toHaveLength(MODELS.length);
  for (const keys of [properties, ...models.map((model) => model.properties)])
    expect(Object.entries(keys).filter(([, key]) => !key.description)).toEqual([]);
});

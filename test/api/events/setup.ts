import { afterAll } from 'vitest';
import { EVENTS } from '../../../src/api/events/events.ts';
import { eventMedia } from '../../../src/api/events/media.ts';
import { toGeomagnetic } from '../../../src/earth/geomagnetic.ts';
import { createNodeEngine } from '../../../src/platform/node/platform.ts';
import { resolvePlace } from '../../../src/scenario/place.ts';
import { apartKm } from '../../support/closed-forms.ts';

/** An event's three media, with what the tests of both events ask of them. */
export async function prepare(name) {
  const engine = createNodeEngine(1);
  afterAll(() => engine.close());
  const event = EVENTS[name];
  const { inEach, host } = await eventMedia(engine, event);
  const { earth, field } = await engine.medium(event.disturbed);
  const colatDeg = (latDeg, lonDeg, heightKm) =>
    toGeomagnetic(earth, field.pole, { latDeg, lonDeg, heightKm }).geomagColatDeg;
  return {
    event,
    async ionogram(key, change) {
      const { echoes, muf } = await engine.ionogram({ ...inEach(event.disturbed)[key], ...change }, { host });
      return {
        muf,
        echoes: echoes.map((echo) => ({ ...echo, colatDeg: colatDeg(echo.apexLatDeg, echo.apexLonDeg, echo.apexKm) })),
      };
    },
    /** How far from the receiver BDF, which took no part in homing, lands each echo's launch. */
    async trueMissesM({ echoes }) {
      const { frequencyMHz: _sweep, rx, ...medium } = event.disturbed;
      const rays = echoes.map(({ mode, frequencyMHz, elevationDeg, azimuthDeg }) => ({
        mode,
        frequencyMHz,
        elevationDeg,
        azimuthDeg,
      }));
      const again = await engine.fan({ ...medium, rays }, { backend: 'cpu', integrator: 'bdf' });
      const receiver = resolvePlace(rx ?? medium.tx, await engine.medium(medium));
      return again.rays.map((ray) => 1000 * apartKm(ray, receiver));
    },
    async fan(key) {
      const { rays } = await engine.fan(inEach(event.fan)[key], { host });
      return rays.map((ray) => ({ ...ray, colatDeg: colatDeg(ray.latDeg, ray.lonDeg, ray.apexKm) }));
    },
    /** The densest node between two colatitudes. */
    async peak(key, from, to) {
      const nodes = { geomagColatDeg: { from, to, step: 0.05 }, heightKm: { from: 200, to: 400, step: 2 } };
      const { axes, densityM3 } = await engine.sampleGrid({ ...inEach(event.disturbed)[key], grid: nodes }, { host });
      const node = densityM3.indexOf(Math.max(...densityM3));
      return {
        densityM3: densityM3[node],
        colatDeg: axes[0].values[Math.floor(node / 101)],
        heightKm: axes[1].values[node % 101],
      };
    },
  };
}

export const spread = (values) => Math.max(...values) - Math.min(...values);

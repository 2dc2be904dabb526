// WWV's 10 MHz as heard in Cleveland during the total eclipse of 8 April 2024: node examples/eclipse.mjs
// This is a simple model, and no prediction. The Moon's shadow is right, but the density just falls in proportion to the
// eclipse's magnitude, a fixed time later and alike at all heights. The real ionosphere has chemistry, transport and waves.
import { mkdirSync, writeFileSync } from 'node:fs';
import { factor, figure, ionogram } from 'rayfan';

const DEPLETION = 0.4;
const LAG_MIN = 15;
const RAD = Math.PI / 180;

/** The share of the Sun's diameter that is hidden, from the eclipse's Besselian elements (F. Espenak, NASA), to first order. */
function magnitude(latDeg, lonDeg, timeMs) {
  const hours = (timeMs - Date.parse('2024-04-08T17:58:50Z')) / 3.6e6;
  const declination = (7.5862 + 0.01484 * hours) * RAD;
  const hourAngle = (89.3 + 15.0041 * hours + lonDeg) * RAD;
  const [sinLat, cosLat] = [Math.sin(latDeg * RAD), Math.cos(latDeg * RAD)];
  const east = cosLat * Math.sin(hourAngle);
  const north = sinLat * Math.cos(declination) - cosLat * Math.sin(declination) * Math.cos(hourAngle);
  const fromAxis = Math.hypot(-0.31824 + 0.51171 * hours - east, 0.21976 + 0.27096 * hours - north);
  const [penumbra, umbra] = [0.532, -0.014];
  return Math.min(Math.max((penumbra - fromAxis) / (penumbra + umbra), 0), 1);
}

const start = new Date('2024-04-08T17:00:00Z');
const shadow = factor(
  ({ time, latDeg, lonDeg }) => 1 - DEPLETION * magnitude(latDeg, lonDeg, time - LAG_MIN * 60_000),
  {
    axes: {
      time: Array.from({ length: 55 }, (_, step) => new Date(start.getTime() + step * 5 * 60_000)),
      latDeg: { from: 25, to: 55, step: 1 },
      lonDeg: { from: -120, to: -65, step: 1 },
    },
  },
);

const result = await ionogram({
  title: 'WWV to Cleveland in the eclipse of 8 April 2024: a simple model',
  time: start,
  elapsedS: { from: 1800, to: 4 * 3600, step: 600 },
  density: { model: 'iri', maps: 'built-in' },
  disturbances: [shadow],
  collisions: { model: 'atmosphere' },
  tx: { latDeg: 40.68, lonDeg: -105.04 },
  rx: { latDeg: 41.5, lonDeg: -81.6 },
  frequencyMHz: 10,
  hops: 2,
});
mkdirSync('out', { recursive: true });
writeFileSync('out/eclipse.svg', await figure(result));
const lowRays = result.echoes.filter(({ mode, traceName }) => mode === 'O' && traceName === '1F low');
console.table(lowRays, ['time', 'dopplerHz', 'delayMs']);

import { DENSITY_M3_PER_MHZ2, RAD_PER_DEG } from '../../base/constants.ts';
import { InputError } from '../../base/errors.ts';
import type { Warn } from '../../base/host.ts';
import { Pacer, type WorkOptions } from '../../base/pacer.ts';
import { seededRandom } from '../../base/random.ts';
import { addScaled, angleRad, clamp, dot, length, normalize, type Vec3 } from '../../base/vector.ts';
import { type Earth, type Geodetic, latDegOf, localFrame, lonDegOf, Point } from '../../earth/earth.ts';
import { bearingDeg, Track } from '../../earth/track.ts';
import { quoted } from '../../formats/messages.ts';
import { type BeaconRay, MAX_BEACON_RAYS, radPerContentM2 } from '../../formats/phases.ts';
import { DensitySample } from '../../medium/density.ts';
import type { Medium } from '../../medium/medium.ts';
import { resolvePlace } from '../../scenario/place.ts';
import type { Scenario } from '../../scenario/schema.ts';

const MIN_ELEVATION_DEG = 10;
const OFFSET_SPAN_RAD = 2000;
const GAUSS_NODE = 0.5 / Math.sqrt(3);

export function elevationDeg(earth: Earth, receiver: Geodetic, satellite: Geodetic): number {
  const toward = normalize(addScaled(earth.position(satellite), earth.position(receiver), -1));
  return Math.asin(clamp(dot(toward, localFrame(receiver).up), -1, 1)) / RAD_PER_DEG;
}

/** ∫N dσ along a straight line, by two-point Gauss panels of 2 km in the E region and longer ones above it. */
function contentM2({ earth, density }: Medium, from: Vec3, to: Vec3): number {
  const [point, sample] = [new Point(), new DensitySample()];
  const span = addScaled(to, from, -1);
  const lengthKm = length(span);
  const [x, y, z] = normalize(span);
  let sum = 0;
  for (let atKm = Math.max(0, density.floorKm), heightKm = 0; atKm < lengthKm; heightKm = point.heightKm) {
    const panelKm = Math.min(Math.max(2, heightKm / 80), lengthKm - atKm);
    for (let side = -1; side <= 1; side += 2) {
      const alongKm = atKm + panelKm * (0.5 + side * GAUSS_NODE);
      density.evaluate(
        earth.locate(from[0] + x * alongKm, from[1] + y * alongKm, from[2] + z * alongKm, point),
        sample,
      );
      sum += 0.5 * panelKm * sample.plasmaMHz2;
    }
    atKm += panelKm;
  }
  return sum * DENSITY_M3_PER_MHZ2 * 1000;
}

/**
 * The phases that the stations of `scenario.beacon` would record, each with its own random offset and Gaussian noise.
 * The medium stands still during the pass, and times count from its start.
 */
export async function simulatePhases(
  medium: Medium,
  { beacon }: Pick<Scenario, 'beacon'>,
  options: WorkOptions & { onWarning?: Warn } = {},
): Promise<BeaconRay[]> {
  if (!beacon)
    throw new InputError('beacon: is missing; it gives the frequency, the stations and the pass to simulate');
  const { earth } = medium;
  const { stations, pass, minElevationDeg = MIN_ELEVATION_DEG, noiseRad = 0, seed = 1 } = beacon;
  const steps = Math.floor(pass.durationS / pass.stepS + 1e-7) + 1;
  if (steps * stations.length > MAX_BEACON_RAYS) {
    const count = steps * stations.length;
    throw new InputError(
      `beacon.pass.stepS: ${count} rays are more than the limit of ${MAX_BEACON_RAYS}; take a larger step`,
    );
  }
  const twice = stations.find(
    ({ name }, i) => stations.findIndex((other) => other.name.toLowerCase() === name.toLowerCase()) < i,
  );
  if (twice) throw new InputError(`beacon.stations: two are named ${quoted(twice.name)}`);
  if (pass.heightKm < 100)
    throw new InputError(`beacon.pass.heightKm: ${pass.heightKm} is below any orbit; give 100 or more`);
  const [from, to] = [pass.from, pass.to].map((place) => ({ ...resolvePlace(place, medium), heightKm: 0 }));
  const arcRad = angleRad(earth.position(from), earth.position(to));
  if (Math.sin(arcRad) < 1e-6)
    throw new InputError('beacon.pass: "from" and "to" must be neither one place nor antipodes');
  const track = new Track(earth, from, bearingDeg(earth, from, to));
  const orbit = Array.from({ length: steps }, (_, i) => {
    const timeS = i * pass.stepS;
    const point = track.pointAt((arcRad * track.radiusKm * timeS) / pass.durationS, pass.heightKm, new Point());
    return { timeS, satellite: { latDeg: latDegOf(point), lonDeg: lonDegOf(point), heightKm: pass.heightKm } };
  });

  const random = seededRandom(seed);
  const gaussian = (): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const radPerM2 = radPerContentM2(beacon.frequencyMHz);
  const pacer = new Pacer(options);
  const rays: BeaconRay[] = [];
  for (const [index, { name, latDeg, lonDeg }] of stations.entries()) {
    const receiver = { latDeg, lonDeg, heightKm: 0 };
    const offsetRad = OFFSET_SPAN_RAD * (random() - 0.5);
    const seen = orbit.filter(({ satellite }) => elevationDeg(earth, receiver, satellite) >= minElevationDeg);
    if (seen.length === 0)
      options.onWarning?.(`beacon: ${quoted(name)} never sees the satellite above ${minElevationDeg}°`);
    for (const [i, { timeS, satellite }] of seen.entries()) {
      const trueRad = radPerM2 * contentM2(medium, earth.position(receiver), earth.position(satellite));
      rays.push({ station: name, timeS, receiver, satellite, phaseRad: trueRad - offsetRad + noiseRad * gaussian() });
      await pacer.yieldIfDue((index + i / seen.length) / stations.length);
    }
  }
  if (rays.length === 0)
    throw new InputError('beacon.pass: no station sees the satellite; lay the pass along the chain');
  await pacer.yieldIfDue(1);
  return rays;
}

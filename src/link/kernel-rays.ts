// A power needs no exact ray. The kernel traces each clear root once more, with absorption, and that ray is the echo's.

import { greatestIndex, max, range } from 'd3-array';
import { LIGHT_KM_PER_S } from '../base/constants.ts';
import { addScaled, clamp, length, scale, type Vec3 } from '../base/vector.ts';
import { Point } from '../earth/earth.ts';
import { BatchReader } from '../gpu/batch-reader.ts';
import type { Dispatcher } from '../gpu/dispatcher.ts';
import { END, FAN_TOLERANCE_KM, POINT_FLOATS, STATUS } from '../gpu/kernel.ts';
import { DensitySample } from '../medium/density.ts';
import type { Medium } from '../medium/medium.ts';
import { DOPPLER_HZ } from '../ray/equations.ts';
import { Flight } from '../ray/flight.ts';
import { RayEnd } from '../ray/ray-end.ts';
import { backUpToMast, type KernelLaunch, launchTableOf } from './nodes.ts';

/** A kernel's ray as plain data, for any thread to describe. */
export interface KernelRay {
  /** Each hop's `pathEnd` counts the floats of `samples` up to its end. */
  readonly hops: readonly RayEnd[];
  /** For each step: its middle, from `origin`, and the km of phase path that it loses for each MHz² more of plasma. */
  readonly samples: Float32Array;
  readonly origin: Vec3;
  /** The kernel's estimate, for where it lands. */
  readonly errorKm: number;
}

/** Few rays take more steps than this in a hop, and those go to the CPU. */
const SAMPLES_PER_HOP = 160;

/** Undefined for a ray that does not get to its arrival. The receivers are on the ground. */
export async function traceAbsorbing(
  device: Dispatcher,
  launches: readonly (KernelLaunch & { readonly arrival: number })[],
): Promise<(KernelRay | undefined)[]> {
  const baked = { ...device.baked, ...device.baked.absorbing };
  const hops = 1 + (max(launches, ({ arrival }) => arrival) ?? 0);
  const path = { points: SAMPLES_PER_HOP * hops, isSampled: true };
  const tracing = { ...device.tracing, hops, path, toleranceKm: FAN_TOLERANCE_KM };
  const origin = scale(baked.origin.outward, baked.origin.radiusKm);
  const shares = await device.all(launches.length, hops, (start, count) =>
    device.kernel.run(baked, { ...tracing, launches: launchTableOf(launches.slice(start, start + count)) }),
  );
  return shares.flatMap(({ start, count, result }) => {
    const reader = new BatchReader(baked, tracing, result);
    return range(count).map((ray) => {
      const { arrival, plan } = launches[start + ray];
      const points = reader.value(ray, arrival, END.pathPoints);
      if (range(arrival + 1).some((hop) => reader.status(ray, hop) !== STATUS.arrived) || points >= path.points)
        return undefined;
      const ends = range(arrival + 1).map((hop) => {
        const pathEnd = POINT_FLOATS * reader.value(ray, hop, END.pathPoints);
        return Object.assign(new RayEnd().copy(reader.read(ray, hop)), { pathEnd, turnsDown: hop + 1 });
      });
      backUpToMast(plan.link, ends[arrival]);
      const first = POINT_FLOATS * path.points * ray;
      const samples = result.paths?.slice(first, first + POINT_FLOATS * points);
      return samples && { hops: ends, samples, origin, errorKm: reader.errorKm(ray, arrival) };
    });
  });
}

/** The top of the parabola through three places, by their heights, at the height that the kernel gives it. */
function apexOf({ earth }: Medium, places: readonly Vec3[], heightsKm: readonly number[], apexKm: number): Vec3 {
  const top = clamp(greatestIndex(heightsKm) ?? 0, 1, places.length - 2);
  const [before, after] = [-1, 1].map((side) => addScaled(places[top + side], places[top], -1));
  const [backKm, onKm] = [length(before), length(after)];
  const [rise, fall] = [(heightsKm[top] - heightsKm[top - 1]) / backKm, (heightsKm[top] - heightsKm[top + 1]) / onKm];
  const beyondKm = clamp((rise * onKm - fall * backKm) / (2 * (rise + fall)) || 0, -backKm, onKm);
  const place = addScaled(places[top], addScaled(after, before, -1), beyondKm / (backKm + onKm));
  return earth.position({ ...earth.geodetic(place), heightKm: apexKm });
}

/** Gives each hop what the textures do not hold: its Doppler shift, the place of its apex, and whether it left a grid. */
export function completedHops(medium: Medium, frequencyMHz: number, ray: KernelRay): readonly RayEnd[] {
  const { hops, samples, origin } = ray;
  const [point, density, flight] = [new Point(), new DensitySample(), new Flight(medium.density, 0)];
  density.needsRate = true;
  let [at, lossKmPerS] = [0, 0];
  for (const hop of hops) {
    const [places, heightsKm]: [Vec3[], number[]] = [[], []];
    for (; at < hop.pathEnd; at += POINT_FLOATS) {
      const place = addScaled(origin, [samples[at], samples[at + 1], samples[at + 2]], 1);
      medium.density.evaluate(medium.earth.locate(...place, point), density);
      flight.visit(point);
      lossKmPerS += samples[at + 3] * density.rateMHz2PerS;
      places.push(place);
      heightsKm.push(point.heightKm);
    }
    hop.state[DOPPLER_HZ] = (lossKmPerS * frequencyMHz * 1e6) / LIGHT_KM_PER_S;
    hop.apex.set(apexOf(medium, places, heightsKm, hop.apexKm));
    hop.leftGrid = flight.now.leftGrid;
  }
  return hops;
}

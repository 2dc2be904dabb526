// Follows a trace up in frequency to its end: a nose, where its two rays merge, or a critical frequency.

import { groups, sum } from 'd3-array';
import type { Medium } from '../medium/medium.ts';
import { forSeveral, type Numbered, type OnCpu } from '../ray/cpu-task.ts';
import type { EchoSettings } from './finish.ts';
import { type Hit, Homer, isSameSheet, isTooWeak, type Start } from './homer.ts';
import { apart, determinant, greatestGain, type Jacobian } from './jacobian.ts';
import { Shooter } from './shooter.ts';

export interface OpenTrace {
  /** Its last echo, and the one or two before it if there are any. */
  readonly trail: readonly Hit[];
  /** The next frequency that was searched, and how well the end is wanted. */
  readonly beyondMHz: number;
  readonly resolutionMHz: number;
  /** No echo of its kind was found beyond, so a trace that gets there has a ray that the search missed, and goes on. */
  readonly isMuf: boolean;
}

export interface TraceEnd {
  readonly endMHz: number;
  /** That of its last ray: small at a nose, and large where the trace fades. */
  readonly kmPerDeg: number;
}

const MAX_STRIDES = 100;
/** A stride goes the first share of the way to a predicted nose. One that the last stride moved by over the last share lies nearer than it seems. */
const NOSE_APPROACH = { steady: 0.9, moving: 0.45, movedShare: 0.1 } as const;
/** A trace to a MUF that has only this share of the gap left may well go beyond it. */
const PASSING_SHARE = 0.1;
/** A trail whose hits lie over this many resolutions apart predicts badly, so its strides may shrink as many times below one. */
const COARSE_TRAIL = 16;
/** Near a nose the landing moves by several times this with the frequency, so rays are homed to this times the resolution. */
const TARGET_KM_PER_MHZ = 25;
/** A stride changes the apex by less than this, and ends this near its prediction, or it has jumped to another trace. */
const MAX_APEX_CHANGE_KM = 25;
const MAX_SURPRISE_DEG = 3;

/** At a nose det J is zero, and near it its square falls in proportion to the frequency. */
function toNoseMHz(before: Hit, hit: Hit): number {
  const fall = (determinant(before.jacobian) / determinant(hit.jacobian)) ** 2 - 1;
  return fall > 0 ? (hit.frequencyMHz - before.frequencyMHz) / fall : Infinity;
}

/** The polynomial through a trail's launches and slopes, a stride further on. Near a nose they move as the root of the way to it. */
function predicted(trail: readonly Hit[], strideMHz: number, noseMHz: number): Start {
  const [hit] = trail;
  const along = (mhz: number): number => (noseMHz < Infinity ? Math.sqrt(noseMHz - mhz) : mhz);
  const places = trail.map(({ frequencyMHz }) => along(frequencyMHz - hit.frequencyMHz));
  const weights = places.map((own, i) =>
    places.reduce((weight, other, n) => (n === i ? weight : (weight * (along(strideMHz) - other)) / (own - other)), 1),
  );
  const onward = (part: 'aimDeg' | 'jacobian', i: number): number =>
    sum(trail, (each, n) => weights[n] * each[part][i]);
  const [a, b, c, d] = [0, 1, 2, 3].map((i) => onward('jacobian', i));
  const jacobian: Jacobian = [a, b, c, d, 0, 0];
  return {
    aimDeg: [onward('aimDeg', 0), onward('aimDeg', 1)],
    jacobian: isSameSheet(jacobian, hit.jacobian) ? jacobian : hit.jacobian,
    reachDeg: MAX_SURPRISE_DEG,
  };
}

function endOf(homer: Homer, { trail, beyondMHz, resolutionMHz, isMuf }: OpenTrace): TraceEnd {
  let [hit, before] = trail;
  const gapMHz = beyondMHz - hit.frequencyMHz;
  let strideMHz = gapMHz / 2;
  let [hasFailed, lastEndMHz] = [false, Infinity];
  for (let strides = 0; strides < MAX_STRIDES && beyondMHz - hit.frequencyMHz > resolutionMHz; strides++) {
    const noseMHz = before ? toNoseMHz(before, hit) : Infinity;
    const endMHz = hit.frequencyMHz + noseMHz;
    if (strides > 0 && noseMHz < resolutionMHz) return { endMHz, kmPerDeg: greatestGain(hit.jacobian) };
    const isSteady = noseMHz === Infinity || Math.abs(endMHz - lastEndMHz) < NOSE_APPROACH.movedShare * noseMHz;
    lastEndMHz = endMHz;
    const leftMHz = beyondMHz - hit.frequencyMHz;
    strideMHz = Math.min(
      noseMHz < leftMHz && !hasFailed ? Infinity : strideMHz,
      NOSE_APPROACH[isSteady ? 'steady' : 'moving'] * noseMHz,
      NOSE_APPROACH.steady * leftMHz,
    );
    const start = predicted(trail, strideMHz, noseMHz);
    const sought = { ...hit, frequencyMHz: hit.frequencyMHz + strideMHz };
    const next = homer.home(sought, start, 'guess', TARGET_KM_PER_MHZ * resolutionMHz);
    const isOnTrace =
      next &&
      !isTooWeak(next) &&
      isSameSheet(hit.jacobian, next.jacobian) &&
      Math.abs(next.apexKm - hit.apexKm) < MAX_APEX_CHANGE_KM &&
      apart(next.aimDeg, start.aimDeg) < MAX_SURPRISE_DEG;
    const isFine = before && hit.frequencyMHz - before.frequencyMHz < COARSE_TRAIL * resolutionMHz;
    if (!isOnTrace && strideMHz <= resolutionMHz / (isFine ? 1 : COARSE_TRAIL)) break;
    if (isOnTrace) trail = [next, ...trail.slice(0, 2)];
    [hit, before] = trail;
    // After a failure the same frequency is tried again from nearer, as it may have lacked only a better prediction.
    strideMHz *= isOnTrace ? (hasFailed ? 1 : 2) : 0.5;
    hasFailed = !isOnTrace;
    if (isMuf && beyondMHz - hit.frequencyMHz <= Math.max(resolutionMHz, PASSING_SHARE * gapMHz)) beyondMHz += gapMHz;
  }
  return { endMHz: hit.frequencyMHz, kmPerDeg: greatestGain(hit.jacobian) };
}

export const END_TRACES = forSeveral<EchoSettings, OpenTrace, TraceEnd>({
  name: 'end traces',
  prepare(medium: Medium, settings: EchoSettings): (open: OpenTrace) => TraceEnd {
    const homer = new Homer(new Shooter(medium, settings, true), { ...settings.homing, method: 'auto' });
    return (open: OpenTrace): TraceEnd => endOf(homer, open);
  },
});

/** The ends of each link's traces. The links of one moment share the threads. */
export async function endTraces(
  onCpu: OnCpu,
  links: readonly { readonly medium: Medium; readonly settings: EchoSettings }[],
  open: readonly (readonly OpenTrace[])[],
): Promise<TraceEnd[][]> {
  const allSettings = links.map(({ settings }) => settings);
  const numbered = open.flatMap((traces, i) => traces.map((trace): Numbered<OpenTrace> => [i, trace]));
  const ends = links.map((): TraceEnd[] => []);
  for (const [medium, ofMoment] of groups(numbered, ([i]) => links[i].medium)) {
    const found = await onCpu(END_TRACES, medium, allSettings)(ofMoment);
    for (const [n, [i]] of ofMoment.entries()) ends[i].push(found[n]);
  }
  return ends;
}

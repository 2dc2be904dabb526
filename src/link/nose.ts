// Follows a trace up in frequency to its end: a nose, where its two rays merge, or a critical frequency.

import { groups } from 'd3-array';
import type { Medium } from '../medium/medium.ts';
import { forSeveral, type Numbered, type OnCpu } from '../ray/cpu-task.ts';
import type { EchoSettings } from './finish.ts';
import { type Hit, Homer, isSameSheet, isTooWeak } from './homer.ts';
import { apart, determinant, greatestGain, shifted } from './jacobian.ts';
import { Shooter } from './shooter.ts';

export interface OpenTrace {
  /** Its last echo, and the one before if there is one. */
  readonly hit: Hit;
  readonly before: Hit | undefined;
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

function endOf(homer: Homer, { hit, before, beyondMHz, resolutionMHz, isMuf }: OpenTrace): TraceEnd {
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
    let { aimDeg } = hit;
    if (before) {
      // The launch moves as the root of the way to a nose, and evenly where there is none.
      const along = (mhz: number): number => (noseMHz < Infinity ? -Math.sqrt(noseMHz - mhz) : mhz);
      const onward = (along(strideMHz) - along(0)) / (along(0) - along(before.frequencyMHz - hit.frequencyMHz));
      aimDeg = shifted(aimDeg, shifted(aimDeg, before.aimDeg, -1), onward);
    }
    const start = { aimDeg, jacobian: hit.jacobian, reachDeg: MAX_SURPRISE_DEG };
    const sought = { ...hit, frequencyMHz: hit.frequencyMHz + strideMHz };
    const next = homer.home(sought, start, 'guess', TARGET_KM_PER_MHZ * resolutionMHz);
    const isOnTrace =
      next &&
      !isTooWeak(next) &&
      isSameSheet(hit.jacobian, next.jacobian) &&
      Math.abs(next.apexKm - hit.apexKm) < MAX_APEX_CHANGE_KM &&
      apart(next.aimDeg, aimDeg) < MAX_SURPRISE_DEG;
    if (!isOnTrace && strideMHz <= resolutionMHz) break;
    if (isOnTrace) [before, hit] = [hit, next];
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
    const homer = new Homer(new Shooter(medium, settings), { ...settings.homing, method: 'auto' });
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

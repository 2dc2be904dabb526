// A scenario's link and its routes, for every job that searches them for echoes.

import { MODES } from '../base/results.ts';
import { clamp } from '../base/vector.ts';
import { bearingDeg } from '../earth/track.ts';
import { FAN_RAYS } from '../fan/cpu-rays.ts';
import type { Medium } from '../medium/medium.ts';
import type { Radio } from '../radio/radio.ts';
import { defaultCeilingKm } from '../ray/bounds.ts';
import type { OnCpu } from '../ray/cpu-task.ts';
import type { Machine } from '../run/run.ts';
import type { RunOptions } from '../run/types.ts';
import type { RadioIn } from '../scenario/load-radio.ts';
import { resolvePlace } from '../scenario/place.ts';
import type { Scenario } from '../scenario/schema.ts';
import { seriesLength } from '../scenario/series.ts';
import { transmitterOf } from '../scenario/terminals.ts';
import type { EchoSettings } from './finish.ts';
import { Link } from './link.ts';
import { LINGERING_KM, type LinkMoment, type LinkSearch, prepareSearch } from './link-search.ts';
import { steepestBearingDeg } from './survey.ts';

/** Terminals closer than this along the ground have no bearing of their own. */
const COLOCATED_KM = 1e-3;
const DEFAULT_HOMING = { targetM: 1, obliqueAcceptM: 300, verticalAcceptM: 500 } as const;
/** About half a second of a new worker's time. */
const REHEARSED_RAYS = 300;
/** Following the traces to their MUFs costs as much as this many more frequencies. */
const FREQUENCIES_PER_MUF = 20;
/** A worker is started where frequencies × hops × path exceed this. */
const WORKER_WORK_KM = 3e5;
/** Up to `most` moments share a search, while their ranges add up to `rangesKm` at most. Their textures then fit any device. */
const MOMENTS_TOGETHER = { most: 6, rangesKm: 28_000 } as const;
/** The field's texture up to a higher terminal would be mostly empty space, and too large. */
const HIGHEST_KERNEL_KM = 3000;

/** The short way round. A vertical link's plane lies along `verticalDeg`, or else where the medium varies most. */
export function linkOf(medium: Medium, scenario: Scenario, verticalDeg?: number): Link {
  const tx = transmitterOf(scenario, medium);
  const rx = scenario.rx ? resolvePlace(scenario.rx, medium) : tx;
  const direct = new Link(medium.earth, { tx, rx, bearingDeg: bearingDeg(medium.earth, tx, rx) });
  return direct.rangeKm > COLOCATED_KM
    ? direct
    : new Link(medium.earth, { tx, rx, bearingDeg: verticalDeg ?? steepestBearingDeg(medium, tx) });
}

export function routesOf(medium: Medium, scenario: Scenario): Link[] {
  const { route = 'short' } = scenario;
  const short = linkOf(medium, scenario);
  // At the antipode the short way is every way.
  if (route === 'short' || short.hasAnyBearing) return [short];
  const long = new Link(medium.earth, { ...short.terminals, bearingDeg: short.bearingDeg + 180, isLong: true });
  return route === 'long' ? [long] : [short, long];
}

export function echoSettings(
  scenario: Scenario,
  options: RunOptions,
  medium: Medium,
  link: Link,
): Omit<EchoSettings, 'ground'> {
  const acceptM = scenario.homing?.acceptM ?? DEFAULT_HOMING[link.isVertical ? 'verticalAcceptM' : 'obliqueAcceptM'];
  const targetM = Math.min(scenario.homing?.targetM ?? DEFAULT_HOMING.targetM, acceptM);
  return {
    terminals: link.terminals,
    hops: scenario.hops ?? 1,
    ceilingKm: Math.max(scenario.ceilingKm ?? defaultCeilingKm(medium, false), link.rx.heightKm + 1),
    integrator: options.integrator,
    homing: { method: options.homing ?? 'auto', targetKm: targetM / 1000, acceptKm: acceptM / 1000 },
    paths: options.paths ?? false,
  };
}

/** How many moments share a search. Those of a long link would take too much memory. */
export function momentsTogether(medium: Medium, scenario: Scenario): number {
  const { most, rangesKm } = MOMENTS_TOGETHER;
  return clamp(Math.floor(rangesKm / Math.max(...routesOf(medium, scenario).map(({ rangeKm }) => rangeKm))), 1, most);
}

/** Rays like the link's own, at low frequencies, which most media turn back. */
function rehearse(onCpu: OnCpu, { medium, link, settings }: LinkMoment, frequencies: number): Promise<void> {
  const launches = Array.from({ length: REHEARSED_RAYS }, (_, i) => ({
    mode: MODES[i % 2],
    frequencyMHz: 3 + (i % 5),
    elevationDeg: 20 + ((23 * i) % 70),
    azimuthDeg: link.bearingDeg,
  }));
  const alike = { ...settings, tx: link.tx, receiverKm: link.rx.heightKm, hops: 2, maxHopKm: LINGERING_KM };
  const workKm = (frequencies + FREQUENCIES_PER_MUF) * settings.hops * link.wayKm;
  return onCpu(FAN_RAYS, medium, alike).rehearse(launches, workKm > WORKER_WORK_KM);
}

function radioOf(radioIn: RadioIn, medium: Medium, { tx, rx, isLong }: Link): Radio {
  const turnDeg = isLong ? 180 : 0;
  return radioIn(
    medium,
    [tx, bearingDeg(medium.earth, tx, rx) + turnDeg],
    [rx, bearingDeg(medium.earth, rx, tx) + turnDeg],
  );
}

/** A scenario's link at one moment. */
export interface AskedLink {
  readonly scenario: Scenario;
  readonly medium: Medium;
}

/**
 * Hands `use` one search of all the links' routes, while the device has their textures. `use` gives a result for each route,
 * and this gives them link by link. The links share what `prepareSearch` needs them to.
 */
export async function searchRoutes<Result>(
  machine: Machine,
  asked: readonly AskedLink[],
  { radioIn, settledKm }: { radioIn: RadioIn } & Pick<EchoSettings, 'settledKm'>,
  use: (routes: (LinkSearch & { readonly radio: Radio; readonly index: number })[]) => Promise<Result[]>,
): Promise<Result[][]> {
  const routes = asked.flatMap(({ scenario, medium }, index) => {
    const links = routesOf(medium, scenario);
    const usual = radioOf(radioIn, medium, links[0]);
    const radio = { ...usual, powerW: scenario.powerW ?? usual.powerW };
    return links.map((link) => {
      const settings = { ...echoSettings(scenario, machine.options, medium, link), ground: radio.ground, settledKm };
      return { medium, link, settings, radio, index };
    });
  });
  const [[{ scenario }], [{ link }]] = [asked, routes];
  const isTooHigh = Math.max(link.tx.heightKm, link.rx.heightKm) > HIGHEST_KERNEL_KM;
  const frequencies = seriesLength(scenario.frequencyMHz ?? 1, 'frequencyMHz');
  await machine.timed('setupMs', () => rehearse(machine.onCpu, routes[0], frequencies));
  return machine.onBackend(async (kernel) => {
    if (kernel && isTooHigh) machine.noteCpuInstead(`a terminal is above ${HIGHEST_KERNEL_KM} km`);
    const prepared = await prepareSearch(machine, routes, isTooHigh ? undefined : kernel, scenario.stepKm);
    await machine.timed('setupMs', () => prepared[0].search.warmUp());
    const results = await machine.timed('traceMs', () =>
      use(prepared.map((search, i) => ({ ...routes[i], ...search }))),
    );
    return asked.map((_, index) => results.filter((_, i) => routes[i].index === index));
  });
}

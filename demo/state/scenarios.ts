import { modesIn } from '../../src/api/parts/base.ts';
import type { Scenario, Series } from '../../src/api/parts/scenario.ts';
import type { Work } from './state.ts';

/** `count` values with both ends, whichever is given first. */
function spread(a: number, b: number, count: number): Series {
  const [from, to] = [Math.min(a, b), Math.max(a, b)];
  return from === to ? from : { from, to, step: (to - from) / (count - 1) };
}

export function fanScenario({ scenario, frequencyMHz, azimuthDeg, lowDeg, highDeg, rays }: Work): Scenario {
  const elevationDeg = spread(lowDeg, highDeg, Math.round(rays / modesIn(scenario).length));
  return { ...scenario, frequencyMHz, elevationDeg, azimuthDeg };
}

function scanScenario(work: Work): Scenario {
  return {
    ...work.scenario,
    modes: [work.mapMode],
    hops: 1,
    frequencyMHz: spread(work.scanFromMHz, work.scanToMHz, work.mapSide),
    elevationDeg: spread(work.lowDeg, work.highDeg, work.mapSide),
    azimuthDeg: work.azimuthDeg,
  };
}

/** Every direction above the horizon, since a fan that stopped short of the zenith would show a false skip zone. */
function coverageScenario({ scenario, frequencyMHz, mapMode, mapSide }: Work): Scenario {
  const azimuths = mapSide / 2;
  return {
    ...scenario,
    modes: [mapMode],
    frequencyMHz,
    elevationDeg: spread(1, 90, mapSide / 2 + 1),
    azimuthDeg: spread(0, 360 - 360 / azimuths, azimuths),
  };
}

/** What `rayfan fan` or `rayfan ionogram` runs to the result that the current view shows. */
export function scenarioOfView(work: Work): Scenario {
  if (work.view === 'ionogram') return work.scenario;
  if (work.view === 'scan') return scanScenario(work);
  return work.view === 'coverage' ? coverageScenario(work) : fanScenario(work);
}

// A moment's rows of `signals`, `usable` and `echoes`.

import { group, max, min, sum } from 'd3-array';
import type { Warn } from '../../base/host.ts';
import { type Echo, modesOf, type Unresolved } from '../../base/results.ts';
import { echoesOf, inEchoOrder, unresolvedOf } from '../../link/echo-rows.ts';
import { isSkyWave } from '../../link/route.ts';
import type { Medium } from '../../medium/medium.ts';
import { decibels, ratioOf } from '../../radio/budget.ts';
import { circuitOf } from '../../radio/circuit.ts';
import { isAuroral, Listener } from '../../radio/listener.ts';
import { FOT_SHARE } from '../../radio/monthly.ts';
import { warnOfGroundWave, warnOfNoDRegion, warnOfUncheckedMedian } from '../../radio/omissions.ts';
import { surestOf } from '../../radio/reliability.ts';
import { columnAbove } from '../../ray/above.ts';
import { LineIntegral } from '../../ray/line-integral.ts';
import type { Scenario } from '../../scenario/schema.ts';
import { expandSeries, timeMsOf } from '../../scenario/series.ts';
import type { HeardRoute } from './hear.ts';
import { type Contribution, medianParts } from './median.ts';
import type { Signal, SignalResult, Usable } from './result.ts';

export type Tables = Required<Pick<SignalResult, 'echoes' | 'usable'>> & { signals: (Signal & Unresolved)[] };

const isFromSky = ({ traceName }: Echo): boolean => isSkyWave(traceName);

/** Echoes add in power. Counting from the strongest keeps the sum within range. */
function totalOf(parts: readonly Contribution[], key: 'fieldStrengthDbuVm' | 'receivedDbW'): number | null {
  const mostDb = max(parts, (part) => part[key]);
  return mostDb === undefined ? null : mostDb + decibels(sum(parts, (part) => ratioOf(part[key] - mostDb)));
}

function usableOf({ requiredSnrDb, statistics }: Scenario, signals: readonly Signal[], mufMHz: number | null): Usable {
  const working = signals.filter(({ snrDb }) => snrDb !== null && snrDb >= (requiredSnrDb ?? Infinity));
  return {
    mufMHz,
    ...(statistics === 'monthly' && { fotMHz: mufMHz && FOT_SHARE * mufMHz }),
    ...(requiredSnrDb !== undefined && {
      lufMHz: min(working, ({ frequencyMHz }) => frequencyMHz) ?? null,
      bestMHz: surestOf(working)?.frequencyMHz ?? null,
    }),
  };
}

export function tablesOf(
  scenario: Scenario,
  medium: Medium,
  elapsedS: number,
  routes: readonly HeardRoute[],
  warn: Warn,
): Tables {
  const [{ link, radio }] = routes;
  const isMonthly = scenario.statistics === 'monthly';
  const timeMs = timeMsOf(scenario, medium, elapsedS);
  const circuits = routes.map(({ link: { track, rangeKm } }) => circuitOf(track, rangeKm, timeMs, medium));
  const echoes = echoesOf(routes);
  // The search may find a ray off the link's plane above the MUF of those within it.
  const skyWaves = echoes.flat().filter((echo) => !link.isAirborne && isFromSky(echo));
  const mufMHz =
    max([...routes.flatMap((route) => route.mufMHz ?? []), ...skyWaves.map((echo) => echo.frequencyMHz)]) ?? null;
  const listener = new Listener(scenario, timeMs, (frequencyMHz) => radio.rx.efficiency(frequencyMHz));
  const path = { isAuroral: isAuroral(circuits[0]), mufMHz };
  const { foF2MHz } = columnAbove(medium, new LineIntegral(medium), link.rx);
  const byFrequency = echoes.map((ofRoute) => group(ofRoute, (echo) => echo.frequencyMHz));
  const unresolved = new Map(unresolvedOf(routes).map((row) => [row.frequencyMHz, row.unresolvedShare]));
  const shares = new Map<Echo | undefined, number>();
  const signals = Array.from(expandSeries(scenario.frequencyMHz ?? [], 'frequencyMHz'), (frequencyMHz) => {
    const parts = routes.flatMap((route, i): Contribution[] => {
      const traced = byFrequency[i].get(frequencyMHz) ?? [];
      const asTraced = traced.filter((echo) => !(isMonthly && isFromSky(echo))).map((echo) => ({ ...echo, echo }));
      if (!isMonthly) return asTraced;
      return [
        ...asTraced,
        ...medianParts(route, circuits[i], modesOf(scenario), frequencyMHz, traced.filter(isFromSky)),
      ];
    });
    const receivedDbW = totalOf(parts, 'receivedDbW');
    const shareOf = (part: Contribution): number => ratioOf(part.receivedDbW - (receivedDbW ?? 0));
    for (const part of parts) shares.set(part.echo, shareOf(part));
    const at = { ...link.rx, frequencyMHz, criticalMHz: foF2MHz };
    const { noiseDbW, snrDb, ...spread } = listener.hears(at, receivedDbW, path);
    return {
      frequencyMHz,
      fieldStrengthDbuVm: totalOf(parts, 'fieldStrengthDbuVm'),
      receivedDbW,
      noiseDbW,
      snrDb,
      ...(isMonthly && { scatterShare: sum(parts, (part) => (part.echo ? 0 : shareOf(part))) }),
      unresolvedShare: unresolved.get(frequencyMHz) ?? 0,
      ...spread,
    };
  });
  for (const circuit of circuits) warnOfNoDRegion(medium, circuit, warn);
  const heardMHz = signals.flatMap(({ frequencyMHz, snrDb }) => (snrDb === null ? [] : frequencyMHz));
  if (isMonthly) warnOfUncheckedMedian(circuits[circuits.length - 1].rangeKm, heardMHz, warn);
  if (!link.isAirborne && !link.isVertical) warnOfGroundWave(radio, circuits[0], signals, warn);
  return {
    signals,
    usable: [usableOf(scenario, signals, mufMHz)],
    echoes: inEchoOrder(echoes.flat()).map((echo) => ({ ...echo, powerShare: shares.get(echo) ?? 0 })),
  };
}

import { group, sum } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import type { Echo, Signal } from '../../base/results.ts';
import type { Medium } from '../../medium/medium.ts';
import { decibels, ratioOf } from '../../radio/budget.ts';
import { noiseDbW } from '../../radio/noise.ts';
import { LineIntegral } from '../../ray/line-integral.ts';
import { expandSeries } from '../../scenario/series.ts';
import { modesOf } from '../fan/launches.ts';
import { atEachMoment, type Sounded, sound, warnOfLeftGrid } from '../ionogram/ionogram.ts';
import { loadRadio, warnOfMissingLoss } from '../radio.ts';
import type { Run } from '../run.ts';
import { columnAbove } from '../sample/column.ts';
import type { SignalResult } from '../types.ts';
import { type Contribution, monthlyMedian } from './median.ts';

type Tables = Pick<SignalResult, 'signals' | 'echoes'>;

const HF_MHZ = { from: 2, to: 30, step: 1 } as const;

const asTraced = (_: number, echoes: readonly Echo[]): Contribution[] => echoes.map((echo) => ({ ...echo, echo }));

async function tablesOf(run: Run, medium: Medium, sounded: Sounded): Promise<Tables> {
  const { statistics, noise = {}, frequencyMHz: series = [] } = run.scenario;
  const { link } = sounded.scan;
  const partsOf = statistics === 'monthly' ? await monthlyMedian(medium, sounded, modesOf(run.scenario)) : asTraced;
  const { foF2MHz } = columnAbove(medium, new LineIntegral(medium), link.rx);
  const byFrequency = group(sounded.echoes, (echo) => echo.frequencyMHz);
  const shares = new Map<Echo | undefined, number>();
  const signals = Array.from(expandSeries(series, 'frequencyMHz'), (frequencyMHz): Signal => {
    const parts = partsOf(frequencyMHz, byFrequency.get(frequencyMHz) ?? []);
    // Echoes add in power. Counting from the strongest keeps the sum within range.
    const totalOf = (key: 'fieldStrengthDbuVm' | 'receivedDbW'): number => {
      const mostDb = Math.max(...parts.map((part) => part[key]));
      return mostDb + decibels(sum(parts, (part) => ratioOf(part[key] - mostDb)));
    };
    const [receivedDbW, floorDbW] = [totalOf('receivedDbW'), noiseDbW(noise, frequencyMHz, foF2MHz)];
    const shareOf = (part: Contribution): number => ratioOf(part.receivedDbW - receivedDbW);
    for (const part of parts) shares.set(part.echo, shareOf(part));
    const orNull = (db: number): number | null => (parts.length > 0 ? db : null);
    return {
      frequencyMHz,
      fieldStrengthDbuVm: orNull(totalOf('fieldStrengthDbuVm')),
      receivedDbW: orNull(receivedDbW),
      noiseDbW: floorDbW,
      snrDb: orNull(receivedDbW - floorDbW),
      ...(statistics === 'monthly' && { scatterShare: sum(parts, (part) => (part.echo ? 0 : shareOf(part))) }),
    };
  });
  return { signals, echoes: sounded.echoes.map((echo) => ({ ...echo, powerShare: shares.get(echo) ?? 0 })) };
}

export async function runSignal(run: Run): Promise<Tables> {
  run.scenario = { frequencyMHz: HF_MHZ, ...run.scenario };
  const { rx, hops = 1, statistics } = run.scenario;
  if (rx === undefined) throw new InputError('rx: the receiver is missing, as in {"locator": "FN31"}');
  const radioIn = await loadRadio(run, hops > 1);
  const tables = await atEachMoment(run, (medium, onProgress) => {
    warnOfMissingLoss(run, medium);
    return sound(run, medium, { radioIn, onProgress, followsTraces: false }, (sounded) => {
      if (statistics === 'monthly' && sounded.scan.link.isAirborne)
        throw new InputError('statistics: "monthly" is for links on the ground, to which it was fitted');
      return tablesOf(run, medium, sounded);
    });
  });
  warnOfLeftGrid(run, tables.echoes);
  return tables;
}

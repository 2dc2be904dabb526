// The hours of a day's chart.

import type { Engine } from '../../src/api/engine.ts';
import type { LinkHour } from '../../src/jobs/coverage/result.ts';
import { Listener } from '../../src/radio/listener.ts';
import type { RunOptions } from '../../src/run/types.ts';
import { DENSITY_MODELS } from '../../src/scenario/density-models.ts';
import { loadRadio } from '../../src/scenario/load-radio.ts';
import { modelOf } from '../../src/scenario/model.ts';
import type { Scenario } from '../../src/scenario/schema.ts';
import { firstMomentMs } from '../../src/scenario/series.ts';
import { terminalsOf } from '../../src/scenario/terminals.ts';
import { layersOf } from '../state/scenarios.ts';
import type { Source } from '../state/state.ts';

/** Whether every hour has the same rays. */
const isSteady = (scenario: Scenario): boolean =>
  layersOf(scenario).every((layer) => !modelOf(DENSITY_MODELS, layer).changesWithTime) &&
  (scenario.disturbances ?? []).every((each) => each.model === 'wave' && each.periodS === undefined);

/** The last hour that was searched in a steady ionosphere. */
let steady: { key: string; hour: LinkHour } | undefined;

/** Another hour's rays under this hour's lightning. */
async function withOwnNoise(
  engine: Engine,
  hour: LinkHour,
  scenario: Scenario,
  options: RunOptions,
): Promise<LinkHour> {
  const medium = await engine.medium(scenario, options);
  const { tx, rx: { latDeg, lonDeg } = tx } = terminalsOf(scenario, medium);
  const { points } = await engine.sample({ ...scenario, points: [{ latDeg, lonDeg }] }, options);
  const radioIn = await loadRadio(scenario, { host: options.host ?? engine.media.host, warn: () => undefined }, false);
  const { rx } = radioIn(medium, [tx, 0]);
  const listener = new Listener(scenario, firstMomentMs(scenario), (mhz) => rx.efficiency(mhz));
  const site = { latDeg, lonDeg, criticalMHz: points[0].foF2MHz ?? 0 };
  const signals = hour.signals.map((signal) => ({
    ...signal,
    ...listener.hears({ ...site, frequencyMHz: signal.frequencyMHz }, signal.receivedDbW),
  }));
  return { ...hour, signals };
}

/** The month's median is quick, and traced rays take the whole search of `signal`. */
export async function hourOf(engine: Engine, { scenario, files }: Source, options: RunOptions): Promise<LinkHour> {
  if (scenario.statistics === 'monthly') return engine.surveyLink(scenario, options);
  const key = JSON.stringify([{ ...scenario, elapsedS: 0 }, files]);
  if (steady?.key === key) return withOwnNoise(engine, steady.hour, scenario, options);
  const { signals, usable, echoes: _echoes, ...header } = await engine.signal(scenario, options);
  const hour = { signals, mufMHz: usable?.[0].mufMHz ?? null, header };
  if (isSteady(scenario)) steady = { key, hour };
  return hour;
}

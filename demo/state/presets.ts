import backscatter from '../../examples/backscatter.json?raw';
import doppler from '../../examples/doppler.json?raw';
import ducting from '../../examples/ducting.json?raw';
import explosion from '../../examples/explosion/disturbed.json?raw';
import explosionFan from '../../examples/explosion/fan.json?raw';
import highRay from '../../examples/high-ray.json?raw';
import hops from '../../examples/hops.json?raw';
import movingWave from '../../examples/moving-wave.json?raw';
import splitting from '../../examples/ox-splitting.json?raw';
import rocket from '../../examples/rocket/disturbed.json?raw';
import skipZone from '../../examples/skip-zone.json?raw';
import spitze from '../../examples/spitze.json?raw';
import sporadicE from '../../examples/sporadic-e.json?raw';
import type { Scenario } from '../../src/scenario/schema.ts';
import { homeWork } from './home.ts';
import type { Settings, State } from './state.ts';

export interface Preset {
  readonly label: string;
  /** `settings` show its subject, where the page's own choice would not. */
  make(state: State): { scenario: Scenario; settings: Partial<Settings> };
}

/** An example, at its first moment. A title that names a frequency would not outlast the slider, so it gets another. */
function example(text: string, settings: Partial<Settings> = {}, title?: string): Preset {
  const { elapsedS: _series, beacon: _beacon, ...scenario }: Scenario = JSON.parse(text);
  const label = title ?? scenario.title ?? '';
  return { label, make: () => ({ scenario: { ...scenario, title: label }, settings }) };
}

const HOME: Preset = {
  label: 'From my home, now',
  make({ home }) {
    const { scenario, ...settings } = homeWork(home);
    return { scenario, settings };
  },
};

/** They follow the opening one. */
export const PRESETS: readonly Preset[] = [
  HOME,
  example(skipZone, {}, 'The skip zone: steep rays escape a synthetic F layer'),
  example(highRay),
  example(hops),
  example(splitting),
  example(doppler, { echoColor: 'dopplerHz' }),
  example(movingWave),
  example(ducting),
  example(spitze, { rays: 41, fanCamera: { centreKm: 0, middleKm: 205, wideKm: 250, tallKm: 36 } }),
  example(sporadicE, {}, 'A synthetic patch of sporadic E turns back rays that would escape'),
  example(backscatter, { view: 'backscatter' }),
  example(rocket, { frequencyMHz: 4.4, lowDeg: 25, highDeg: 70 }),
  example(explosion, { frequencyMHz: 6.45 }),
  example(explosionFan),
];

// How a file that is dropped by itself changes the scenario. Each function says what it did.

import { isoTime } from '../../src/formats/date.ts';
import type { Scenario } from '../../src/scenario/schema.ts';
import { firstMomentMs } from '../../src/scenario/series.ts';
import { takeClimatology } from '../state/home.ts';
import { HOUR_MS, layersOf, setTime } from '../state/scenarios.ts';
import type { Survey } from '../worker/survey-file.ts';

/** Readings further from the page's time than this would hardly change IRI. */
const NEAR_MS = HOUR_MS;

/** A file's own moment replaces the page's. A sounding is traced where it was made, straight up, in the field there. */
export function takeSetting(scenario: Scenario, { place, timeMs, hasEchoes }: Survey, file: string): string {
  if (timeMs !== undefined) setTime(scenario, timeMs);
  if (hasEchoes && scenario.fit?.file !== file) scenario.fit = { file, free: 'profile' };
  if (place === undefined) return timeMs === undefined ? '' : "The time is now the file's.";
  const losesSweep = scenario.rx !== undefined && scenario.frequencyMHz !== undefined;
  if (losesSweep) delete scenario.frequencyMHz;
  scenario.tx = place;
  for (const key of ['rx', 'hops', 'modes'] as const) delete scenario[key];
  if (timeMs !== undefined) delete scenario.field;
  const sweep = losesSweep ? " The oblique link's sweep gives way to an automatic one." : '';
  return `It is sounded straight up, at its own place${timeMs === undefined ? '' : ' and time'}.${sweep}`;
}

export function takeAntenna(scenario: Scenario, file: string, bearingDeg: number): string {
  scenario.antennas = { ...scenario.antennas, tx: { model: 'file', file, bearingDeg } };
  return `${file} is the transmitter's antenna, aimed at ${bearingDeg}°.`;
}

/** IRI follows them, beside any that it follows already. `spanMs` is from their first reading to their last. */
export function takeSoundings(scenario: Scenario, files: readonly string[], spanMs: readonly number[]): string {
  const remarks = ['IRI now follows these soundings.'];
  const timeMs = firstMomentMs(scenario) ?? Number.NaN;
  if (!(timeMs > spanMs[0] - NEAR_MS && timeMs < spanMs[1] + NEAR_MS)) {
    setTime(scenario, spanMs[1]);
    remarks.push(`The time is that of the last reading, ${isoTime(spanMs[1])}.`);
  }
  if (!layersOf(scenario).some(({ model }) => model === 'iri')) {
    takeClimatology(scenario);
    remarks.push('It takes the place of the ionosphere that was here.');
  }
  for (const layer of layersOf(scenario))
    if (layer.model === 'iri') layer.soundings = [...new Set([...(layer.soundings ?? []), ...files])];
  return remarks.join(' ');
}

import { InputError } from '../../../base/errors.ts';
import { isoTime } from '../../../formats/date.ts';
import type { Scenario } from '../../../scenario/schema.ts';
import { parseTimeMs } from '../../../scenario/time.ts';

const MAX_TIMES = 1_000_000;
const UNIT_S: Record<string, number> = { s: 1, min: 60, h: 3600, d: 86_400 };

/** `15min`, or ISO 8601's `PT15M`. */
function parseStepS(text: string): number {
  const plain = /^(\d+(?:\.\d+)?) ?(s|min|h|d)$/.exec(text.toLowerCase());
  if (plain) return Math.round(1000 * Number(plain[1]) * UNIT_S[plain[2]]) / 1000;
  const iso = /^P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?$/i.exec(text);
  if (!iso) throw new InputError(`--times: the step "${text}" needs a unit of s, min, h or d, as in 15min`);
  return [UNIT_S.d, UNIT_S.h, UNIT_S.min, 1].reduce((sum, unitS, i) => sum + unitS * Number(iso[i + 1] ?? 0), 0);
}

/** The times of `FROM/TO/STEP`, in ms since 1970. */
export function parseTimes(text: string): number[] {
  const parts = text.split('/').map((part) => part.trim());
  if (parts.length !== 3) {
    throw new InputError(`--times ${text}: expected FROM/TO/STEP, as in 2024-03-20T00:00Z/2024-03-20T23:45Z/15min`);
  }
  const [fromMs, toMs] = [parseTimeMs(parts[0], '--times'), parseTimeMs(parts[1], '--times')];
  const stepS = parseStepS(parts[2]);
  if (!Number.isSafeInteger(stepS) || stepS < 1) {
    throw new InputError('--times: the step must be a whole number of seconds, 1 or more; use "elapsedS" for less');
  }
  if (toMs < fromMs) throw new InputError(`--times: ${parts[1]} is before ${parts[0]}`);
  const length = Math.floor((toMs - fromMs) / (1000 * stepS)) + 1;
  if (length > MAX_TIMES) throw new InputError(`--times: ${length} times are more than the limit of ${MAX_TIMES}`);
  return Array.from({ length }, (_, i) => fromMs + 1000 * stepS * i);
}

/**
 * The scenario at another time. A wave's clock starts at `time`, so its phase is moved on: it has kept travelling since
 * the scenario's own time, or else since `firstMs`.
 */
export function scenarioAt(scenario: Scenario, timeMs: number, firstMs: number): Scenario {
  const sinceS = (timeMs - (scenario.time === undefined ? firstMs : parseTimeMs(scenario.time, 'time'))) / 1000;
  const disturbances = scenario.disturbances?.map((wave) =>
    wave.model !== 'wave' || wave.periodS === undefined
      ? wave
      : { ...wave, phaseDeg: wave.phaseDeg - 360 * ((sinceS / wave.periodS) % 1) },
  );
  return { ...scenario, time: isoTime(timeMs), ...(disturbances && { disturbances }) };
}

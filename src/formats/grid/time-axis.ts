import { MS_PER_DAY } from '../../base/constants.ts';
import { InputError } from '../../base/errors.ts';
import { clamp } from '../../base/vector.ts';
import { isoTime, parseDate } from '../date.ts';
import { GridQuestion, quoted } from '../messages.ts';
import { type Calendar, calendarOf } from './calendar.ts';
import { type ReadContext, type ReadSpec, textAttribute, type Variable } from './dataset.ts';
import { keyOfVariable, unitOf } from './names.ts';

/** Two neighbouring steps of a time axis, and where between them the wanted moment falls. */
export interface TimeChoice {
  readonly before: number;
  /** 0 at step `before`, 1 at the next. */
  readonly weight: number;
  readonly stepsS: Float64Array;
  /** How far the moment lies after the last step, or, where negative, before the first. Only a factor allows that. */
  readonly beyondS: number;
  /** The first step, the last, and the moment taken. */
  readonly described: { readonly count: number; readonly from: string; readonly to: string; readonly taken: string };
}

const UNITS_MS: readonly (readonly [RegExp, number])[] = [
  [/^(?:ns|nanosec(?:ond)?s?)$/, 1e-6],
  [/^(?:us|microsec(?:ond)?s?)$/, 1e-3],
  [/^(?:ms|millisec(?:ond)?s?)$/, 1],
  [/^(?:s|sec(?:ond)?s?)$/, 1e3],
  [/^min(?:ute)?s?$/, 6e4],
  [/^(?:h|hrs?|hours?)$/, 3.6e6],
  [/^(?:d|days?)$/, MS_PER_DAY],
];
/** MATLAB's `datenum` of 1970-01-01. */
const DATENUM_OF_1970 = 719_529;
/** Times stored as fractions of a day miss their round values by about this, and those in float32 by this share too. */
const SLACK_MS = 10;
const SINGLE_ROUNDING = 2 ** -24;

/** The length of a time coordinate's unit and the moment of its zero, where it has one. */
function scaleOf(
  variable: Variable,
  first: number,
  file: string,
  context: ReadContext,
): { unitMs: number; epochMs?: number; calendar?: Calendar } {
  const unit =
    (/unix/.test(keyOfVariable(variable)) && first < 4e9
      ? 'seconds since 1970-01-01'
      : unitOf(variable)?.toLowerCase()) ??
    (/^(?:hr)?utc?$/.test(keyOfVariable(variable)) && first <= 48 ? 'hours' : undefined);
  const about = `${file}: the time axis ${quoted(variable.name)}`;
  if (unit === undefined) {
    const isDatenum = first > 690_000 && first < 770_000;
    if (!isDatenum && !(first > 1e8 && first < 4e9)) {
      throw new InputError(`${about} has no unit, such as "hours since 2020-01-01"`);
    }
    context.warn(`${about} has no unit; it is taken to be ${isDatenum ? "MATLAB's datenum" : 'seconds since 1970'}`);
    return isDatenum ? { unitMs: MS_PER_DAY, epochMs: -DATENUM_OF_1970 * MS_PER_DAY } : { unitMs: 1e3, epochMs: 0 };
  }
  const calendarName = textAttribute(variable.attributes, 'calendar') ?? 'standard';
  const calendar = calendarOf(calendarName);
  if (!calendar) throw new InputError(`${about} is in the calendar ${quoted(calendarName)}, which has no real dates`);
  const [step, since] = unit.split(/ (?:since|after|from) /);
  const unitMs = UNITS_MS.find(([names]) => names.test(step.replace(/ ?\(?utc?\)?$/, '')))?.[1];
  const epochMs = since === undefined ? undefined : parseDate(since.replace(/^0?1-/, '0001-'));
  if (unitMs === undefined || Number.isNaN(epochMs)) {
    throw new InputError(`${about} is in ${quoted(unit)}, which is not a unit such as "hours since 2020-01-01"`);
  }
  if (epochMs === undefined) return { unitMs };
  // The standard calendar is Julian before 1582, which puts its year 1 two days earlier.
  const isJulian = new Date(epochMs).getUTCFullYear() === 1 && /^(?:standard|gregorian)$/i.test(calendarName);
  return { unitMs, epochMs: isJulian ? epochMs - 2 * MS_PER_DAY : calendar.fromReal(epochMs), calendar };
}

/** The moment of one value of a time variable, where the file makes that plain. */
export function momentOf(variable: Variable, value: number): number | undefined {
  try {
    const {
      unitMs,
      epochMs = NaN,
      calendar,
    } = scaleOf(variable, value, '', { timeMs: undefined, warn: () => undefined });
    const timeMs = Math.round((calendar?.toReal ?? Number)(epochMs + value * unitMs));
    return Math.abs(timeMs) < 1e15 ? timeMs : undefined;
  } catch (cause) {
    if (cause instanceof InputError) return undefined;
    throw cause;
  }
}

/** `steps` ascend, and are in the variable's own unit. */
export function chooseTime(
  variable: Variable,
  steps: Float64Array,
  { file, isFactor }: ReadSpec,
  context: ReadContext,
): TimeChoice {
  const { timeMs, elapsedS = 0, warn } = context;
  const scale = scaleOf(variable, steps[0], file, context);
  let { epochMs } = scale;
  if (epochMs === undefined && timeMs !== undefined) {
    epochMs = MS_PER_DAY * Math.floor((timeMs - 1000 * elapsedS) / MS_PER_DAY);
    warn(`${file}: the time axis ${quoted(variable.name)} has no date; it is counted from ${isoTime(epochMs)}`);
  }
  const stepsMs = steps.map((step) => (epochMs ?? 0) + step * scale.unitMs);
  const [firstMs, lastMs] = [stepsMs[0], stepsMs[stepsMs.length - 1]];
  if (!(Math.max(-firstMs, lastMs) < 1e15)) {
    throw new InputError(`${file}: the time axis ${quoted(variable.name)} holds no real dates`);
  }
  const show = (ms: number): string =>
    epochMs === undefined ? `${ms / 1000} s` : isoTime(scale.calendar?.toReal(ms) ?? ms);
  const [from, to] = [show(firstMs), show(lastMs)];
  const ask = (cause: string): GridQuestion =>
    new GridQuestion(`${file}: its ${steps.length} time steps run from ${from} to ${to}; ${cause}`, {
      missing: 'time',
      shape: [steps.length],
      candidates: [from, to],
    });
  if (timeMs === undefined && !context.firstStep) {
    if (epochMs !== undefined) throw ask('set `time` to pick a moment');
    warn(`${file}: the time axis ${quoted(variable.name)} has no date; \`elapsedS\` is counted from its first step`);
  }
  const wantedMs = timeMs === undefined ? firstMs + 1000 * elapsedS : (scale.calendar?.fromReal(timeMs) ?? timeMs);
  const roundingMs = SINGLE_ROUNDING * scale.unitMs * Math.max(-steps[0], steps[steps.length - 1]);
  const slackMs = SLACK_MS + (variable.single ? roundingMs : 0);
  const isBeyond = wantedMs < firstMs - slackMs || wantedMs > lastMs + slackMs;
  if (isBeyond && !isFactor) {
    throw ask(`\`time\` and \`elapsedS\` ask for ${show(wantedMs)}, which is outside them`);
  }
  const before = Math.min(
    Math.max(
      stepsMs.findLastIndex((ms) => ms <= wantedMs),
      0,
    ),
    steps.length - 2,
  );
  const intervalMs = stepsMs[before + 1] - stepsMs[before];
  if (!(intervalMs > 0)) throw ask('they are too close together to tell apart');
  const weight = Math.min(Math.max((wantedMs - stepsMs[before]) / intervalMs, 0), 1);
  return {
    before,
    weight,
    stepsS: stepsMs.map((ms) => ms / 1000),
    beyondS: isBeyond ? (wantedMs - clamp(wantedMs, firstMs, lastMs)) / 1000 : 0,
    described: { count: steps.length, from, to, taken: show(wantedMs) },
  };
}

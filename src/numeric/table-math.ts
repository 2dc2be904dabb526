// Functions from a table and a short series, to about 1e-12. They take a third to three quarters of the time of `Math`'s,
// which the engine cannot inline. A lattice of the globe, or an ionogram under a wave, makes tens of millions of calls.

const EXP_STEPS_PER_UNIT = 32;
/** Beyond this size of argument, `Math.exp` serves. */
const EXP_REACH = 32;
const EXP_MIDDLE = EXP_REACH * EXP_STEPS_PER_UNIT;
const EXP_TABLE = Float64Array.from({ length: 2 * EXP_MIDDLE + 1 }, (_, i) =>
  Math.exp((i - EXP_MIDDLE) / EXP_STEPS_PER_UNIT),
);

export function tableExp(x: number): number {
  if (!(Math.abs(x) < EXP_REACH)) return Math.exp(x);
  const at = (x * EXP_STEPS_PER_UNIT + (EXP_MIDDLE + 0.5)) | 0;
  const r = x - (at - EXP_MIDDLE) * (1 / EXP_STEPS_PER_UNIT);
  const r2 = r * r;
  return EXP_TABLE[at] * (1 + r + r2 * (1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120))));
}

const LOG_STEPS_PER_UNIT = 512;
/** The series is good enough from the first, and the table ends at the second. Elsewhere `Math.log` serves. */
const LOG_FROM = 0.125;
const LOG_TO = 8;
const LOG_TABLE = Float64Array.from({ length: LOG_TO * LOG_STEPS_PER_UNIT + 1 }, (_, i) =>
  Math.log(i / LOG_STEPS_PER_UNIT),
);

export function tableLog(x: number): number {
  if (!(x > LOG_FROM && x < LOG_TO)) return Math.log(x);
  const at = (x * LOG_STEPS_PER_UNIT + 0.5) | 0;
  // log(x/a) = 2·atanh((x − a)/(x + a))
  const z = (x * LOG_STEPS_PER_UNIT - at) / (x * LOG_STEPS_PER_UNIT + at);
  return LOG_TABLE[at] + z * (2 + (2 / 3) * z * z);
}

/** A power of two, so that a mask takes off whole turns. */
const STEPS_PER_TURN = 512;
const QUARTER_TURN = STEPS_PER_TURN / 4;
const STEP_RAD = (2 * Math.PI) / STEPS_PER_TURN;
const COS_TABLE = Float64Array.from({ length: STEPS_PER_TURN }, (_, i) => Math.cos(i * STEP_RAD));

/** Beyond some 1,000 radians its error grows as the angle's own rounding does. */
export function tableCos(rad: number): number {
  const at = Math.floor(rad * (1 / STEP_RAD) + 0.5);
  const r = rad - at * STEP_RAD;
  const r2 = r * r;
  const cos = COS_TABLE[at & (STEPS_PER_TURN - 1)];
  const sin = COS_TABLE[(at - QUARTER_TURN) & (STEPS_PER_TURN - 1)];
  return cos * (1 - r2 * (1 / 2 - r2 * (1 / 24))) - sin * r * (1 - r2 * (1 / 6));
}

const ATAN_STEPS = 128;
const ATAN_TABLE = Float64Array.from({ length: ATAN_STEPS + 1 }, (_, i) => Math.atan(i / ATAN_STEPS));

/** The angle from 0 to π that has a sine and a cosine. */
export function tableArcRad(sin: number, cos: number): number {
  const small = Math.min(sin, Math.abs(cos));
  const large = Math.max(sin, Math.abs(cos));
  const at = ((small / large) * ATAN_STEPS + 0.5) | 0;
  // The tangent of the difference from the table's angle.
  const z = (small * ATAN_STEPS - large * at) / (large * ATAN_STEPS + small * at);
  const octantRad = ATAN_TABLE[at] + z * (1 - z * z * (1 / 3 - z * z * (1 / 5)));
  const quadrantRad = sin === small ? octantRad : Math.PI / 2 - octantRad;
  return cos < 0 ? Math.PI - quadrantRad : quadrantRad;
}

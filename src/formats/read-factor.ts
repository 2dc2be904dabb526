// A grid of plain numbers that multiply a density, from a file of any format that a density may have.

import { InputError } from '../base/errors.ts';
import type { AxisName, FactorGrid } from '../base/grid.ts';
import type { Dataset, Floats, ReadContext, ReadSpec } from './grid/dataset.ts';
import { gather, type Step } from './grid/gather.ts';
import { layOut } from './grid/lay-out.ts';
import { isFillValue } from './grid/mend.ts';
import { unitOf } from './grid/names.ts';
import type { TimeChoice } from './grid/time-axis.ts';
import { blend } from './grid/time-blend.ts';
import { counted, quoted } from './messages.ts';
import { openDataset } from './open.ts';

/** A flare or a beam of particles raises the D region by less than this. */
const MOST_FACTOR = 1e4;
const NO_UNIT = /^(?:1|-|none|n\/?a|ratio|factor|fraction|unitless|dimensionless)$/i;

/** Beyond its first and last times the factor goes on as it was going, and fades to 1 within one step. */
function fadeBeyond(factors: Floats, ratesPerS: Floats, { beyondS, stepsS, before }: TimeChoice): void {
  const stepS = stepsS[before + 1] - stepsS[before];
  const left = Math.max(1 - Math.abs(beyondS) / stepS, 0);
  const [share, sharePerS] = [left * left * (3 - 2 * left), (-6 * Math.sign(beyondS) * left * (1 - left)) / stepS];
  for (let i = 0; i < factors.length; i++) {
    const change = Math.max(factors[i] + ratesPerS[i] * beyondS, 0) - 1;
    ratesPerS[i] = (change > -1 ? share * ratesPerS[i] : 0) + sharePerS * change;
    factors[i] = 1 + share * change;
  }
}

async function assembleFactor(parsed: Dataset, spec: ReadSpec, context: ReadContext): Promise<FactorGrid> {
  const { density: array, sorted, track, time, steps, outerSteps } = await layOut(parsed, spec, context);
  const refusal = (cause: string): InputError => new InputError(`${spec.file}: ${quoted(array.name)} ${cause}`);
  const unit = unitOf(array);
  if (unit && !NO_UNIT.test(unit))
    throw refusal(`is in ${quoted(unit)}, and a factor has no unit; give the disturbed density over the quiet one`);
  if (sorted.some(({ isLevels }) => isLevels))
    throw refusal('has heights that differ from place to place; interpolate it to one set of heights');
  let fills = 0;
  const factorsAt = async (step: Step | undefined): Promise<Floats> => {
    const { values } = await gather(array, sorted, step, spec.file);
    for (let i = 0; i < values.length; i++) {
      // −1 may as well be a change of −100%, which the next test refuses.
      if (Number.isNaN(values[i]) || (values[i] !== -1 && isFillValue(values[i]))) [values[i], fills] = [1, fills + 1];
      if (values[i] < 0)
        throw refusal(
          `holds ${Number(values[i].toPrecision(4))}, and a factor is never negative; add 1 to a relative change`,
        );
      if (values[i] > MOST_FACTOR)
        throw refusal(`holds ${values[i].toExponential(1)}, and a factor is at most ${MOST_FACTOR}`);
    }
    return values;
  };
  const [factors, ratesPerS] = [await factorsAt(steps[0]), time && (await factorsAt(steps[1]))];
  if (fills > 0) context.warn(`${spec.file}: took ${counted(fills, 'missing or fill value')} as a factor of 1`);
  if (time && ratesPerS) {
    const [earlier, later] = [
      outerSteps[0] && (await factorsAt(outerSteps[0])),
      outerSteps[1] && (await factorsAt(outerSteps[1])),
    ];
    blend({ earlier, before: factors, after: ratesPerS, later }, time);
    if (time.beyondS !== 0) {
      fadeBeyond(factors, ratesPerS, time);
      context.warn(
        `${spec.file}: its times run from ${time.described.from} to ${time.described.to}; beyond them the factor goes to 1`,
      );
    }
  }
  const axes = sorted.map(({ role, values, periodic }) => ({ name: role as AxisName, values, periodic }));
  return { axes, factors, ratesPerS, ...(track && { track }) };
}

export async function readFactor(bytes: Uint8Array, given: ReadSpec, context: ReadContext): Promise<FactorGrid> {
  const spec = { ...given, isFactor: true };
  const dataset = await openDataset(bytes, spec, context);
  return assembleFactor(dataset, spec, context).finally(() => dataset.close?.());
}

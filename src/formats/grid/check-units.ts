import { GridQuestion, quoted } from '../messages.ts';
import type { Dataset, ReadContext, ReadSpec, Variable } from './dataset.ts';
import { unitOf } from './names.ts';
import { likelyUnits, PLAUSIBLE_PEAK_M3, parseDensityUnit, toDensityM3 } from './units.ts';

function unitsQuestion(cause: string, storedPeak: number, density: Variable, file: string): GridQuestion {
  const likely = likelyUnits(storedPeak);
  const advice =
    likely.length > 0
      ? `suggests "${likely[0]}"${likely.length > 1 ? ` (or "${likely.slice(1).join('", "')}")` : ''}`
      : 'fits no usual unit';
  const message = `${file}: ${quoted(density.name)} ${cause}. Its largest value, ${Number(storedPeak.toPrecision(4))}, ${advice}. Set \`units\` to m-3, cm-3 or MHz, with a factor if need be, as in "1e12 m-3"`;
  return new GridQuestion(message, {
    missing: 'units',
    shape: density.shape,
    candidates: [...new Set([...likely, 'm-3', 'cm-3', 'MHz'])],
  });
}

/** The unit that the values are in, which has to make an ionosphere of them. */
export function checkUnits(
  dataset: Dataset,
  density: Variable,
  storedPeak: number,
  topKm: number,
  { file, units }: ReadSpec,
  { warn }: ReadContext,
): string {
  const own = unitOf(density);
  const text = units ?? own;
  const unit = parseDensityUnit(text ?? '');
  if (text === undefined) throw unitsQuestion('has no unit', storedPeak, density, file);
  if (!unit) {
    throw unitsQuestion(
      `is in ${quoted(text)}, which is no unit of density or of plasma frequency`,
      storedPeak,
      density,
      file,
    );
  }
  const ownUnit = parseDensityUnit(own ?? '');
  if (own && ownUnit && JSON.stringify(ownUnit) !== JSON.stringify(unit)) {
    warn(`${file}: read in ${quoted(text)} as \`units\` says, though the file says ${quoted(own)}`);
  }
  const peakM3 = toDensityM3(storedPeak, unit);
  // The D region alone is weak, and so may be whatever a scenario made.
  const mayBeWeak = topKm < 100 || dataset.attributes.rayfan_format_version !== undefined;
  if (peakM3 === 0) warn(`${file}: ${quoted(density.name)} is zero everywhere`);
  else if (!(peakM3 <= PLAUSIBLE_PEAK_M3[1]) || (peakM3 < PLAUSIBLE_PEAK_M3[0] && !mayBeWeak)) {
    throw unitsQuestion(
      `in ${quoted(text)} would peak at ${peakM3.toExponential(1)} m-3, which no ionosphere does`,
      storedPeak,
      density,
      file,
    );
  }
  return text;
}

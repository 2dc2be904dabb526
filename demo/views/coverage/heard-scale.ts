import { interpolateInferno, interpolateMagma } from 'd3-scale-chromatic';
import type { ColorScale } from '../../../src/output/plot/color-scale.ts';
import { type Ramp, smoothScale } from '../../../src/output/plot/palette.ts';
import type { Domain } from '../../../src/output/plot/panel.ts';
import type { ThemeName } from '../../../src/output/plot/theme.ts';
import { DB_PER_S_UNIT, type Heard } from '../../../src/radio/heard.ts';
import type { Fact } from '../../section/facts.ts';
import { grouped } from '../../ui/dom.ts';

/** A weak signal is near the paper's lightness in either theme. */
export const RAMPS: Record<ThemeName, Ramp> = {
  dark: (share) => interpolateInferno(0.14 + 0.86 * share),
  light: (share) => interpolateMagma(0.97 - 0.8 * share),
};

/** Fixed, so that more power or a better antenna shows. Each starts below what FT8 needs. */
const SCALES: Record<keyof Heard, readonly [label: string, domain: Domain]> = {
  sUnits: ['Signal (S-units)', [-2, 9 + 20 / DB_PER_S_UNIT]],
  snrDb: ['Signal to noise (dB)', [-30, 50]],
  reliability: ['Reliability (share of days)', [0.1, 1]],
  fieldStrengthDbuVm: ['Field strength (dBµV/m)', [-30, 60]],
};

const percent = (share: number): string => `${Math.round(100 * share)}%`;

/** As a receiver's meter has it. */
function sText(sUnits: number): string {
  const overDb = Math.round((sUnits - 9) * DB_PER_S_UNIT);
  if (overDb > 0) return `S9+${overDb}`;
  return sUnits < 0.5 ? 'below S1' : `S${Math.round(sUnits)}`;
}

export function heardScale(quantity: keyof Heard, theme: ThemeName): ColorScale {
  const [label, domain] = SCALES[quantity];
  const scale = smoothScale(label, domain, RAMPS[theme]);
  if (quantity === 'reliability')
    return { ...scale, ticks: [0.1, 0.3, 0.5, 0.7, 0.9].map((value) => ({ value, label: percent(value) })) };
  if (quantity !== 'sUnits') return scale;
  const ticks = [1, 3, 5, 7, 9, domain[1]].map((value) => ({ value, label: sText(value).replace('S9+', '+') }));
  return { ...scale, ticks };
}

export const heardFacts = ({ sUnits, snrDb, reliability, fieldStrengthDbuVm }: Heard): Fact[] =>
  Number.isFinite(snrDb)
    ? [
        ['Signal', sText(sUnits)],
        ['Signal to noise', `${grouped(snrDb, 1)} dB`],
        ...(Number.isNaN(reliability) ? [] : [['Reliability', percent(reliability)] as const]),
        ['Field strength', `${grouped(fieldStrengthDbuVm, 1)} dBµV/m`],
      ]
    : [['Signal', 'none']];

// Synthetic files in IRI's formats.
import { InputError } from '../../../src/base/errors.ts';
import type { Host } from '../../../src/base/host.ts';
import { WGS84 } from '../../../src/earth/earth.ts';
import { type DensityModel, DensitySample } from '../../../src/medium/density.ts';

export const bytesOf = (text: string) => new TextEncoder().encode(text);

/** Fortran's E15.8. */
function fortran(value: number) {
  const [digits, exponent] = Math.abs(value).toExponential(7).split('e');
  const power = value === 0 ? 0 : Number(exponent) + 1;
  return `${value < 0 ? '-' : ' '}0.${digits.replace('.', '')}E${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
}

export function mapText(values: number[]) {
  let text = '';
  for (let i = 0; i < values.length; i += 4)
    text += ` ${values
      .slice(i, i + 4)
      .map(fortran)
      .join('')}\n`;
  return text;
}

/** Coefficients that give one value everywhere at solar index 0, and another at 100. */
function uniform(perLevel: number, at0: number, at100: number) {
  return Array.from({ length: 2 * perLevel }, (_, i) => (i === 0 ? at0 : i === perLevel ? at100 : 0));
}

export const ursiText = (at0: number, at100 = at0) => mapText(uniform(13 * 76, at0, at100));
export const ccirText = (foF2MHz: number, m3000At0: number, m3000At100 = m3000At0) =>
  mapText([...uniform(13 * 76, foF2MHz, foF2MHz), ...uniform(9 * 49, m3000At0, m3000At100)]);

/** One year, with the December before and the January after. Both indices rise by 1 a month. */
export function indicesText(year: number, firstIg12 = 60, firstR12 = 40, written = '11,4,2025,') {
  const series = (first: number) => {
    const cells = Array.from({ length: 14 }, (_, i) => `${(first + i).toFixed(1).padStart(5)},`);
    return `${cells[0]}\n${cells.slice(1, 13).join('')}\n${cells[13]}\n`;
  };
  return `${written}\n\n1,${year},12,${year},\n\n${series(firstIg12)}\n${series(firstR12)}`;
}

export function memoryHost(files: Record<string, string>, iriCacheDir?: string): Host & { asked: string[] } {
  const asked: string[] = [];
  return {
    asked,
    ...(iriCacheDir && { iriCacheDir }),
    async readFile(name) {
      asked.push(name);
      if (!(name in files)) throw new InputError(`cannot read ${name}: no such file`);
      return bytesOf(files[name]);
    },
  };
}

export const contextAt = (time: string, host = memoryHost({})) => ({
  host,
  warn: () => {},
  earth: WGS84,
  timeMs: Date.parse(time),
  elapsedS: 0,
});

export function sampleAt(model: DensityModel, latDeg: number, lonDeg: number, heightKm: number) {
  const sample = new DensitySample();
  model.evaluate(WGS84.pointAt({ latDeg, lonDeg, heightKm }), sample);
  return sample;
}

export type DecimalMark = '.' | ',';

/** A cell as a number, under each decimal mark: undefined where it cannot be read with that mark. */
type Readings = Record<DecimalMark, number | undefined>;

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const MISSING = /^(?:|[+-]?(?:nan|inf|infinity)|na|n\/a|#n\/a|<na>|null|none|missing|-+)$/i;
const GROUPED = { '.': /^[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?$/, ',': /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$/ };
const SPACE_GROUPED = /^[+-]?[1-9]\d{0,2}(?:[ '’]\d{3})+(?:[.,]\d*)?$/;
const LONGEST = 400;

/** Whether a cell says that it has no value. */
export const isMissing = (cell: string): boolean => MISSING.test(cell);

/** The value of a number written as programs write them, Fortran's `1.0D+11` and `1.0-100` included. */
export function plainNumber(text: string): number | undefined {
  if (PLAIN.test(text)) return Number(text);
  const respelt = text.replace(/d/i, 'e').replace(/^([+-]?\d*\.\d+)([+-]\d{3})$/, '$1e$2');
  return PLAIN.test(respelt) ? Number(respelt) : undefined;
}

export function readingsOf(cell: string): Readings {
  if (cell.length > LONGEST) return { '.': undefined, ',': undefined };
  let text = cell
    .replace(/ ?[×x·*] ?10(?:\^|(?=[⁺⁻⁰¹²³⁴-⁹]))/, 'e')
    .normalize('NFKC')
    .replace(/[−–]/g, '-');
  if (SPACE_GROUPED.test(text)) text = text.replace(/[ '’]/g, '');
  const read = (mark: DecimalMark, other: DecimalMark): number | undefined => {
    if (text.includes(other) && !GROUPED[mark].test(text)) return undefined;
    return plainNumber(text.replaceAll(other, '').replace(mark, '.'));
  };
  return { '.': read('.', ','), ',': read(',', '.') };
}

export function isNumber(cell: string): boolean {
  if (PLAIN.test(cell)) return true;
  const readings = readingsOf(cell);
  return readings['.'] !== undefined || readings[','] !== undefined;
}

/** The decimal mark that cells prove, by being readable with it alone; undefined where they prove neither or both. */
export function provenMark(cells: Iterable<string>): DecimalMark | undefined {
  const proven = new Set<DecimalMark>();
  for (const cell of cells) {
    if (!/[.,]/.test(cell)) continue;
    const { '.': withPoint, ',': withComma } = readingsOf(cell);
    if ((withPoint === undefined) !== (withComma === undefined)) proven.add(withPoint === undefined ? ',' : '.');
  }
  return proven.size === 1 ? [...proven][0] : undefined;
}

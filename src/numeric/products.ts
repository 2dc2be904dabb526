// Fitted formulas that are sums of products. Each term takes one function from each of some factors.

/** For each factor, the values of its functions at one point. */
export type Factors = readonly Float64Array[];

export const factorsOf = (sizes: readonly number[]): Factors => sizes.map((size) => new Float64Array(size));

export function setChebyshev(x: number, dst: Float64Array): void {
  dst[0] = 1;
  dst[1] = x;
  for (let i = 2; i < dst.length; i++) dst[i] = 2 * x * dst[i - 1] - dst[i - 2];
}

/** 1, and then the cosine and sine of each harmonic, times `scale`. An even length ends with a cosine. */
export function setFourier(angleRad: number, scale: number, dst: Float64Array): void {
  const [cos, sin] = [Math.cos(angleRad), Math.sin(angleRad)];
  dst[0] = 1;
  dst[1] = scale * cos;
  dst[2] = scale * sin;
  for (let i = 3; i < dst.length; i++)
    dst[i] = i % 2 ? dst[i - 2] * cos - dst[i - 1] * sin : dst[i - 3] * sin + dst[i - 2] * cos;
}

interface ParsedTable {
  readonly terms: readonly { readonly digits: readonly number[]; readonly coefficient: number }[];
  readonly orders: Uint8Array;
}

/** The tables are a few constants, and soundings need a formula for each minute of a day. */
const parsedTables = new Map<string, ParsedTable>();

function parseTable(table: string): ParsedTable {
  const terms = table
    .trim()
    .split(/\s+/)
    .map((term) => {
      const [digits, coefficient] = term.split(':');
      return { digits: [...digits].map((digit) => Number.parseInt(digit, 16)), coefficient: Number(coefficient) };
    });
  const parsed = { terms, orders: Uint8Array.from(terms.flatMap(({ digits }) => digits.slice(0, 3))) };
  parsedTables.set(table, parsed);
  return parsed;
}

/** A formula whose first three factors vary from one use to the next. Any others are fixed. */
export class SumOfProducts {
  /** For each term: its functions of the first three factors, and its coefficient times those of the others. */
  private readonly orders: Uint8Array;
  private readonly amplitudes: Float64Array;

  /** `table` has, for each term, a hexadecimal digit for each factor, a colon and a coefficient. */
  constructor(table: string, fixed: Factors = []) {
    const { terms, orders } = parsedTables.get(table) ?? parseTable(table);
    this.orders = orders;
    this.amplitudes = Float64Array.from(terms, ({ digits, coefficient }) =>
      fixed.reduce((product, values, i) => product * values[digits[3 + i]], coefficient),
    );
  }

  at(factors: Factors): number {
    const { orders, amplitudes } = this;
    const [first, second, third] = factors;
    let sum = 0;
    for (let i = 0; i < amplitudes.length; i++)
      sum += amplitudes[i] * first[orders[3 * i]] * second[orders[3 * i + 1]] * third[orders[3 * i + 2]];
    return sum;
  }
}

import type { Scalar, ScalarCode } from './scalar-code.ts';

/** A scalar, a vector, or a matrix as its columns. */
export type Tensor = Scalar | Tensor[];

type Primitive = readonly [template: string, fold: (...operands: number[]) => number | boolean];

/** gpu.js takes a comparison for a number, unless it is strict or part of a logical expression. */
const comparison = (operator: string, fold: Primitive[1]): Primitive => [`($0 ${operator} $1 && true)`, fold];

const PRIMITIVES: Readonly<Record<string, Primitive>> = {
  '+': ['($0 + $1)', (a, b) => a + b],
  '-': ['($0 - $1)', (a, b) => a - b],
  '*': ['($0 * $1)', (a, b) => a * b],
  '/': ['($0 / $1)', (a, b) => a / b],
  '<': ['($0 < $1)', (a, b) => a < b],
  '>': ['($0 > $1)', (a, b) => a > b],
  '<=': comparison('<=', (a, b) => a <= b),
  '>=': comparison('>=', (a, b) => a >= b),
  '==': comparison('===', (a, b) => a === b),
  '!=': comparison('!==', (a, b) => a !== b),
  '&&': ['($0 && $1)', (a, b) => a && b],
  '||': ['($0 || $1)', (a, b) => a || b],
  '!': ['(!$0)', (a) => !a],
  negate: ['(-$0)', (a) => -a],
  select: ['($2 ? $1 : $0)', (no, yes, test) => (test ? yes : no)],
  abs: ['Math.abs($0)', Math.abs],
  ceil: ['Math.ceil($0)', Math.ceil],
  exp: ['Math.exp($0)', Math.exp],
  floor: ['Math.floor($0)', Math.floor],
  max: ['Math.max($0, $1)', Math.max],
  min: ['Math.min($0, $1)', Math.min],
  sqrt: ['Math.sqrt($0)', Math.sqrt],
  trunc: ['Math.trunc($0)', Math.trunc],
};

/** The result, where one known operand settles it. */
function shortcut(name: string, [a, b, c]: readonly Scalar[]): Scalar | undefined {
  if (name === 'select' && typeof c === 'boolean') return c ? b : a;
  if (name === '-') return b === 0 ? a : undefined;
  const [known, other] = typeof a === 'object' ? [b, a] : [a, b];
  if (name === '+' && known === 0) return other;
  if (name === '*' && (known === 0 || known === 1)) return known === 0 ? 0 : other;
  if (name === '&&' && typeof known === 'boolean') return known && other;
  if (name === '||' && typeof known === 'boolean') return known || other;
  return undefined;
}

type Apply = (name: string, ...operands: Tensor[]) => Tensor;

const items = (vector: Tensor): Tensor[] => (Array.isArray(vector) ? vector : [vector]);
const isMatrix = (value: Tensor): boolean => Array.isArray(items(value)[0]);
const combine = (f: Apply, name: string, terms: Tensor): Tensor => items(terms).reduce((a, b) => f(name, a, b));
const rotated = (vector: Tensor, by: number): Tensor => [0, 1, 2].map((i) => items(vector)[(i + by) % 3]);

const COMPOSITES: Readonly<Record<string, (f: Apply, ...operands: Tensor[]) => Tensor>> = {
  all: (f, tests) => combine(f, '&&', tests),
  any: (f, tests) => combine(f, '||', tests),
  clamp: (f, x, low, high) => f('min', f('max', x, low), high),
  cross: (f, a, b) => f('-', f('*', rotated(a, 1), rotated(b, 2)), f('*', rotated(a, 2), rotated(b, 1))),
  dot: (f, a, b) => combine(f, '+', f('*', a, b)),
  f32: (_, x) => x,
  fma: (f, a, b, c) => f('+', f('*', a, b), c),
  fract: (f, x) => f('-', x, f('floor', x)),
  i32: (f, x) => f('trunc', x),
  inverseSqrt: (f, x) => f('/', 1, f('sqrt', x)),
  length: (f, x) => f('sqrt', f('dot', x, x)),
  mix: (f, a, b, t) => f('fma', f('-', b, a), t, a),
  normalize: (f, x) => f('*', x, f('inverseSqrt', f('dot', x, x))),
  round: (f, x) => f('floor', f('+', x, 0.5)),
  saturate: (f, x) => f('clamp', x, 0, 1),
  sign: (f, x) => f('select', f('select', 0, 1, f('>', x, 0)), -1, f('<', x, 0)),
  u32: (f, x) => f('trunc', x),
};

/** WGSL's operators, built-in functions and constructors of vectors and matrices, as scalar code. */
export function applyBuiltin(code: ScalarCode, name: string, operands: readonly Tensor[]): Tensor {
  const f: Apply = (inner, ...values) => applyBuiltin(code, inner, values);
  const primitive = PRIMITIVES[name];
  if (primitive === undefined) return COMPOSITES[name]?.(f, ...operands) ?? construct(f, name, operands);
  const [left, right] = operands;
  const shape = operands.find(Array.isArray);
  if (shape === undefined) {
    const scalars = operands as Scalar[];
    if (scalars.every((scalar) => typeof scalar !== 'object')) return primitive[1](...(scalars as number[]));
    return shortcut(name, scalars) ?? code.compute(primitive[0], ...scalars);
  }
  if (name === '*' && Array.isArray(left) && Array.isArray(right)) {
    if (isMatrix(right)) return right.map((column) => f(isMatrix(left) ? '*' : 'dot', left, column));
    const weighted = (column: Tensor, i: number): Tensor => f('*', column, right[i]);
    if (isMatrix(left)) return combine(f, '+', left.map(weighted));
  }
  return shape.map((_, i) => f(name, ...operands.map((operand) => (Array.isArray(operand) ? operand[i] : operand))));
}

function construct(f: Apply, type: string, operands: readonly Tensor[]): Tensor {
  const scalars = operands.flatMap(items);
  const fill = (count: number, first: number): Tensor[] =>
    Array.from({ length: count }, (_, i) => scalars[scalars.length > 1 ? first + i : 0] ?? 0);
  const [, size, kind] = /^vec(\d)([fiu])$/.exec(type) ?? [];
  if (size) return f(kind === 'f' ? 'f32' : 'i32', fill(Number(size), 0));
  const [, columns, rows] = (/^mat(\d)x(\d)f$/.exec(type) ?? []).map(Number);
  if (columns) return Array.from({ length: columns }, (_, column) => fill(rows, column * rows));
  throw new Error(`this WGSL has no translation: ${type}`);
}

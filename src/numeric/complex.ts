export type Complex = readonly [re: number, im: number];

export const plus = (a: Complex, b: Complex, factor = 1): Complex => [a[0] + factor * b[0], a[1] + factor * b[1]];
export const times = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const scaled = (a: Complex, factor: number): Complex => [a[0] * factor, a[1] * factor];
export const conjugate = (a: Complex): Complex => [a[0], -a[1]];
export const size2 = (a: Complex): number => a[0] * a[0] + a[1] * a[1];
export const over = (a: Complex, b: Complex): Complex => scaled(times(a, conjugate(b)), 1 / size2(b));
export const phasor = (size: number, angleRad: number): Complex => [
  size * Math.cos(angleRad),
  size * Math.sin(angleRad),
];
/** The root with a positive real part. */
export const root = (a: Complex): Complex => phasor(size2(a) ** 0.25, Math.atan2(a[1], a[0]) / 2);

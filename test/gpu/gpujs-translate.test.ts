import { expect, test } from 'vitest';
import { compileToWasm, HEAP_PAGES } from '../../src/gpu/gpujs/internals.ts';
import { translateWgsl } from '../../src/gpu/gpujs/translate.ts';

const TARGET = {
  opening: 'const thread = this.thread.x;',
  closing: '',
  invocation: 'thread',
  uniforms: {},
  store: () => 'store($0, $1, $2, $3, $4);',
};
const [UNIFORMS, RESULTS] = [16, 32];
const memory = new WebAssembly.Memory({ initial: HEAP_PAGES, maximum: HEAP_PAGES });

/** The `result` of each of four threads, which run as the lanes of one vector. `n` is 0, 1, 2 and 3. */
function run(body: string, helpers = '') {
  const text = `struct Given { one: f32, axis: vec3f, last: f32 }
    @group(0) @binding(0) var<uniform> given: Given;
    @group(0) @binding(1) var<storage, read_write> results: array<vec4f>;
    ${helpers}
    fn main(@builtin(global_invocation_id) id: vec3u) {
      let n = f32(id.x);
      var result = vec4f();
      ${body}
      results[id.x] = result;
    }`;
  const module = compileToWasm(translateWgsl(text, {}, TARGET), false);
  const heap = new Float32Array(memory.buffer).fill(-1, 0, 256);
  heap.set([UNIFORMS, 0, 0, 0, RESULTS]);
  heap.set([1, 0, 0, 0, 2, 3, 4, 5], 4 * UNIFORMS);
  new WebAssembly.Instance(module, { env: { memory } }).exports.run_simd(0, 4);
  return [0, 1, 2, 3].map((thread) => [...heap.subarray(4 * (RESULTS + thread), 4 * (RESULTS + thread + 1))]);
}
const firsts = (rows: number[][]) => rows.map(([x]) => x);

test('lays a record out as WGSL does', () => {
  expect(run('result = vec4f(given.axis.zx, given.last, given.one + n);')[3]).toEqual([4, 2, 5, 4]);
});

test('multiplies by columns, on either side', () => {
  const matrix = 'let m = mat2x2f(vec2f(1.0, n), vec2f(3.0, 4.0)); let v = given.axis.xy;';
  expect(run(`${matrix} result = vec4f(m * v, v * m);`)[2]).toEqual([11, 16, 8, 18]);
});

test('lets each lane leave or skip a loop on its own', () => {
  const body = `for (var i = 0; i < 9; i++) {
      if (i == 1) { continue; }
      if (f32(i) > n + 1.0) { break; }
      result.x += f32(i) + 10.0;
    }`;
  expect(firsts(run(body))).toEqual([10, 22, 35, 49]);
});

test('keeps a copy when its variable changes', () => {
  const body = `var a = n; var b = 1.0;
    for (var i = 0; i < 3; i++) { let old = a; a = b; b += old; }
    let before = a;
    if (n > 1.0) { a = 0.0; } else if (n > 0.0) { b = 0.0; }
    result = vec4f(a, b, before, 0.0);`;
  expect(run(body)).toEqual([
    [2, 3, 2, 0],
    [3, 0, 3, 0],
    [0, 7, 4, 0],
    [0, 9, 5, 0],
  ]);
});

test('writes nothing for a thread that has returned', () => {
  expect(firsts(run('if (n >= 2.0) { return; } result.x = 7.0;'))).toEqual([7, 7, -1, -1]);
});

test('has an exponential that is good to single precision', () => {
  const powers = [-23.3, -0.35, 0.01, 29.9];
  for (const [n, row] of run(`result = exp(vec4f(${powers.join()}) + n);`).entries())
    for (const [i, value] of row.entries()) expect(value / Math.exp(powers[i] + n)).toBeCloseTo(1, 5);
});

test.for([
  ['result.x = n % 2.0;', ''],
  ['result.x = sin(n);', ''],
  ['result.x = given.axis[id.x];', ''],
  ['result.x = f32(id.x / 2u);', ''],
  ['result.x = f32(i32(n) / 2);', ''],
  ['result.x = half(n);', 'fn half(x: f32) -> f32 { if (x > 1.0) { return 1.0; } return 0.5 * x; }'],
  ['for (var i = 0; i < 2; i++) { if (n > 1.0) { return; } }', ''],
])('refuses %s', ([body, helpers]) => {
  expect(() => run(body, helpers)).toThrow(/this WGSL has no translation/);
});

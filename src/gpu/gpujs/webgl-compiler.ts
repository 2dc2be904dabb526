import { END_FLOATS } from '../kernel.ts';
import { DISPATCH_TEXEL, ROW_TEXELS } from './heap.ts';
import { buildWebGlKernel, type WebGlProgram } from './internals.ts';
import type { Target } from './translate.ts';

/** The threads of one draw. It is narrow, so that the pixels that a GPU shades together hold similar rays. */
export const WIDTH = 32;
export const HEIGHT = 2048;
export const END_TEXELS = END_FLOATS / 4;
/** gpu.js uses the first texture units for its outputs. */
export const HEAP_UNIT = 7;

/**
 * A pixel holds one hop's end: its first texel is the kernel's result, and the others are those of a kernel map.
 * A thread traces its ray up to its own hop, and the last end that it writes stays.
 */
export const TARGET: Target = {
  opening: `const share = texel(${DISPATCH_TEXEL});
const thread = share[2] + this.thread.x + ${WIDTH} * this.thread.y;
const hop = Math.floor((thread + 0.5) / share[0]);
let result = [0, 0, 0, 0];`,
  closing: 'return result;',
  invocation: '(hop < share[1] ? thread - hop * share[0] : share[0])',
  uniforms: { endsPerRay: '(hop + 1)' },
  store: (part) => (part === 0 ? 'result = [$1, $2, $3, $4];' : `keep${part}($1, $2, $3, $4);`),
};

const SUB_KERNELS = Array.from({ length: END_TEXELS - 1 }, (_, i) => {
  const name = `keep${i + 1}`;
  return { name, property: name, source: `function ${name}(x, y, z, w) { return [x, y, z, w]; }` };
});

const TEXEL = {
  name: 'texel',
  argumentTypes: ['Number'],
  returnType: 'Array(4)',
  source: `vec4 texel(float place) {
  int at = int(place);
  return texelFetch(heap, ivec2(at & ${ROW_TEXELS - 1}, at >> ${Math.log2(ROW_TEXELS)}), 0);
}`,
};

/** A kernel whose `run` draws `WIDTH` by `HEIGHT` threads, with the heap on the texture unit `HEAP_UNIT`. */
export function compileToWebGl(source: string, gl: WebGL2RenderingContext): WebGlProgram {
  const kernel = buildWebGlKernel(source, {
    canvas: gl.canvas,
    context: gl,
    output: [WIDTH, HEIGHT],
    precision: 'single',
    tactic: 'precision',
    pipeline: true,
    validate: false,
    injectedNative: 'uniform highp sampler2D heap;',
    nativeFunctions: [TEXEL],
    subKernels: SUB_KERNELS.map((subKernel) => ({ ...subKernel })),
  });
  if (!gl.getProgramParameter(kernel.program, gl.LINK_STATUS))
    throw new Error(gl.getProgramInfoLog(kernel.program) || 'the shader does not link');
  gl.uniform1i(gl.getUniformLocation(kernel.program, 'heap'), HEAP_UNIT);
  return kernel;
}

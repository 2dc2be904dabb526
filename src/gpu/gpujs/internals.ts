// Every use of gpu.js's private classes. After an upgrade of gpu.js, only this file and its types need to be checked.

import { FunctionBuilder } from 'gpu.js/src/backend/function-builder.js';
import type { Identifiers, Syntax } from 'gpu.js/src/backend/function-node.js';
import { type Emitter, WebAssemblyFunctionNode } from 'gpu.js/src/backend/web-assembly/function-node.js';
import { WebAssemblyKernel } from 'gpu.js/src/backend/web-assembly/kernel.js';
import { type PoolEntry, type PoolWorker, WebAssemblyWorkerPool } from 'gpu.js/src/backend/web-assembly/worker-pool.js';
import { WebGL2FunctionNode } from 'gpu.js/src/backend/web-gl2/function-node.js';
import { WebGL2Kernel } from 'gpu.js/src/backend/web-gl2/kernel.js';
import { MAX_HEAP_TEXELS, SPARE_TEXEL } from './heap.ts';

/** gpu.js ends every loop after this many turns. The shader's own bounds are lower. */
const LOOP_TURNS = 65_535;
export const LANES = 4;
const PAGE_BYTES = 65_536;
export const HEAP_PAGES = (16 * MAX_HEAP_TEXELS) / PAGE_BYTES;
/** gpu.js asks for this many pages more than it is told. */
const EXTRA_PAGES = 16;
/** The opcode `i8x16.shuffle`, which gpu.js's assembler lacks. */
const SHUFFLE = [0xfd, 0x0d];
/** (ln 2)ᵏ/k!, from k = 6 down. */
const EXP2_SERIES = [720, 120, 24, 6, 2, 1, 1].map((factorial, i) => Math.LN2 ** (6 - i) / factorial);
/** e to this power, and its reciprocal, are still ordinary floats. */
const MAX_EXPONENT = 86;

const indices = new WeakMap<Identifiers, Map<Syntax, unknown>>();

/** gpu.js's `getDeclaration` searches a list for every name, which doubles the time to compile the fan. */
function declarationOf(identifiers: Identifiers, identifier: Syntax): unknown {
  let index = indices.get(identifiers);
  if (index === undefined) {
    index = new Map(identifiers.map(({ ast, declaration }) => [ast, declaration]));
    indices.set(identifiers, index);
  }
  return index.get(identifier) ?? null;
}

/** Swaps the rows and columns of four vectors: from a texel for each lane to a vector for each component, or back. */
function transpose(em: Emitter, [a, b, c, d]: readonly number[]): number[] {
  const shuffle = (first: number, second: number, lanes: readonly number[]): number => {
    const result = em.addLocal('v128');
    em.localGet(first).localGet(second);
    em.bytes.push(...SHUFFLE, ...lanes.flatMap((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte)));
    em.localSet(result);
    return result;
  };
  return [
    [0, 4, 1, 5],
    [2, 6, 3, 7],
  ].flatMap((half) => {
    const [front, back] = [shuffle(a, b, half), shuffle(c, d, half)];
    return [shuffle(front, back, [0, 1, 4, 5]), shuffle(front, back, [2, 3, 6, 7])];
  });
}

/**
 * gpu.js's vectorising compiler, with two more functions: `texel(index)` reads four floats of the heap, and
 * `store(index, x, y, z, w)` writes them. Without them a thread could return four floats, and a hop's end has sixteen.
 */
class HeapFunctionNode extends WebAssemblyFunctionNode {
  /** Rays always run four at a time, so the scalar twin of the kernel is left empty. */
  override emitFunction({ module }: Parameters<WebAssemblyFunctionNode['emitFunction']>[0]): void {
    module.addFunction('kernel').unreachable();
  }

  override getDeclaration(identifier: Syntax): unknown {
    return declarationOf(this.identifiers, identifier);
  }

  override getType(expression: Syntax): string | null {
    return expression.callee?.name === 'texel' ? 'Array(4)' : super.getType(expression);
  }

  override vDeclareVarying(declarator: Syntax, statement: Syntax): void {
    const { em, vMaskDepth } = this;
    if (declarator.init.callee?.name === 'texel') {
      this.vEmitByType(declarator.init.arguments[0], 'vi32');
      const addresses = this.takeAddresses();
      const texels = Array.from({ length: LANES }, (_, lane) => {
        em.localGet(addresses).i32x4ExtractLane(lane).v128Load();
        return this.take();
      });
      this.locals.set(declarator.id.name, { kind: 'vvec', indices: transpose(em, texels), n: 4, gtype: 'Array(4)' });
      return;
    }
    // A new name has no old value that idle lanes must keep. To blend one in would keep every name alive for ever.
    this.vMaskDepth = 0;
    super.vDeclareVarying(declarator, statement);
    this.vMaskDepth = vMaskDepth;
  }

  /** `store` is the only function that is called as a statement. */
  override vUserCall(_name: string, { arguments: [index, ...values] }: Syntax): string {
    const { em } = this;
    const components = values.map((value) => {
      this.vEmitByType(value, 'vf32');
      return this.take();
    });
    this.vEmitByType(index, 'vi32');
    this.splat(SPARE_TEXEL).localGet(this.vCur).v128Bitselect();
    const addresses = this.takeAddresses();
    for (const [lane, texel] of transpose(em, components).entries())
      em.localGet(addresses).i32x4ExtractLane(lane).localGet(texel).v128Store();
    return 'void';
  }

  override vMathCall(name: string, call: Syntax): string {
    if (name !== 'min' && name !== 'max' && name !== 'exp') return super.vMathCall(name, call);
    for (const operand of call.arguments) this.vEmitByType(operand, 'vf32');
    if (name === 'exp') this.exponential();
    // JavaScript's rules for NaN and −0, which WGSL does not have, would cost eight instructions in place of one.
    else this.em[name === 'min' ? 'f32x4Pmin' : 'f32x4Pmax']();
    return 'vf32';
  }

  /** eˣ = 2ⁿ·eʳ, with Taylor's series for eʳ. The original leaves WebAssembly once for each lane. */
  private exponential(): void {
    const { em } = this;
    const constant = (value: number): Emitter => em.v128ConstF32x4(value, value, value, value);
    constant(-MAX_EXPONENT).f32x4Pmax();
    constant(MAX_EXPONENT).f32x4Pmin();
    constant(Math.LOG2E).f32x4Mul();
    const octaves = this.take();
    em.localGet(octaves).localGet(octaves).f32x4Nearest().f32x4Sub();
    const rest = this.take();
    constant(EXP2_SERIES[0]);
    for (const coefficient of EXP2_SERIES.slice(1)) {
      em.localGet(rest).f32x4Mul();
      constant(coefficient).f32x4Add();
    }
    // Adding n to a float's exponent bits multiplies it by 2ⁿ.
    em.localGet(octaves).f32x4Nearest().i32x4TruncSatF32x4S().i32Const(23).i32x4Shl().i32x4Add();
  }

  private splat(integer: number): Emitter {
    return this.em.v128ConstI32x4(integer, integer, integer, integer);
  }

  /** Moves the top of the stack into a new local. */
  private take(): number {
    const local = this.em.addLocal('v128');
    this.em.localSet(local);
    return local;
  }

  /** Turns indices of texels into addresses. An idle lane's index may be anything, so it wraps around the heap. */
  private takeAddresses(): number {
    this.splat(MAX_HEAP_TEXELS - 1)
      .v128And()
      .i32Const(4)
      .i32x4Shl();
    return this.take();
  }
}

/** A module whose `run_simd(start, end)` runs those threads of the kernel on the heap, which is its whole memory. */
export function compileToWasm(source: string, shared: boolean): WebAssembly.Module {
  const kernel = new WebAssemblyKernel(source, { output: [LANES], loopMaxIterations: LOOP_TURNS });
  kernel.setupConstants();
  kernel.setupArguments([]);
  // This is `build`, without its fall back to plain JavaScript and without a memory for each size of fan.
  Object.assign(kernel, {
    functionBuilder: FunctionBuilder.fromKernel(kernel, HeapFunctionNode),
    tracedFunctions: ['kernel'],
    usedMathImports: [],
    threadDim: [LANES, 1, 1],
  });
  const totalBytes = (HEAP_PAGES - EXTRA_PAGES) * PAGE_BYTES;
  return new WebAssembly.Module(kernel._assembleModule({ totalBytes }, 0, shared).bytes);
}

export const hasWasmSimd = (): boolean => WebAssemblyKernel.isSupported && WebAssemblyKernel.isSIMDSupported;
export const hasWasmThreads = (): boolean => WebAssemblyKernel.isThreadsSupported;

export interface Program extends PoolEntry {
  run(start: number, end: number): void;
}

/** Posts tasks at once. The original posts them only after the caller has read the last batch, with all cores idle. */
export class EagerPool extends WebAssemblyWorkerPool {
  override _ensureSetup(worker: PoolWorker, entry: PoolEntry): Pick<Promise<void>, 'then'> {
    if (!worker.state.setup.has(entry.id)) return super._ensureSetup(worker, entry);
    // biome-ignore lint/suspicious/noThenProperty: the pool expects a promise, and this one does not wait.
    return { then: (post) => Promise.resolve(post?.() as never) };
  }
}

class IndexedFunctionNode extends WebGL2FunctionNode {
  override getDeclaration(identifier: Syntax): unknown {
    return declarationOf(this.identifiers, identifier);
  }

  /** `mix` makes no branch. SwiftShader's time to compile a loop doubles with each `?:` in it. */
  override astConditionalExpression(
    choice: Record<'test' | 'consequent' | 'alternate', Syntax>,
    code: string[],
  ): string[] {
    code.push('mix(float(');
    this.astGeneric(choice.alternate, code).push('), float(');
    this.astGeneric(choice.consequent, code).push('), ');
    this.astGeneric(choice.test, code).push(')');
    return code;
  }
}

class IndexedKernel extends WebGL2Kernel {
  override translateSource(): void {
    const builder = FunctionBuilder.fromKernel(this, IndexedFunctionNode);
    this.translatedSource = builder.getPrototypeString('kernel');
    this.setupReturnTypes(builder);
  }
}

/** `settings` are gpu.js's public ones. */
export function buildWebGlKernel(source: string, settings: object): WebGlProgram {
  const kernel = new IndexedKernel(source, { ...settings, loopMaxIterations: LOOP_TURNS });
  kernel.build();
  return kernel;
}

export type WebGlProgram = Pick<WebGL2Kernel, 'program' | 'run'>;

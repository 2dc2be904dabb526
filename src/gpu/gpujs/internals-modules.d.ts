// The modules of gpu.js's two back ends. Its index is not imported: that would bring the others, and the native `gl`.

declare module 'gpu.js/src/backend/function-node.js' {
  /** The members in use of an ESTree node. */
  export interface Syntax {
    readonly type: string;
    readonly name: string;
    readonly id: Syntax;
    readonly init: Syntax;
    readonly callee?: Syntax;
    readonly arguments: readonly Syntax[];
  }

  export type Identifiers = readonly { readonly ast: Syntax; readonly declaration: unknown }[];

  export class FunctionNode {
    identifiers: Identifiers;
    astConditionalExpression(choice: Record<'test' | 'consequent' | 'alternate', Syntax>, code: string[]): string[];
    astGeneric(node: Syntax, code: string[]): string[];
    getDeclaration(identifier: Syntax): unknown;
    getType(expression: Syntax): string | null;
  }
}

declare module 'gpu.js/src/backend/function-builder.js' {
  export class FunctionBuilder {
    static fromKernel(kernel: object, node: unknown): FunctionBuilder;
    getPrototypeString(name: string): string;
  }
}

declare module 'gpu.js/src/backend/web-assembly/function-node.js' {
  import { FunctionNode, type Syntax } from 'gpu.js/src/backend/function-node.js';

  type Instruction =
    | `local${'Get' | 'Set'}`
    | `v128${'Load' | 'Store' | 'And' | 'Bitselect' | 'ConstI32x4' | 'ConstF32x4'}`
    | `i32x4${'Add' | 'Shl' | 'ExtractLane' | 'TruncSatF32x4S'}`
    | `f32x4${'Add' | 'Sub' | 'Mul' | 'Nearest' | 'Pmin' | 'Pmax'}`
    | 'i32Const'
    | 'unreachable';
  export type Emitter = { [Name in Instruction]: (...immediates: number[]) => Emitter } & {
    readonly bytes: number[];
    addLocal(type: 'v128'): number;
  };

  export class WebAssemblyFunctionNode extends FunctionNode {
    em: Emitter;
    locals: Map<string, object>;
    /** The local that holds the mask of live lanes, and how many masks are open. */
    vCur: number;
    vMaskDepth: number;
    emitFunction(assembler: { module: { addFunction(name: string): Emitter } }): void;
    vDeclareVarying(declarator: Syntax, statement: Syntax): void;
    vEmitByType(expression: Syntax, type: 'vf32' | 'vi32'): void;
    vMathCall(name: string, call: Syntax): string;
    vUserCall(name: string, call: Syntax): string;
  }
}

declare module 'gpu.js/src/backend/web-assembly/kernel.js' {
  export class WebAssemblyKernel {
    static readonly isSupported: boolean;
    static readonly isSIMDSupported: boolean;
    static readonly isThreadsSupported: boolean;
    constructor(source: string, settings: object);
    setupArguments(values: readonly never[]): void;
    setupConstants(): void;
    _assembleModule(layout: { totalBytes: number }, cells: number, shared: boolean): { bytes: Uint8Array<ArrayBuffer> };
  }
}

declare module 'gpu.js/src/backend/web-assembly/worker-pool.js' {
  export interface PoolEntry {
    readonly id: number;
    readonly module: WebAssembly.Module;
    readonly memory: WebAssembly.Memory;
    readonly mathImports: readonly string[];
    readonly sizeX: number;
  }

  export interface PoolWorker {
    readonly state: { readonly setup: ReadonlySet<number> };
  }

  export class WebAssemblyWorkerPool {
    readonly size: number;
    constructor(size?: number);
    /** One task for each worker. */
    dispatch(entry: PoolEntry, tasks: readonly { start: number; end: number; seed: number }[]): Promise<void>;
    destroy(): void;
    _ensureSetup(worker: PoolWorker, entry: PoolEntry): Pick<Promise<void>, 'then'>;
  }
}

declare module 'gpu.js/src/backend/web-gl2/function-node.js' {
  export { FunctionNode as WebGL2FunctionNode } from 'gpu.js/src/backend/function-node.js';
}

declare module 'gpu.js/src/backend/web-gl2/kernel.js' {
  export class WebGL2Kernel {
    readonly program: WebGLProgram;
    constructor(source: string, settings: object);
    translatedSource: string;
    translateSource(): void;
    setupReturnTypes(builder: object): void;
    build(): void;
    run(): void;
  }
}

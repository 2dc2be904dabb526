import rowsCode from '../../../shaders/rows.wgsl?raw';
import { MEASURED_KEYS } from '../../base/results.ts';
import type { BakedMedium } from '../bake/bake.ts';
import { afterFanShader } from '../fan-code.ts';
import { type Batch, type DeviceRows, KernelError } from '../kernel.ts';
import { constantOf } from '../wgsl-layout.ts';
import { Stages } from './device.ts';
import type { FanPass } from './fan-pass.ts';

/** The columns, in the order in which `finish` writes them. */
const DOUBLES = ['frequencyMHz', 'elevationDeg', 'azimuthDeg'];
const CODES = ['mode', 'hop', 'fate', 'leftGrid'];
const FLOATS = [...MEASURED_KEYS];
const ROW_WORDS = 2 * DOUBLES.length + CODES.length + FLOATS.length;
const HEAD_WORDS = constantOf(rowsCode, 'HEAD_WORDS');
const BLOCK_RAYS = constantOf(rowsCode, 'BLOCK_RAYS');
const HAND_OVER = {
  doubtful: constantOf(rowsCode, 'FOR_THE_CPU'),
  offLattice: constantOf(rowsCode, 'BEYOND_THE_LATTICE'),
};

/** Traces a fan, traces its doubtful rays again, and makes its columns. */
export class RowsPass {
  private readonly device: GPUDevice;
  private readonly fan: FanPass;
  private readonly stages: Stages;

  constructor(device: GPUDevice, fan: FanPass) {
    this.device = device;
    this.fan = fan;
    this.stages = new Stages(device, 'rows', afterFanShader(rowsCode), constantOf(rowsCode, 'ROWS_WORKGROUP'));
  }

  /** Gives the buffer of columns, and how much of it they take. */
  encode(pass: GPUComputePassEncoder, baked: BakedMedium, batch: Batch): [GPUBuffer, words: number] {
    const { fan, stages } = this;
    const { rays } = batch.launches;
    const [room, blocks] = [rays * batch.hops, Math.ceil(rays / BLOCK_RAYS)];
    const words = HEAD_WORDS + ROW_WORDS * room;
    const columns = fan.buffers.get('columns', words);
    const sources = fan.buffers.get('sources of rows', batch.hops > 1 ? 1 + room : 1);
    const traced = fan.trace(pass, baked, batch);
    const { scene, launches, ends, picks } = traced;
    this.device.queue.writeBuffer(picks, 0, Uint32Array.of(0));
    stages.run(pass, 'gather', rays, { 0: scene, 5: ends, 7: picks });
    fan.retrace(pass, baked, batch, traced);
    if (batch.hops > 1) {
      const counted = { 0: scene, 5: ends, 8: fan.buffers.get('rows of blocks', 1 + blocks) };
      stages.run(pass, 'count', blocks, counted);
      stages.run(pass, 'place', blocks, { ...counted, 9: sources, 10: columns });
    }
    stages.run(pass, 'finish', room, { 0: scene, 4: launches, 5: ends, 9: sources, 10: columns });
    return [columns, words];
  }
}

/** Views of the columns in the bytes that were read back. */
export function rowsIn(bytes: ArrayBuffer, { launches: { rays }, hops }: Batch): DeviceRows {
  const length = hops > 1 && rays > 0 ? new Uint32Array(bytes)[0] : rays;
  let at = 4 * HEAD_WORDS;
  const views = (keys: string[], View: typeof Float64Array | typeof Float32Array | typeof Uint32Array): unknown[][] =>
    keys.map((key) => {
      const view = new View(bytes, at, length);
      at += View.BYTES_PER_ELEMENT * rays * hops;
      return [key, view];
    });
  const columns = [...views(DOUBLES, Float64Array), ...views(CODES, Uint32Array), ...views(FLOATS, Float32Array)];
  return {
    length,
    handOver: HAND_OVER,
    get columns(): DeviceRows['columns'] {
      if (bytes.byteLength === 0) throw new KernelError('WebGPU failed: the device was lost with its results');
      return Object.fromEntries(columns);
    },
  };
}

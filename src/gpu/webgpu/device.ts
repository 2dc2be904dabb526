import type { TextureLimits } from '../bake/bake.ts';
import { COMPACT_FROM_NODES } from '../kernel.ts';

/** WebGPU's usage flags. Node has no globals for them. */
export const BUFFER = {
  mapRead: 1,
  copySource: 4,
  copyTarget: 8,
  uniform: 64,
  storage: 128,
  indirect: 256,
  queries: 512,
} as const;
/** 256 MB of texture. */
const MAX_TEXELS = 2 ** 24;

export interface OpenDevice {
  readonly device: GPUDevice;
  readonly adapter: string;
}

export function adapterName({ info }: GPUAdapter): string {
  const name = [info.vendor, info.architecture, info.device, info.description].filter(Boolean).join(' ');
  return name || `an unnamed ${info.isFallbackAdapter ? 'fallback ' : ''}adapter`;
}

export const isLlvmpipe = ({ adapter }: Pick<OpenDevice, 'adapter'>): boolean => /llvmpipe/i.test(adapter);

export const textureLimitsOf = (open: OpenDevice): TextureLimits => ({
  // A side may be padded by one.
  side2d: open.device.limits.maxTextureDimension2D - 1,
  side3d: open.device.limits.maxTextureDimension3D - 1,
  texels: MAX_TEXELS,
  // llvmpipe takes longer to compile a second variant than a fan loses by the compact one's reads.
  compactFromNodes: isLlvmpipe(open) ? 0 : COMPACT_FROM_NODES,
});

/** A device with the adapter's largest textures, and its clock if it has one. */
export function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const { maxTextureDimension2D, maxTextureDimension3D, maxBufferSize } = adapter.limits;
  return adapter.requestDevice({
    requiredLimits: { maxTextureDimension2D, maxTextureDimension3D, maxBufferSize },
    requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
  });
}

/** A buffer that grows becomes so many times as large, but no larger than 64 MB without need. */
const GROWTH = 2;
const MOST_SPARE_WORDS = 2 ** 24;

/** Buffers that are kept from one dispatch to the next. The queue runs in order, so all dispatches share them. */
export class KeptBuffers {
  private readonly device: GPUDevice;
  private readonly buffers = new Map<string, GPUBuffer>();

  constructor(device: GPUDevice) {
    this.device = device;
  }

  /** One that is too small gives way to a new one, with some room to spare, as clearing it takes time. */
  get(label: string, words: number, usage: number = BUFFER.storage | BUFFER.copySource): GPUBuffer {
    const kept = this.buffers.get(label);
    if (kept && kept.size >= 4 * words) return kept;
    kept?.destroy();
    const size = 4 * Math.max(words, Math.min(GROWTH * ((kept?.size ?? 0) / 4), MOST_SPARE_WORDS));
    const buffer = this.device.createBuffer({ label, size, usage: usage | BUFFER.copyTarget });
    this.buffers.set(label, buffer);
    return buffer;
  }

  /** Submit what reads it before the next call. */
  filled(label: string, data: Float32Array<ArrayBuffer>, usage: number = BUFFER.uniform): GPUBuffer {
    const buffer = this.get(label, data.length, usage);
    this.device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  }
}

/** The start of a buffer. */
export type Part = readonly [buffer: GPUBuffer, words: number];

/** By the numbers of their bindings. */
export type Resources = Readonly<Record<number, GPUBuffer | GPUTextureView>>;

/** Gives what sets a pipeline and its resources on a pass, as often as it is called. */
export function binding(
  device: GPUDevice,
  pass: GPUComputePassEncoder,
  pipeline: GPUComputePipeline,
  resources: Resources,
): () => void {
  const entries = Object.entries(resources).map(([binding, resource]) => ({
    binding: Number(binding),
    resource: 'size' in resource ? { buffer: resource } : resource,
  }));
  const group = device.createBindGroup({ label: pipeline.label, layout: pipeline.getBindGroupLayout(0), entries });
  return () => {
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
  };
}

/** The entry points of a shader with no variants, each compiled when it is first run. */
export class Stages {
  private readonly device: GPUDevice;
  private readonly module: GPUShaderModule;
  private readonly workgroupSize: number;
  private readonly pipelines = new Map<string, GPUComputePipeline>();

  constructor(device: GPUDevice, label: string, code: string, workgroupSize: number) {
    this.device = device;
    this.module = device.createShaderModule({ label, code });
    this.workgroupSize = workgroupSize;
  }

  run(pass: GPUComputePassEncoder, entryPoint: string, threads: number, resources: Resources): void {
    this.bound(pass, entryPoint, resources)(threads);
  }

  /** Gives what runs an entry point, on rows of so many threads or on the workgroups that a word of a buffer starts to count. */
  bound(
    pass: GPUComputePassEncoder,
    entryPoint: string,
    resources: Resources,
  ): (size: number | Part, rows?: number) => void {
    const { device, module } = this;
    const pipeline =
      this.pipelines.get(entryPoint) ??
      device.createComputePipeline({ label: entryPoint, layout: 'auto', compute: { module, entryPoint } });
    this.pipelines.set(entryPoint, pipeline);
    const bind = binding(device, pass, pipeline, resources);
    return (size, rows = 1) => {
      bind();
      // Drivers compile at the first dispatch, so there is one even for no rays.
      if (typeof size === 'number')
        pass.dispatchWorkgroups(Math.max(Math.ceil(size / this.workgroupSize), 1), Math.max(rows, 1));
      else pass.dispatchWorkgroupsIndirect(size[0], 4 * size[1]);
    };
  }
}

import { Recent } from '../../base/recent.ts';
import type { BakedMedium } from '../bake/bake.ts';
import type { Texels } from '../bake/density-cells.ts';
import { fanShader } from '../fan-code.ts';
import type { Batch } from '../kernel.ts';
import { packScene, SCENE_FLOATS, variantOf } from '../scene.ts';

/** WebGPU's usage flags. Node has no globals for them. */
export const BUFFER = { mapRead: 1, copySource: 4, copyTarget: 8, vertex: 32, uniform: 64, storage: 128 } as const;
const TEXTURE = { copyTarget: 2, binding: 4 } as const;

const WORKGROUP_SIZE = 64;
const NO_TEXELS: Texels = { size: [1, 1, 1], data: new Float32Array(4) };

/** Storage buffers laid out as `src/gpu/kernel.ts` says. `paths` may be one point long where none are wanted. */
export interface FanBuffers {
  readonly launches: GPUBuffer;
  readonly ends: GPUBuffer;
  readonly paths: GPUBuffer;
}

/** The compute pass that traces a fan into a caller's buffers. It keeps pipelines and textures across calls. */
export class FanPass {
  private readonly device: GPUDevice;
  private readonly scene: GPUBuffer;
  private readonly pipelines = new Map<string, GPUComputePipeline>();
  private readonly textures = new Recent<BakedMedium, GPUTexture[]>(2, (textures) => {
    for (const texture of textures) texture.destroy();
  });

  constructor(device: GPUDevice) {
    this.device = device;
    this.scene = device.createBuffer({ size: 4 * SCENE_FLOATS, usage: BUFFER.uniform | BUFFER.copyTarget });
  }

  /** Submit the encoder before the next call, which overwrites the scene. */
  encode(encoder: GPUCommandEncoder, baked: BakedMedium, batch: Omit<Batch, 'launches'>, buffers: FanBuffers): void {
    const { device } = this;
    const pipeline = this.pipelineFor(baked, batch.pathPoints > 0);
    const textures = this.textures.get(baked) ?? this.textures.set(baked, this.upload(baked));
    device.queue.writeBuffer(this.scene, 0, packScene(baked, batch));
    const resources: GPUBindingResource[] = [
      { buffer: this.scene },
      ...textures.map((texture) => texture.createView()),
      ...[buffers.launches, buffers.ends, buffers.paths].map((buffer) => ({ buffer })),
    ];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.dispatchWorkgroups(Math.max(Math.ceil(batch.rays / WORKGROUP_SIZE), 1));
    pass.end();
  }

  destroy(): void {
    this.textures.clear();
    this.scene.destroy();
  }

  private pipelineFor(baked: BakedMedium, withPaths: boolean): GPUComputePipeline {
    const constants = variantOf(baked, withPaths);
    const key = JSON.stringify([baked.chart.kind, constants]);
    let pipeline = this.pipelines.get(key);
    if (pipeline === undefined) {
      const module = this.device.createShaderModule({ code: fanShader(baked.chart.kind) });
      pipeline = this.device.createComputePipeline({
        layout: 'auto',
        compute: { module, entryPoint: 'main', constants },
      });
      this.pipelines.set(key, pipeline);
    }
    return pipeline;
  }

  private upload({ chart, density, field, collisions }: BakedMedium): GPUTexture[] {
    const create = ({ size, data }: Texels, dimension: GPUTextureDimension): GPUTexture => {
      const usage = TEXTURE.binding | TEXTURE.copyTarget;
      const texture = this.device.createTexture({ size: [...size], dimension, format: 'rgba32float', usage });
      this.device.queue.writeTexture({ texture }, data, { bytesPerRow: 16 * size[0], rowsPerImage: size[1] }, [
        ...size,
      ]);
      return texture;
    };
    return [
      create(density, chart.kind === 'volume' ? '3d' : '2d'),
      create(field ?? NO_TEXELS, '3d'),
      create(collisions ?? NO_TEXELS, '2d'),
    ];
  }
}

import { Recent } from '../../base/recent.ts';
import type { BakedMedium } from '../bake/bake.ts';
import { layerFloats, type Texels } from '../bake/texels.ts';
import { fanShader } from '../fan-code.ts';
import { type Batch, HANDS, type Tracing, WORKGROUP_SIZE } from '../kernel.ts';
import { packScene, SCENE, variantOf } from '../scene.ts';

/** WebGPU's usage flags. Node has no globals for them. */
export const BUFFER = { mapRead: 1, copySource: 4, copyTarget: 8, vertex: 32, uniform: 64, storage: 128 } as const;
const TEXTURE = { copyTarget: 2, binding: 4 } as const;

const NO_TEXELS: Texels = { size: [1, 1, 1], writeLayer: () => undefined };

/** llvmpipe compiles a shader anew for each side of a texture that is a power of two. */
const unlikePowerOfTwo = (side: number): number => (side > 1 && Number.isInteger(Math.log2(side)) ? side + 1 : side);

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
    this.scene = device.createBuffer({
      label: 'fan scene',
      size: 4 * SCENE.words,
      usage: BUFFER.uniform | BUFFER.copyTarget,
    });
  }

  /** Submit the encoder before the next call, which overwrites the scene. */
  encode(encoder: GPUCommandEncoder, baked: BakedMedium, batch: Omit<Batch, 'launches'>, buffers: FanBuffers): void {
    const { device } = this;
    const pipeline = this.pipelineFor(baked, batch);
    const textures = this.textures.get(baked) ?? this.textures.set(baked, this.upload(baked));
    device.queue.writeBuffer(this.scene, 0, packScene(baked, batch));
    const resources: GPUBindingResource[] = [
      { buffer: this.scene },
      ...textures.map((texture) => texture.createView()),
      ...[buffers.launches, buffers.ends, buffers.paths].map((buffer) => ({ buffer })),
    ];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const pass = encoder.beginComputePass({ label: 'fan' });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ label: 'fan', layout: pipeline.getBindGroupLayout(0), entries }));
    pass.dispatchWorkgroups(1, Math.max(Math.ceil(batch.rays / (WORKGROUP_SIZE * HANDS)), 1), HANDS);
    pass.end();
  }

  destroy(): void {
    this.textures.clear();
    this.scene.destroy();
  }

  private pipelineFor(baked: BakedMedium, tracing: Tracing): GPUComputePipeline {
    const constants = variantOf(baked, tracing);
    const key = JSON.stringify([baked.chart.kind, constants]);
    let pipeline = this.pipelines.get(key);
    if (pipeline === undefined) {
      const label = `fan through a ${baked.chart.kind}`;
      const module = this.device.createShaderModule({ label, code: fanShader(baked.chart.kind) });
      pipeline = this.device.createComputePipeline({
        label,
        layout: 'auto',
        compute: { module, entryPoint: 'main', constants },
      });
      this.pipelines.set(key, pipeline);
    }
    return pipeline;
  }

  private upload({ chart, density, field, heightNodes }: BakedMedium): GPUTexture[] {
    const { device } = this;
    const create = (label: string, texels: Texels, dimension: GPUTextureDimension): GPUTexture => {
      const [width, height, layers] = texels.size;
      const usage = TEXTURE.binding | TEXTURE.copyTarget;
      const texture = device.createTexture({
        label,
        size: texels.size.map(unlikePowerOfTwo),
        dimension,
        format: 'rgba32float',
        usage,
      });
      const floats = new Float32Array(layerFloats(texels));
      for (let z = 0; z < layers; z++) {
        texels.writeLayer(z, floats);
        device.queue.writeTexture({ texture, origin: { z } }, floats, { bytesPerRow: 16 * width }, [width, height]);
      }
      return texture;
    };
    return [
      create('density cells', density, chart.kind === 'volume' ? '3d' : '2d'),
      create('field nodes', field ?? NO_TEXELS, '3d'),
      create('height nodes', heightNodes, '2d'),
    ];
  }
}

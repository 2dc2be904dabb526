import { Recent } from '../../base/recent.ts';
import type { BakedMedium } from '../bake/bake.ts';
import { layerFloats, type Texels } from '../bake/texels.ts';
import { fanShader } from '../fan-code.ts';
import {
  type Batch,
  END_FLOATS,
  endsPerRay,
  HANDS,
  POINT_FLOATS,
  RETRACING,
  type Tracing,
  WORKGROUP_SIZE,
} from '../kernel.ts';
import { packScene, variantOf } from '../scene.ts';
import { BUFFER, bind, KeptBuffers } from './device.ts';

const TEXTURE = { copyTarget: 2, binding: 4 } as const;

const NO_TEXELS: Texels = { size: [1, 1, 1], writeLayer: () => undefined };

/** llvmpipe compiles a shader anew for each side of a texture that is a power of two. */
const unlikePowerOfTwo = (side: number): number => (side > 1 && Number.isInteger(Math.log2(side)) ? side + 1 : side);

/** What a batch has on the device, laid out as `shaders/fan.wgsl` says. The next batch overwrites them. */
export type FanBuffers = Readonly<Record<'scene' | 'launches' | 'ends' | 'paths' | 'picks', GPUBuffer>>;

/** The compute pass that traces a fan. It keeps pipelines, textures and buffers across calls. */
export class FanPass {
  readonly buffers: KeptBuffers;
  private readonly device: GPUDevice;
  private readonly pipelines = new Map<string, GPUComputePipeline>();
  /** By the density's texels, which media that differ only in their transmitter share. */
  private readonly textures = new Recent<Texels, GPUTexture[]>(2, (textures) => {
    for (const texture of textures) texture.destroy();
  });

  constructor(device: GPUDevice) {
    this.device = device;
    this.buffers = new KeptBuffers(device);
  }

  /** Submit the pass before the next call. */
  trace(pass: GPUComputePassEncoder, baked: BakedMedium, batch: Batch): FanBuffers {
    const { buffers } = this;
    const rays = Math.max(batch.launches.rays, 1);
    const fan = {
      scene: buffers.filled('fan scene', packScene(baked, batch)),
      launches: buffers.filled('fan launches', batch.launches.records, BUFFER.storage),
      ends: buffers.get('fan ends', END_FLOATS * rays * endsPerRay(batch)),
      paths: buffers.get('fan paths', POINT_FLOATS * Math.max(rays * (batch.path?.points ?? 0), 1)),
      picks: buffers.get('fan picks', 1 + rays),
    };
    this.dispatch(pass, baked, batch, fan);
    return fan;
  }

  /** Traces the rays in `picks` again, with shorter steps. */
  retrace(pass: GPUComputePassEncoder, baked: BakedMedium, batch: Batch, fan: FanBuffers): void {
    const scene = this.buffers.filled('fan scene, retracing', packScene(baked, { ...batch, ...RETRACING }, true));
    this.dispatch(pass, baked, batch, { ...fan, scene });
  }

  private dispatch(pass: GPUComputePassEncoder, baked: BakedMedium, batch: Batch, fan: FanBuffers): void {
    const textures = this.textures.get(baked.density) ?? this.textures.set(baked.density, this.upload(baked));
    const views = textures.map((texture) => texture.createView());
    bind(this.device, pass, this.pipelineFor(baked, batch), [
      fan.scene,
      ...views,
      fan.launches,
      fan.ends,
      fan.paths,
      fan.picks,
    ]);
    pass.dispatchWorkgroups(1, Math.max(Math.ceil(batch.launches.rays / (WORKGROUP_SIZE * HANDS)), 1), HANDS);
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

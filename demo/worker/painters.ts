import { GpuPainter } from '../../src/api/live/gpu-painter.ts';
import type { Painter, Painting, Picture, Scene } from '../../src/api/live/scene.ts';
import { messageOf } from '../../src/api/parts/base.ts';
import { openDevice } from '../../src/platform/browser/device.ts';

/** A device that is lost this often before it finishes one frame is given up. */
const MAX_LOSSES = 3;

interface Opened {
  readonly painter: Painter;
  /** Why the device is of no more use. */
  fault?: string;
}

/** Paints on WebGPU, on a new device when one is lost, and without WebGPU where there is none that works. */
export class Painters implements Painter {
  /** Why WebGPU is not in use, once that is so. */
  withoutWebGpu: string | undefined;
  /** Hears of each lost device. */
  onLoss: () => void = () => undefined;
  private opened: Opened | undefined;

  async paint(scene: Scene, picture: Picture): Promise<Painting> {
    for (let losses = 0; ; losses++) {
      if (losses === MAX_LOSSES) this.withoutWebGpu = `WebGPU keeps failing here (${this.opened?.fault})`;
      if (this.opened === undefined || this.opened.fault !== undefined) this.opened = await this.open();
      const { opened } = this;
      const [result] = await Promise.allSettled([opened.painter.paint(scene, picture)]);
      // News of a loss may come a moment after the failure that it caused.
      if (result.status === 'rejected') await new Promise((resume) => setTimeout(resume, 50));
      if (opened.fault !== undefined) {
        if (result.status === 'fulfilled') result.value.bitmap.close();
      } else if (result.status === 'fulfilled') return result.value;
      else throw result.reason;
    }
  }

  private async open(): Promise<Opened> {
    if (this.withoutWebGpu === undefined) {
      try {
        return await this.openWebGpu();
      } catch (cause) {
        this.withoutWebGpu = messageOf(cause);
      }
    }
    return { painter: new (await import('./flat-painter.ts')).FlatPainter() };
  }

  private async openWebGpu(): Promise<Opened> {
    const found = await openDevice();
    const { device } = found;
    const opened: Opened = { painter: new GpuPainter(found) };
    device.addEventListener('uncapturederror', ({ error }) => {
      opened.fault ??= error.message.split('\n')[0];
      device.destroy();
    });
    void device.lost.then(({ message }) => {
      opened.fault ??= message || 'the device was lost';
      this.onLoss();
    });
    return opened;
  }
}

import type { Medium } from '../medium/medium.ts';
import { type BakedMedium, type BakeRequest, bakeMedium } from './bake/bake.ts';
import type { FanKernel } from './kernel.ts';

/** Bakes media for kernels, and keeps the last, so that a new frequency costs no new texture. */
export class Bakery {
  private last: { key: string; baked: BakedMedium } | undefined;

  async prepare(kernel: FanKernel, request: BakeRequest, withPaths: boolean): Promise<BakedMedium> {
    const { medium, ...rest } = request;
    const key = JSON.stringify([rest, kernel.limits]);
    if (this.last?.key !== key || !isSame(this.last.baked.medium, medium))
      this.last = { key, baked: bakeMedium(request, kernel.limits) };
    const { baked } = this.last;
    await kernel.prepare(baked, withPaths);
    return baked;
  }

  clear(): void {
    this.last = undefined;
  }
}

const isSame = (a: Medium, b: Medium): boolean =>
  a.earth === b.earth && a.density === b.density && a.field === b.field && a.collisions === b.collisions;

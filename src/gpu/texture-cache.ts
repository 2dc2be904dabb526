import type { Medium } from '../medium/medium.ts';
import { type BakedMedium, type BakeRequest, bakeMedium } from './bake/bake.ts';
import type { TextureLimits } from './kernel.ts';

/** Keeps the medium last baked, so that a new frequency costs no new texture. */
export class TextureCache {
  private last: { key: string; baked: BakedMedium } | undefined;

  bake(request: BakeRequest, limits: TextureLimits): BakedMedium {
    const { medium, ...rest } = request;
    const key = JSON.stringify([rest, limits]);
    if (this.last?.key !== key || !isSame(this.last.baked.medium, medium))
      this.last = { key, baked: bakeMedium(request, limits) };
    return this.last.baked;
  }

  clear(): void {
    this.last = undefined;
  }
}

const isSame = (a: Medium, b: Medium): boolean =>
  a.earth === b.earth && a.density === b.density && a.field === b.field && a.collisions === b.collisions;

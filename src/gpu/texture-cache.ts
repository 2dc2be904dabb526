import type { Medium } from '../medium/medium.ts';
import { type BakedMedium, type BakeRequest, bakeMedium } from './bake/bake.ts';
import type { TextureLimits } from './kernel.ts';

/** Keeps the medium last baked, so that a new frequency costs no new texture. */
export class TextureCache {
  private last: { key: string; baked: BakedMedium } | undefined;

  bake(request: BakeRequest, limits: TextureLimits): BakedMedium {
    const baked = this.kept(request, limits) ?? bakeMedium(request, limits);
    this.last = { key: keyOf(request, limits), baked };
    return baked;
  }

  kept(request: BakeRequest, limits: TextureLimits): BakedMedium | undefined {
    const { last } = this;
    return last?.key === keyOf(request, limits) && isSame(last.baked.medium, request.medium) ? last.baked : undefined;
  }

  clear(): void {
    this.last = undefined;
  }
}

const keyOf = ({ medium: _medium, ...rest }: BakeRequest, limits: TextureLimits): string =>
  JSON.stringify([rest, limits]);

const isSame = (a: Medium, b: Medium): boolean =>
  a.earth === b.earth && a.density === b.density && a.field === b.field && a.collisions === b.collisions;

import { clamp } from '../base/vector.ts';
import type { BakedMedium } from '../gpu/bake/bake.ts';
import type { Dispatched, FanKernel } from '../gpu/kernel.ts';
import type { Run } from './run.ts';

/** Hops in a dispatch. The first is safe on a slow device. The most fits every device's buffers, and `launch.wgsl`. */
const DISPATCH_HOPS = { least: 2 ** 13, first: 2 ** 16, most: 2 ** 19 } as const;
/**
 * A dispatch that is quicker than the first is doubled, as waits and calls would count. One slower than the second is
 * halved: Windows' watchdog allows 2 s, and some of a fan's rays cost five times as much as others.
 */
const DISPATCH_MS = { least: 30, most: 300 } as const;
/** One is read while the device runs the next, and has a third to go on with. */
const IN_FLIGHT = 3;

type Clocks = Pick<Run, 'kernelMs' | 'dispatches' | 'pacer'>;

export interface Share<Result> {
  readonly start: number;
  readonly count: number;
  readonly result: Result;
}

/** A kernel with a medium loaded. It sizes dispatches by the speed that it has seen, and keeps several in flight. */
export class Dispatcher {
  readonly kernel: FanKernel;
  readonly baked: BakedMedium;
  /** In a full dispatch. */
  hops: number = DISPATCH_HOPS.first;
  private readonly run: Clocks;

  constructor(run: Clocks, kernel: FanKernel, baked: BakedMedium) {
    this.run = run;
    this.kernel = kernel;
    this.baked = baked;
  }

  /** Sends items from `first` up to `end` in batches, and gives the results in order. Each is valid until the next. */
  async *each<Result extends Dispatched>(
    [first, end]: readonly [number, number],
    hopsPerItem: number,
    send: (start: number, count: number) => Promise<Result>,
  ): AsyncGenerator<Share<Result>> {
    const { run } = this;
    const flying: (Share<Promise<Result>> & { sendMs: number })[] = [];
    let [next, readingMs] = [first, 0];
    try {
      while (next < end || flying.length > 0) {
        while (next < end && flying.length < IN_FLIGHT) {
          const count = clamp(Math.floor(this.hops / hopsPerItem), 1, end - next);
          const sinceMs = performance.now();
          const result = send(next, count);
          // A failure is heard in its turn.
          result.catch(() => undefined);
          flying.push({ start: next, count, result, sendMs: performance.now() - sinceMs });
          next += count;
        }
        const { start, count, sendMs } = flying[0];
        const sinceMs = performance.now();
        const result = await flying[0].result;
        const doneMs = performance.now();
        // A software device traces within the call that submits.
        const heldUpMs = sendMs + doneMs - sinceMs;
        run.kernelMs += result.kernelMs ?? heldUpMs;
        run.dispatches++;
        // A device with no clock may have been at work for as long as the host was.
        this.resize(count * hopsPerItem, result.kernelMs ?? heldUpMs + readingMs);
        yield { start, count, result };
        result.release?.();
        flying.shift();
        await run.pacer.yieldIfDue();
        readingMs = performance.now() - doneMs;
      }
    } finally {
      for (const { result } of flying) result.then((left) => left.release?.()).catch(() => undefined);
    }
  }

  /** Sizes change by factors of two, so that buffers are seldom made anew. */
  private resize(hops: number, tookMs: number): void {
    const { least, most } = DISPATCH_HOPS;
    const size = 2 ** Math.round(Math.log2(hops));
    if (tookMs > DISPATCH_MS.most) this.hops = clamp(size / 2, least, this.hops);
    else if (tookMs < DISPATCH_MS.least) this.hops = clamp(2 * size, this.hops, most);
  }
}

/** A browser that answers within a screen's frame has no such latency. One wait may be slow by chance, so two are timed. */
const PROMPT_MS = 16;
const MEASURED_WAITS = 2;

/**
 * Keeps stale frames out of a device's queue. Firefox tells of finished work only every 100 ms (Mozilla bug 1870699), so a
 * frame is waited for only once it is older than such news could be.
 */
export class FramePacer {
  /** How long a wait takes when the device has nothing to do. */
  latencyMs = 0;
  readonly ready: Promise<void>;
  private readonly queue: GPUQueue;
  private readonly pending: { submittedMs: number; done: Promise<unknown> }[] = [];

  constructor(queue: GPUQueue) {
    this.queue = queue;
    this.ready = this.measure();
  }

  /** Call it after each frame's submit. */
  async wait(): Promise<void> {
    const nowMs = performance.now();
    // A lost device is heard of elsewhere.
    this.pending.push({ submittedMs: nowMs, done: this.queue.onSubmittedWorkDone().catch(() => undefined) });
    while (this.pending.length > 0 && this.pending[0].submittedMs <= nowMs - this.latencyMs)
      await this.pending.shift()?.done;
  }

  private async measure(): Promise<void> {
    let leastMs = Infinity;
    // The first wait starts anywhere in the browser's period, and is not counted.
    await this.queue.onSubmittedWorkDone();
    for (let wait = 0; wait < MEASURED_WAITS; wait++) {
      const startMs = performance.now();
      await this.queue.onSubmittedWorkDone();
      leastMs = Math.min(leastMs, performance.now() - startMs);
    }
    this.latencyMs = leastMs < PROMPT_MS ? 0 : leastMs;
  }
}

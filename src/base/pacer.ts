const SLICE_MS = 50;

/** Lets messages and signals be heard. A timer would leave the thread idle for a millisecond or more. */
export function nextTurn(): Promise<void> {
  return new Promise((resume) => {
    if (typeof setImmediate === 'function') return void setImmediate(resume);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => resume(port1.close());
    port2.postMessage(undefined);
  });
}

export interface WorkOptions {
  signal?: AbortSignal | undefined;
  /** Gets the share of the work that is done, 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** Lets long work on one thread hear an abort: it gives way to the event loop every few hundredths of a second. */
export class Pacer {
  private readonly signal: AbortSignal | undefined;
  private readonly onProgress: WorkOptions['onProgress'];
  private sinceMs = performance.now();

  constructor({ signal, onProgress }: WorkOptions = {}) {
    this.signal = signal;
    this.onProgress = onProgress;
  }

  get isDue(): boolean {
    return performance.now() - this.sinceMs > SLICE_MS;
  }

  /** Throws the signal's reason once it is aborted. Now and then it reports the share that is done. */
  async yieldIfDue(fraction?: number): Promise<void> {
    if (fraction !== undefined && (this.isDue || fraction === 1)) this.onProgress?.(fraction);
    if (this.isDue) {
      await nextTurn();
      this.sinceMs = performance.now();
    }
    this.signal?.throwIfAborted();
  }
}

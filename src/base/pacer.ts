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

/** Lets long work on one thread hear an abort: it gives way to the event loop every few hundredths of a second. */
export class Pacer {
  private readonly signal: AbortSignal | undefined;
  private sinceMs = performance.now();

  constructor(signal: AbortSignal | undefined) {
    this.signal = signal;
  }

  get isDue(): boolean {
    return performance.now() - this.sinceMs > SLICE_MS;
  }

  /** Throws the signal's reason once it is aborted. */
  async yieldIfDue(): Promise<void> {
    if (this.isDue) {
      await nextTurn();
      this.sinceMs = performance.now();
    }
    this.signal?.throwIfAborted();
  }
}

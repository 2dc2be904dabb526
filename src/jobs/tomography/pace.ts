import { Pacer } from '../../base/pacer.ts';

export interface WorkOptions {
  signal?: AbortSignal;
  /** Gets the share of the work that is done, 0 to 1. */
  onProgress?: (fraction: number) => void;
}

export type Pace = (fraction: number) => Promise<void>;

/** To await between pieces of long work: now and then it reports progress and lets an abort be heard. */
export function pacer({ signal, onProgress }: WorkOptions): Pace {
  const clock = new Pacer(signal);
  return (fraction: number): Promise<void> => {
    if (clock.isDue || fraction === 1) onProgress?.(fraction);
    return clock.yieldIfDue();
  };
}

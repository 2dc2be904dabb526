import { KernelError, messageOf } from '../base/errors.ts';
import type { Warn } from '../base/host.ts';
import type { BackendName } from '../base/results.ts';
import type { FanKernel } from './kernel.ts';

export interface BackendReport {
  name: BackendName;
  works: boolean;
  adapter?: string;
  /** Why it does not work. */
  reason?: string;
}

type KernelName = FanKernel['name'];

/** How to start each kernel where the library runs. One that runs on the processor keeps to `threads`.
 * Each throws an error that says why it cannot start. */
export type KernelOpeners = Readonly<Record<KernelName, (threads: number) => Promise<FanKernel>>>;

export const CPU_ADAPTER = 'JavaScript, double precision';
const FASTEST_FIRST: readonly KernelName[] = ['webgpu', 'gpujs'];

/**
 * Opens kernels when first needed, keeps them, and chooses among them. The CPU would finish a small fan sooner, but `auto`
 * keeps to one back end, so that a ray's result does not depend on the size of its fan.
 */
export class Backends {
  private readonly openers: KernelOpeners;
  private readonly opened = new Map<KernelName, Promise<FanKernel>>();
  /** Why `auto` passes over a kernel that starts. */
  readonly distrusted = new Map<KernelName, string>();

  constructor(openers: KernelOpeners) {
    this.openers = openers;
  }

  /** Runs work on a back end, which is undefined for the CPU. Under `auto`, on the next where one fails. */
  async use<Result>(
    choice: BackendName | 'auto',
    threads: number,
    warn: Warn,
    work: (kernel: FanKernel | undefined) => Promise<Result>,
  ): Promise<Result> {
    const names = FASTEST_FIRST.filter((name) => choice === 'auto' || choice === name);
    for (const [rank, name] of names.entries()) {
      let kernel: FanKernel | undefined;
      try {
        const fault = choice === 'auto' && this.distrusted.get(name);
        if (fault) throw new KernelError(fault);
        kernel = await this.open(name, threads);
        if (kernel.isLost && this.opened.delete(name)) kernel = await this.open(name, threads);
        return await work(kernel);
      } catch (cause) {
        if (!(cause instanceof KernelError)) throw cause;
        // The next run asks for a new device.
        if (kernel && this.opened.delete(name)) kernel.close();
        if (choice !== 'auto') throw cause;
        warn(`${cause.message}; going on with ${names[rank + 1] ?? 'the CPU'}`);
      }
    }
    return work(undefined);
  }

  async report(threads: number): Promise<BackendReport[]> {
    const reports: BackendReport[] = [];
    for (const name of FASTEST_FIRST) {
      reports.push(
        await this.open(name, threads).then(
          ({ adapter }) => ({ name, works: true, adapter }),
          (cause) => ({ name, works: false, reason: messageOf(cause) }),
        ),
      );
    }
    return [...reports, { name: 'cpu', works: true, adapter: CPU_ADAPTER }];
  }

  async close(): Promise<void> {
    const kernels = await Promise.allSettled(this.opened.values());
    this.opened.clear();
    for (const kernel of kernels) if (kernel.status === 'fulfilled') kernel.value.close();
  }

  private open(name: KernelName, threads: number): Promise<FanKernel> {
    const opening =
      this.opened.get(name) ??
      this.openers[name](threads).catch((cause) => {
        throw new KernelError(`the ${name} back end does not work here: ${messageOf(cause)}`, { cause });
      });
    this.opened.set(name, opening);
    return opening;
  }
}

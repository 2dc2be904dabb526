import { proxy, type Remote, transfer, wrap } from 'comlink';
import type { Jobs } from './worker/jobs.ts';
import type { Stage } from './worker/stage.ts';
import type { Roles } from './worker/worker.ts';

/**
 * A job stops the one before it in its lane, so what can go on at the same time has a lane each.
 * The map has its own too, as WebAssembly would keep a file waiting for seconds.
 */
export type Lane = 'view' | 'map' | 'fit' | `day chart ${number}`;

/** The page's workers, each started when it is first needed. */
export class Workers {
  private readonly onFault: (message: string) => void;
  private readonly onWarning: (message: string) => void;
  private readonly started: Partial<Record<Lane, Promise<Remote<Jobs>>>> = {};

  constructor(onFault: (message: string) => void, onWarning: (message: string) => void) {
    this.onFault = onFault;
    this.onWarning = onWarning;
  }

  /** There is one section, so this is called once. */
  startStage(): Promise<Remote<Stage>> {
    return this.start().stage();
  }

  jobs(lane: Lane = 'view'): Promise<Remote<Jobs>> {
    this.started[lane] ??= this.start()
      .jobs()
      .then(async (jobs) => {
        await jobs.onWarning(proxy(this.onWarning));
        return jobs;
      });
    return this.started[lane];
  }

  cancelJobs(lane: Lane): void {
    void this.started[lane]?.then((jobs) => jobs.cancel());
  }

  private start(): Remote<Roles> {
    const worker = new Worker(new URL('./worker/worker.ts', import.meta.url), { type: 'module' });
    worker.addEventListener('error', ({ message }) =>
      this.onFault(
        `A part of the page could not run${message ? ` (${message})` : ''}. Reload it; the address holds your work.`,
      ),
    );
    worker.addEventListener('message', ({ data }) => {
      if (data instanceof MessagePort) void this.start().thread(transfer(data, [data]));
    });
    return wrap<Roles>(worker);
  }
}

import { proxy, type Remote, wrap } from 'comlink';
import type { Jobs } from './worker/jobs.ts';
import type { Stage } from './worker/stage.ts';
import type { Roles } from './worker/worker.ts';

/** The page's workers, each started when it is first needed. */
export class Workers {
  private readonly onFault: (message: string) => void;
  private readonly onWarning: (message: string) => void;
  private started: Promise<Remote<Jobs>> | undefined;

  constructor(onFault: (message: string) => void, onWarning: (message: string) => void) {
    this.onFault = onFault;
    this.onWarning = onWarning;
  }

  /** There is one section, so this is called once. */
  startStage(): Promise<Remote<Stage>> {
    return this.start().stage();
  }

  jobs(): Promise<Remote<Jobs>> {
    this.started ??= this.start()
      .jobs()
      .then(async (jobs) => {
        await jobs.onWarning(proxy(this.onWarning));
        return jobs;
      });
    return this.started;
  }

  cancelJobs(): void {
    void this.started?.then((jobs) => jobs.cancel());
  }

  private start(): Remote<Roles> {
    const worker = new Worker(new URL('./worker/worker.ts', import.meta.url), { type: 'module' });
    worker.addEventListener('error', ({ message }) =>
      this.onFault(
        `A part of the page could not run${message ? ` (${message})` : ''}. Reload it; the address holds your work.`,
      ),
    );
    return wrap<Roles>(worker);
  }
}

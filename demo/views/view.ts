import type { Section } from '../section/section.ts';
import type { Source, Store } from '../state/state.ts';
import type { Notices } from '../ui/notices.ts';
import type { Lane, Workers } from '../workers.ts';

export interface Page {
  readonly store: Store;
  readonly workers: Workers;
  readonly notices: Notices;
  readonly section: Section;
}

export interface View {
  /** Puts the view in its place on the page. */
  mount(parent: HTMLElement): void;
  /** Brings it up to the store's state. Settles when there is something new to see, which sets the pace of Play. */
  update(): Promise<void>;
  /** Another view takes its place. */
  leave(): void;
  /** What can be saved; the Save menu offers only those that a view has. */
  csv?(): Promise<Blob>;
  svg?(): Promise<string>;
  /** SVG to make the PNG from, where that is not `svg`. */
  snapshot?(): Promise<string>;
}

/** A slider that rests this long starts a job. */
const REST_MS = 120;

/** A view's long job in the workers. A new input cancels the job of the last one. */
export class Job<Input = Source> {
  private readonly page: Page;
  private readonly run: (input: Input, isStale: () => boolean) => Promise<void>;
  private readonly lanes: readonly Lane[];
  private key = '';
  private turn = 0;
  private isRunning = false;
  private isDone = false;
  private settled: Promise<void> = Promise.resolve();

  constructor(page: Page, run: Job<Input>['run'], lanes: readonly Lane[] = ['view']) {
    this.page = page;
    this.lanes = lanes;
    this.run = run;
  }

  /** `onChange` is called at once if this input is new. Settles when its job ends, or is cancelled. */
  start(input: Input, onChange: () => void): Promise<void> {
    const key = JSON.stringify(input);
    if (key === this.key) return this.settled;
    this.stop();
    this.key = key;
    this.isRunning = true;
    this.isDone = false;
    onChange();
    this.settled = this.work(input, this.turn);
    return this.settled;
  }

  /** Waits for the result of the latest input, which may change meanwhile. It throws if there is to be none. */
  async finish(): Promise<void> {
    for (let awaited: unknown; awaited !== this.settled; await awaited) awaited = this.settled;
    if (!this.isDone) throw new Error('There is no finished result to save.');
  }

  /** A finished job is remembered, so coming back to its view costs nothing. One that failed is tried again. */
  stop(): void {
    if (this.isDone) return;
    this.turn++;
    this.key = '';
    this.page.notices.fault(this);
    for (const lane of this.isRunning ? this.lanes : []) this.page.workers.cancelJobs(lane);
    this.isRunning = false;
  }

  private async work(input: Input, turn: number): Promise<void> {
    const isStale = (): boolean => turn !== this.turn;
    await new Promise((resume) => setTimeout(resume, REST_MS));
    if (isStale()) return;
    try {
      await this.run(input, isStale);
      if (!isStale()) this.isDone = true;
    } catch (cause) {
      if (!isStale()) this.page.notices.fault(this, cause);
    }
    if (!isStale()) this.isRunning = false;
  }
}

import { scenarioOfView } from '../state/scenarios.ts';
import type { Source, State } from '../state/state.ts';
import { type Margins, Sheet } from '../ui/sheet.ts';
import { snapshotOf } from '../ui/snapshot.ts';
import { showStatus } from '../ui/status.ts';
import type { Lane } from '../workers.ts';
import { Job, type Page, type View } from './view.ts';

/** A view of one sheet, which a large fan in a worker fills in. The sheet is stale until `run` has something to draw. */
export abstract class MapView implements View {
  protected readonly page: Page;
  protected readonly sheet: Sheet;
  protected readonly job: Job;
  private drawnLook = '';

  constructor(page: Page, label: string, margins?: Margins, lane: Lane = 'view') {
    this.page = page;
    this.sheet = new Sheet(label, ['axes', 'marks', 'pointed'], () => this.draw(), margins);
    this.job = new Job(page, (source, isStale) => this.run(source, isStale), [lane]);
  }

  mount(parent: HTMLElement): void {
    parent.append(this.sheet.element);
  }

  update(): Promise<void> {
    const look = JSON.stringify(this.look);
    const finished = this.job.start(this.source, () => {
      this.sheet.isStale = true;
      showStatus('Tracing…', 0);
    });
    if (look !== this.drawnLook) this.draw();
    this.drawnLook = look;
    if (!this.sheet.isStale) this.report();
    return finished;
  }

  leave(): void {
    this.job.stop();
  }

  async svg(): Promise<string> {
    await this.job.finish();
    return snapshotOf(this.page.store.state, [this.sheet]);
  }

  /** What changes the picture without a new job. */
  protected abstract get look(): unknown;
  protected abstract run(source: Source, isStale: () => boolean): Promise<void>;
  protected abstract draw(): void;
  /** Shows the status and the back end of what is drawn. */
  protected abstract report(): void;

  protected get source(): Source {
    const { state } = this.page.store;
    return { scenario: scenarioOfView(state), files: state.files };
  }

  protected openFan(frequencyMHz: number, also: Partial<State>): void {
    const rounded = Number(frequencyMHz.toFixed(3));
    this.page.store.set({ view: 'fan', frequencyMHz: rounded, fanCamera: undefined, linkHops: 1, ...also });
  }

  /** Shows a new result. */
  protected present(): void {
    this.sheet.isStale = false;
    this.draw();
    this.report();
  }
}

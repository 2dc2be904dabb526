import { themeOf } from '../../src/api/parts/plot.ts';
import { scenarioOfView } from '../state/scenarios.ts';
import type { Source } from '../state/state.ts';
import { Sheet } from '../ui/sheet.ts';
import { showStatus } from '../ui/status.ts';
import { Job, type Page, type View } from './view.ts';

/** A view of one sheet, which a large fan in a worker fills in from coarse to fine. */
export abstract class MapView implements View {
  protected readonly page: Page;
  protected readonly sheet: Sheet;
  private readonly job: Job;
  private look = '';

  constructor(page: Page, label: string) {
    this.page = page;
    this.sheet = new Sheet(label, ['axes', 'marks'], () => this.draw());
    this.job = new Job(page, (source, isStale) => this.run(source, isStale));
  }

  mount(parent: HTMLElement): void {
    parent.append(this.sheet.element);
    this.report();
  }

  update(): Promise<void> {
    const { theme, scanQuantity } = this.page.store.state;
    if (this.look !== theme + scanQuantity) this.draw();
    this.look = theme + scanQuantity;
    return this.job.start(this.source, () => showStatus('Tracing…', 0));
  }

  leave(): void {
    this.job.stop();
  }

  async csv(): Promise<Blob> {
    const { source } = this;
    return (await this.page.workers.jobs()).fanCsv(source);
  }

  async svg(): Promise<string> {
    const { theme, scenario } = this.page.store.state;
    return this.sheet.snapshot(themeOf(theme), scenario.title);
  }

  protected abstract run(source: Source, isStale: () => boolean): Promise<void>;
  protected abstract draw(): void;
  /** Shows the status and the back end of what is drawn. */
  protected abstract report(): void;

  private get source(): Source {
    const { state } = this.page.store;
    return { scenario: scenarioOfView(state), files: state.files };
  }
}

import { homeWork } from '../state/home.ts';
import { OPENING } from '../state/opening.ts';
import type { State, ViewName } from '../state/state.ts';
import { byId, h, setText } from '../ui/dom.ts';
import { FanView } from './fan-view.ts';
import type { Page, View } from './view.ts';

interface Entry {
  readonly label: string;
  readonly hint: string;
  create(page: Page): Promise<View>;
}

const VIEWS: Readonly<Record<ViewName, Entry>> = {
  fan: {
    label: 'Ray fan',
    hint: 'Radio waves leave Tx, and the ionosphere bends them back to the ground. Move a slider, drag Tx or Rx, or point at a ray.',
    create: async (page) => new FanView(page),
  },
  scan: {
    label: 'Scan',
    hint: 'A ray for each frequency and elevation. Those on the white line land at the receiver’s distance. Double-click to see a fan.',
    create: async (page) => new (await import('./scan-view.ts')).ScanView(page),
  },
  backscatter: {
    label: 'Backscatter',
    hint: 'What the ground returns to a radar at Tx. The leading edge is its shortest group path. Double-click to see a fan.',
    create: async (page) => new (await import('./backscatter-view.ts')).BackscatterView(page),
  },
  ionogram: {
    label: 'Ionogram',
    hint: 'Every ray that reaches the receiver, at each frequency. Click an echo to light its ray.',
    create: async (page) => new (await import('./ionogram-view.ts')).IonogramView(page),
  },
  coverage: {
    label: 'Coverage',
    hint: 'How strong the signal is wherever it lands. Click or tap a place for its numbers and its day, band by band.',
    create: async (page) => new (await import('./coverage/coverage-view.ts')).CoverageView(page),
  },
  benchmark: {
    label: 'Benchmark',
    hint: 'The same rays on each back end that works in this browser, with their errors against double precision.',
    create: async (page) => new (await import('./benchmark-view.ts')).BenchmarkView(page),
  },
};

/** The tabs, and the view that the state names. Each view's code is fetched when it is first shown. */
export class Views {
  /** Settles when the view has shown the latest state. */
  shown: Promise<void> = Promise.resolve();
  private readonly page: Page;
  private readonly created = new Map<ViewName, Promise<View>>();
  private readonly tabs = new Map<ViewName, HTMLButtonElement>();
  private mounted: { name: ViewName; view: View } | undefined;

  constructor(page: Page) {
    this.page = page;
    const names = Object.keys(VIEWS) as ViewName[];
    for (const [i, view] of names.entries()) {
      const tab = h(
        'button',
        { type: 'button', role: 'tab', id: `tab-${view}`, onclick: () => this.choose(view) },
        VIEWS[view].label,
      );
      tab.addEventListener('keydown', ({ key }) => {
        const way = { ArrowLeft: -1, ArrowRight: 1 }[key];
        const next = way && this.tabs.get(names[(i + way + names.length) % names.length]);
        if (!next) return;
        next.focus();
        next.click();
      });
      this.tabs.set(view, byId('tabs').appendChild(tab));
    }
  }

  start(): void {
    this.page.store.watch((state) => {
      this.shown = this.show(state).catch((cause) => this.page.notices.error('view', cause));
    });
  }

  current(): Promise<View> {
    const { view } = this.page.store.state;
    const created = this.created.get(view) ?? VIEWS[view].create(this.page);
    this.created.set(view, created);
    return created;
  }

  /** The opening's layer is made up, and nobody asks where it is heard. */
  private choose(view: ViewName): void {
    const { store } = this.page;
    const isOpening = JSON.stringify(store.state.scenario) === JSON.stringify(OPENING.scenario);
    if (view === 'coverage' && isOpening) store.open(homeWork(store.state.home));
    else store.set({ view });
  }

  private async show({ view: name }: State): Promise<void> {
    if (document.body.dataset.view !== name) this.label(name);
    const view = this.mounted?.name === name ? this.mounted.view : await this.current();
    if (this.page.store.state.view !== name) return;
    if (this.mounted?.name !== name) {
      this.mounted?.view.leave();
      this.mounted = { name, view };
      byId('view').replaceChildren();
      view.mount(byId('view'));
    }
    await view.update();
  }

  private label(name: ViewName): void {
    document.body.dataset.view = name;
    setText(byId('hint'), VIEWS[name].hint);
    byId('view').setAttribute('aria-labelledby', `tab-${name}`);
    for (const [each, tab] of this.tabs)
      Object.assign(tab, { ariaSelected: String(each === name), tabIndex: each === name ? 0 : -1 });
    // On a phone the tabs scroll.
    const { offsetLeft = 0, offsetWidth = 0 } = this.tabs.get(name) ?? {};
    byId('tabs').scrollLeft = offsetLeft + offsetWidth - byId('tabs').clientWidth;
  }
}

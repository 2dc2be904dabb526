import { Recent } from '../../src/base/recent.ts';
import { CAMERAS, hashOf } from '../state/link.ts';
import type { Cause, State } from '../state/state.ts';
import { byId } from '../ui/dom.ts';
import type { Page } from '../views/view.ts';
import type { Loader } from './loader.ts';
import { attempt } from './open.ts';

/** Browsers limit how often a page may rewrite its address. */
const REWRITE_MS = 400;
/** Changes by keys that follow each other this closely are undone together, as are all those of one drag. */
const GESTURE_MS = 1500;
/** As many as a browser keeps. Older steps, and those from before a reload, are read from their address. */
const KEPT_STEPS = 50;
/** A change of these alone is no step. */
const LOOKS = [...Object.keys(CAMERAS), 'theme', 'placing'];

/** What an entry of the browser's history holds besides its address. */
interface Step {
  readonly id: string;
  /** How many of the page's steps lie before it. */
  readonly depth: number;
  /** The parts of the state that no link shares. Its files are named by their stamps. */
  readonly own?: Pick<State, 'home' | 'text'> & { readonly stamps: readonly string[] };
}

const stepAt = (depth: number): Step => ({ id: String(Math.random()), depth });

/** Keeps the address and the browser's history in step with the state, so that Back undoes. */
class Address {
  private readonly page: Page;
  private readonly loader: Loader;
  /** With their files, which an address does not hold. */
  private readonly states = new Recent<string, State>(KEPT_STEPS);
  private readonly undo = byId<HTMLButtonElement>('undo');
  private step: Step = history.state ?? stepAt(0);
  private last: State;
  private gesture = { cause: 'history' as Cause, endsMs: 0, press: 0 };
  private pointer = { press: 0, isDown: false };
  private timer: number | undefined;
  private isReading = false;
  /** The address has work that is not open, as for want of a file. It is never written over. */
  private isUnopened = false;

  constructor(page: Page, loader: Loader) {
    [this.page, this.loader, this.last] = [page, loader, page.store.state];
    this.undo.addEventListener('click', () => history.back());
    addEventListener('popstate', ({ state }) => this.arrive(state ?? stepAt(this.step.depth + 1)));
    for (const type of ['pointerdown', 'pointerup', 'pointercancel'])
      addEventListener(
        type,
        () => {
          const isDown = type === 'pointerdown';
          this.pointer = { press: this.pointer.press + Number(isDown), isDown };
        },
        { capture: true },
      );
  }

  async read(): Promise<void> {
    const hash = location.hash.slice(1);
    const { text, stamps } = this.step.own ?? {};
    this.isUnopened = hash !== '';
    await attempt(this.page, async () => {
      this.isReading = true;
      try {
        if (hash) this.isUnopened = !(await this.loader.openLink(hash, text, stamps));
      } finally {
        this.isReading = false;
      }
    });
  }

  follow(state: State, cause: Cause): void {
    const changed = (Object.keys(state) as (keyof State)[]).filter((key) => state[key] !== this.last[key]);
    const isWork = cause !== 'history' && !this.isReading && changed.some((key) => !LOOKS.includes(key));
    if (isWork) {
      const { gesture, pointer } = this;
      const nowMs = performance.now();
      const isAlone = cause === 'opening' || changed.includes('view');
      const isSameGesture = gesture.press === pointer.press && (pointer.isDown || nowMs < gesture.endsMs);
      if (isAlone || cause !== gesture.cause || !(cause === 'play' || isSameGesture)) this.push(state);
      this.gesture = { cause: isAlone ? 'opening' : cause, endsMs: nowMs + GESTURE_MS, press: pointer.press };
    }
    this.last = state;
    if (this.isReading || !this.isUnopened) this.states.set(this.step.id, state);
    this.undo.disabled = this.step.depth === 0;
    this.timer ??= window.setTimeout(() => this.write(), REWRITE_MS);
  }

  /** Has the address hold what the page shows. */
  settle(): void {
    if (this.isUnopened) this.push(this.last);
    else this.write();
  }

  private entryOf(state: State): [Step, string, string] {
    const own = { home: state.home, text: state.text, stamps: state.files.map(({ stamp }) => stamp) };
    return [{ ...this.step, own }, '', `#${hashOf(state)}`];
  }

  private push(state: State): void {
    this.write();
    this.step = stepAt(this.step.depth + 1);
    this.isUnopened = false;
    history.pushState(...this.entryOf(state));
  }

  private write(): void {
    this.stopTimer();
    if (!this.isUnopened) history.replaceState(...this.entryOf(this.last));
  }

  private stopTimer(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private arrive(step: Step): void {
    const { store, notices } = this.page;
    this.stopTimer();
    this.step = step;
    this.gesture = { cause: 'history', endsMs: 0, press: 0 };
    this.undo.disabled = step.depth === 0;
    const kept = this.states.get(step.id);
    this.isUnopened = kept === undefined;
    if (kept === undefined) {
      if (step.own) store.set({ home: step.own.home }, 'history');
      return void this.read();
    }
    notices.clear('load');
    notices.clearNotes();
    store.set({ ...kept, theme: store.state.theme }, 'history');
  }
}

/** Opens the address's link, and from then on keeps the address and the state in step. */
export async function followAddress(page: Page, loader: Loader): Promise<void> {
  const { store, notices } = page;
  const address = new Address(page, loader);
  await address.read();
  store.watch((state, cause) => address.follow(state, cause));
  byId('share').addEventListener('click', async () => {
    address.settle();
    const caveat =
      store.state.files.length > 0 ? ' It names your files but does not hold them, so send those too.' : '';
    try {
      await navigator.clipboard.writeText(location.href);
      notices.note('share', `The link is copied.${caveat}`);
    } catch {
      notices.note('share', `The address bar holds the link; copy it from there.${caveat}`);
    }
  });
}

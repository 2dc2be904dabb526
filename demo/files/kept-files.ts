import { cumsum, sort } from 'd3-array';
import { clear, createStore, delMany, setMany, values } from 'idb-keyval';
import { messageOf } from '../../src/base/errors.ts';
import { bareName, type DroppedFile } from '../../src/platform/browser/host.ts';
import { filesNamed } from '../state/describe.ts';
import { byId, setText } from '../ui/dom.ts';
import type { Page } from '../views/view.ts';

/** Beyond these, the oldest files that the work does not use are forgotten. IRI's folder has 25. */
const MOST = { files: 200, bytes: 2 ** 30 } as const;

/** Keeps the files of the user's work in the browser's storage, by their stamps, so that a reload finds them. */
export class KeptFiles {
  private readonly page: Page;
  private readonly database = createStore('rayfan', 'files');
  /** Those that are kept, or that the user has had forgotten. */
  private readonly seen = new Set<string>();

  constructor(page: Page) {
    this.page = page;
    byId('forget').addEventListener('click', async () => {
      await clear(this.database);
      await this.list();
    });
    page.store.watch(({ files }) => {
      const fresh = files.filter(({ stamp }) => !this.seen.has(stamp));
      if (fresh.length > 0) void this.keep(fresh);
    });
    void this.list();
  }

  /** The newest first. A browser may let the page have no storage. */
  async all(): Promise<DroppedFile[]> {
    const kept = await Promise.resolve(this.database)
      .then(values<DroppedFile>)
      .catch(() => []);
    return sort(kept, ({ stamp }) => stamp).reverse();
  }

  private async keep(fresh: readonly DroppedFile[]): Promise<void> {
    const { store, notices } = this.page;
    for (const { stamp } of fresh) this.seen.add(stamp);
    try {
      await setMany(
        fresh.map((file) => [file.stamp, file]),
        this.database,
      );
      const kept = await this.all();
      const bytes = cumsum(kept, ({ blob }) => blob.size);
      const isUsed = (stamp: string): boolean => store.state.files.some((file) => file.stamp === stamp);
      await delMany(
        kept.flatMap(({ stamp }, i) => ((i < MOST.files && bytes[i] < MOST.bytes) || isUsed(stamp) ? [] : stamp)),
        this.database,
      );
    } catch (cause) {
      const names = filesNamed(fresh.map(({ name }) => name));
      notices.note('kept', `This browser cannot keep ${names} (${messageOf(cause)}), so a reload will ask again.`);
    }
    await this.list();
  }

  private async list(): Promise<void> {
    const names = new Map((await this.all()).map(({ name }) => [bareName(name), name]));
    byId('kept').hidden = names.size === 0;
    setText(byId('kept-names'), `This browser keeps ${filesNamed([...names.values()])} for your next visit.`);
  }
}

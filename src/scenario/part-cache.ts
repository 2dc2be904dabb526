import type { Host } from '../base/host.ts';
import { Recent } from '../base/recent.ts';
import type { LoadContext } from './context.ts';

interface Entry {
  readonly text: string;
  readonly value: unknown;
  /** The stamp of each file that went into the value. */
  readonly stamps: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
}

const KEPT_PARTS = 6;

/** Parts of a medium, kept for as long as the files that they came from stay the same. */
export class PartCache {
  private readonly entries = new Recent<string, Entry>(KEPT_PARTS);
  private readonly slots = new Map<string, Entry>();
  private readonly built = new Map<string, { parts: readonly unknown[]; text: string; whole: unknown }>();

  /**
   * `key` is all that the part depends on besides files. A kept part gives its warnings again. One with a `slot` replaces
   * only the last in that slot, so that many small parts do not push out the few large ones.
   */
  async get<Part>(
    key: unknown,
    context: LoadContext,
    load: (watched: LoadContext) => Promise<Part>,
    slot?: number,
  ): Promise<Part> {
    const { host, warn } = context;
    const text = JSON.stringify([key, host.iriCacheDir]);
    const [store, name] = slot === undefined ? [this.entries, text] : [this.slots, String(slot)];
    const kept = store.get(name);
    if (kept?.text === text && (await isCurrent(kept, host))) {
      for (const warning of kept.warnings) warn(warning);
      return kept.value as Part;
    }
    const stamps = new Map<string, string>();
    const warnings: string[] = [];
    // A part that is kept within this one asks only for its files' stamps, and this one then depends on those files too.
    const fileStamp = async (name: string): Promise<string> => {
      const stamp = await stampOf(host, name);
      stamps.set(name, stamp ?? '');
      return stamp ?? Promise.reject(new Error('no stamp'));
    };
    const readFile = async (name: string): Promise<Uint8Array> => {
      await fileStamp(name).catch(() => undefined);
      return host.readFile(name);
    };
    const value = await load({
      ...context,
      host: { readFile, fileStamp, ...(host.iriCacheDir !== undefined && { iriCacheDir: host.iriCacheDir }) },
      warn: (warning: string): void => {
        warnings.push(warning);
        warn(warning);
      },
    });
    store.set(name, { text, value, stamps, warnings });
    return value;
  }

  /** What was last built under a name, if it had these very parts and this key, so that its textures can be kept too. */
  whole<Whole>(name: string, parts: readonly unknown[], key: unknown, build: () => Whole): Whole {
    const text = JSON.stringify([key, parts.length]);
    const last = this.built.get(name);
    if (last?.text === text && last.parts.every((part, i) => part === parts[i])) return last.whole as Whole;
    const whole = build();
    this.built.set(name, { parts, text, whole });
    return whole;
  }

  clear(): void {
    this.built.clear();
    this.entries.clear();
    this.slots.clear();
  }
}

/** A missing file has no stamp, and reading it then says what is wrong. */
const stampOf = async (host: Host, name: string): Promise<string | undefined> =>
  host.fileStamp?.(name).catch(() => undefined);

async function isCurrent({ stamps }: Entry, host: Host): Promise<boolean> {
  for (const [name, stamp] of stamps) if ((await stampOf(host, name)) !== stamp) return false;
  return true;
}

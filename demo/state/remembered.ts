import type { Place } from '../../src/scenario/schema.ts';
import type { Store } from './state.ts';

type Key = 'theme' | 'home' | 'draft';

/** Runs with the browser's storage, if it lets the page have any. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/** With no text, it forgets. */
export const remember = (key: Key, text: string | undefined): void =>
  withStorage((storage) =>
    text === undefined ? storage.removeItem(`rayfan-${key}`) : storage.setItem(`rayfan-${key}`, text),
  );

export const remembered = (key: Key): string | undefined =>
  withStorage((storage) => storage.getItem(`rayfan-${key}`) ?? undefined);

export const rememberedHome = (): Place | undefined => withStorage(() => JSON.parse(remembered('home') ?? ''));

/** The home is part of the state, so that Undo takes it back here too. */
export function rememberHome(store: Store): void {
  let kept = store.state.home;
  store.watch(({ home }) => {
    if (home !== kept) remember('home', home && JSON.stringify(home));
    kept = home;
  });
}

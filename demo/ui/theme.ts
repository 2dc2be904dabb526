import type { ThemeName } from '../../src/api/parts/plot.ts';
import type { Store } from '../state/state.ts';

const KEY = 'rayfan-theme';
const SYSTEM_IS_DARK = matchMedia('(prefers-color-scheme: dark)');

/** Runs with the browser's storage, if it lets the page have any. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/** The user's last choice, or else the system's. */
export function preferredTheme(): ThemeName {
  const chosen = withStorage((storage) => storage.getItem(KEY));
  return chosen === 'dark' || (chosen !== 'light' && SYSTEM_IS_DARK.matches) ? 'dark' : 'light';
}

export function mountTheme(toggle: HTMLElement, store: Store): void {
  toggle.addEventListener('click', () => {
    const theme = store.state.theme === 'dark' ? 'light' : 'dark';
    withStorage((storage) => storage.setItem(KEY, theme));
    store.set({ theme });
  });
  SYSTEM_IS_DARK.addEventListener('change', () => store.set({ theme: preferredTheme() }));
  store.watch(({ theme }) => {
    if (document.documentElement.dataset.theme === theme) return;
    document.documentElement.dataset.theme = theme;
    toggle.ariaPressed = String(theme === 'dark');
  });
}

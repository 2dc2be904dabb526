import { followAddress } from './files/address.ts';
import { KeptFiles } from './files/kept-files.ts';
import { Loader } from './files/loader.ts';
import { mountOpen } from './files/open.ts';
import { mountSave } from './files/save.ts';
import { Section } from './section/section.ts';
import { OPENING } from './state/opening.ts';
import { rememberedHome, rememberHome } from './state/remembered.ts';
import { Store } from './state/state.ts';
import { byId } from './ui/dom.ts';
import { mountHeading } from './ui/heading.ts';
import { Notices } from './ui/notices.ts';
import { mountPanel } from './ui/panel.ts';
import { mountPlay } from './ui/play.ts';
import { mountTheme, preferredTheme } from './ui/theme.ts';
import type { Page } from './views/view.ts';
import { Views } from './views/views.ts';
import { Workers } from './workers.ts';

const store = new Store({
  ...OPENING,
  files: [],
  text: undefined,
  home: rememberedHome(),
  placing: 'rx',
  theme: preferredTheme(),
});
const notices = new Notices();
const workers = new Workers(
  (message) => notices.error('worker', message),
  (message) => notices.warn(message),
);
const page: Page = { store, notices, workers, section: new Section(store, notices, workers.startStage()) };
const keptFiles = new KeptFiles(page);
const loader = new Loader(page, keptFiles);
const views = new Views(page);

addEventListener('unhandledrejection', ({ reason }) => notices.error('page', reason));
rememberHome(store);
mountTheme(byId('theme'), store);
mountPanel(byId('controls'), store, async () =>
  (await workers.jobs()).terminals({ scenario: store.state.scenario, files: store.state.files }),
);
const pause = mountPlay(byId('play'), store, () => views.shown);
mountOpen(page, loader);
mountSave(page, () => views.current(), pause);
mountHeading(page, async () => (await import('./files/fit.ts')).fitEchoes(page, loader));
byId('help').addEventListener('click', () => {
  byId<HTMLDialogElement>('help-text').showModal();
  // The focus would go to the button at its end, and a small screen with it.
  byId('help-title').focus();
});
void followAddress(page, loader).then(() => views.start());

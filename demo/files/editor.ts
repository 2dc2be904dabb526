import type { Scenario } from '../../src/scenario/schema.ts';
import { remember, remembered } from '../state/remembered.ts';
import { type Settings, type State, settingsOf } from '../state/state.ts';
import { showForm } from '../ui/dialog.ts';
import { button, byId, h } from '../ui/dom.ts';
import type { Page } from '../views/view.ts';
import type { Loader } from './loader.ts';

const HELP =
  'JSON or YAML, as the command line reads it. Every key is open to you here: more layers, waves, antennas and files. ' +
  'Your comments stay in this text, but a link and a saved scenario do not have them.';

/** The page's settings outlast an edit, but for those that the text gives. A pasted fan brings all its own. */
function keptSettings(state: State, { elevationDeg, azimuthDeg, frequencyMHz }: Scenario): Partial<Settings> {
  if (elevationDeg !== undefined) return {};
  const { azimuthDeg: shownDeg, ...settings } = settingsOf(state);
  return {
    ...settings,
    ...(azimuthDeg === undefined && { azimuthDeg: shownDeg }),
    ...(typeof frequencyMHz === 'number' && frequencyMHz !== state.scenario.frequencyMHz && { frequencyMHz }),
    titleKind: 'own',
  };
}

/** The scenario as text. What was typed and not applied is there again the next time, even after a reload. */
export function mountEditor({ store, workers }: Page, loader: Loader): void {
  let draft = remembered('draft');
  const keepDraft = (text: string | undefined): void => {
    draft = text;
    remember('draft', text);
  };
  byId('edit').addEventListener('click', async () => {
    const { state } = store;
    const current =
      state.text === undefined
        ? JSON.stringify(state.scenario, null, 2)
        : await (await workers.jobs()).rewrite(state.text, state.scenario);
    const area = h('textarea', { value: draft ?? current, rows: 20, spellcheck: false, ariaLabel: 'Scenario' });
    area.addEventListener('input', () => keepDraft(area.value === current ? undefined : area.value));
    const revert = (): void => {
      area.value = current;
      kept.hidden = true;
      keepDraft(undefined);
    };
    const kept = h(
      'p',
      { hidden: draft === undefined },
      'This is what you typed and did not apply. ',
      button('Start again from what is shown', revert, { className: 'quiet' }),
    );
    let hasTried = false;
    const apply = async (): Promise<void> => {
      const text = area.value;
      const scenario = await loader.parse(text, 'scenario');
      // A preset's title does not outlast a change, unless the user has written another.
      if (state.titleKind === 'page' && scenario.title === state.scenario.title) delete scenario.title;
      hasTried = true;
      if (!(await loader.openScenario(scenario, { ...keptSettings(state, scenario), text })))
        throw new Error('Nothing is applied, since the question about the file has no answer.');
    };
    area.setSelectionRange(0, 0);
    const isApplied = await showForm('Edit the scenario', [h('p', {}, HELP), kept, area], 'Apply', apply);
    // A file that was dropped meanwhile may have let it apply.
    if (isApplied || store.state.text === area.value) keepDraft(undefined);
    if (hasTried) loader.stopWaiting();
  });
}

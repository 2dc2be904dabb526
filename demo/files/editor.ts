import { type Store, settingsOf } from '../state/state.ts';
import { showForm } from '../ui/dialog.ts';
import { button, byId, h } from '../ui/dom.ts';
import type { Loader } from './loader.ts';

const HELP =
  'JSON or YAML, as the command line reads it. Every key is open to you here: more layers, waves, antennas and files.';

/** The scenario as text. What was typed and not applied is there again the next time. */
export function mountEditor(store: Store, loader: Loader): void {
  let draft: string | undefined;
  byId('edit').addEventListener('click', async () => {
    const { state } = store;
    const current = JSON.stringify(state.scenario, null, 2);
    const area = h('textarea', { value: draft ?? current, rows: 20, spellcheck: false, ariaLabel: 'Scenario' });
    const revert = (): void => {
      area.value = current;
      kept.hidden = true;
    };
    const kept = h(
      'p',
      { hidden: draft === undefined },
      'This is what you typed and did not apply. ',
      button('Start again from what is shown', revert, { className: 'quiet' }),
    );
    const apply = async (): Promise<void> => {
      const scenario = await loader.parse(area.value, 'scenario');
      // A preset's title does not outlast a change, unless the user has written another.
      if (state.titleKind === 'page' && scenario.title === state.scenario.title) delete scenario.title;
      // A pasted fan brings launches of its own.
      await loader.openScenario(
        scenario,
        scenario.elevationDeg === undefined ? { ...settingsOf(state), titleKind: 'own' } : {},
      );
    };
    area.setSelectionRange(0, 0);
    const isApplied = await showForm('Edit the scenario', [h('p', {}, HELP), kept, area], 'Apply', apply);
    draft = isApplied || area.value === current ? undefined : area.value;
  });
}

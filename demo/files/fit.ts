import { proxy } from 'comlink';
import { describeValue } from '../../src/base/error-text.ts';
import type { FitResult } from '../../src/jobs/fit/result.ts';
import type { FitSpec, Scenario } from '../../src/scenario/schema.ts';
import { layersOf } from '../state/scenarios.ts';
import { settingsOf } from '../state/state.ts';
import { showForm } from '../ui/dialog.ts';
import { h } from '../ui/dom.ts';
import { type FreeNumber, freeNumbers } from '../ui/medium-controls.ts';
import { plainWords } from '../ui/plain-words.ts';
import type { Page } from '../views/view.ts';
import type { Loader } from './loader.ts';

/** The first guess where the ionosphere has no number to fit, as a file has none. */
const USUAL_LAYER = { model: 'chapman', foMHz: 6, hmKm: 280, scaleKm: 50 } as const;
const DELAY: FreeNumber = { name: 'fit.delayMs', label: 'An unknown constant delay', unit: 'ms', isUsual: false };
const PEAKS: Readonly<Record<string, string>> = {
  foF2MHz: 'foF2 (MHz)',
  hmF2Km: 'hmF2 (km)',
  foF1MHz: 'foF1 (MHz)',
  foEMHz: 'foE (MHz)',
  hmEKm: 'hmE (km)',
  valleyKm: 'Width of the valley (km)',
};

const labelOf = ({ label, unit }: FreeNumber): string => (unit ? `${label} (${unit})` : label);
const choice = (input: HTMLInputElement, text: string): HTMLElement => h('label', { className: 'choice' }, input, text);

/** The form's fields, and what they choose. */
function choices(scenario: Scenario, numbers: readonly FreeNumber[]): { fields: Node[]; free(): FitSpec['free'] } {
  const given = scenario.fit?.free;
  const named = Array.isArray(given) ? given.map((entry) => (typeof entry === 'string' ? { name: entry } : entry)) : [];
  const canBeProfile = scenario.rx === undefined;
  const [profile, some] = [0, 1].map(() => h('input', { type: 'radio', name: 'free' }));
  (canBeProfile && named.length === 0 ? profile : some).checked = true;
  const ownOf = ({ name }: FreeNumber): (typeof named)[number] | undefined =>
    named.find((entry) => entry.name === name);
  const boxes = numbers.map((number) =>
    h('input', {
      type: 'checkbox',
      checked: named.length > 0 ? ownOf(number) !== undefined : number.isUsual,
      onchange: () => some.click(),
    }),
  );
  const list = h('div', { className: 'choices' }, ...boxes.map((box, i) => choice(box, labelOf(numbers[i]))));
  const kinds = [choice(profile, 'The whole profile, of no assumed shape'), choice(some, 'These numbers:')];
  return {
    fields: canBeProfile
      ? [...kinds, list]
      : [h('p', {}, 'Choose the numbers to fit. Their present values are the first guess.'), list],
    free(): FitSpec['free'] {
      if (profile.checked) return 'profile';
      const free = numbers.filter((_, i) => boxes[i].checked).map((number) => ownOf(number) ?? number.name);
      if (free.length === 0) throw new Error('Choose at least one number.');
      return free;
    },
  };
}

function parameterTable({ parameters }: FitResult, numbers: readonly FreeNumber[]): HTMLElement {
  const rows = parameters.flatMap(({ name, value, sigma }) => {
    const number = numbers.find((each) => each.name === name);
    return [
      h('dt', {}, number ? labelOf(number) : (PEAKS[name] ?? plainWords(name))),
      h('dd', {}, describeValue({ value, sigma })),
    ];
  });
  return h('dl', { className: 'parameters' }, ...rows);
}

/** Asks what to fit to the measured echoes, fits it, and offers the result in place of the ionosphere. */
export async function fitEchoes({ store, workers }: Page, loader: Loader): Promise<void> {
  const { state } = store;
  const { title, ...scenario } = state.scenario;
  const { fit } = scenario;
  if (fit === undefined) return;
  if (freeNumbers(scenario).length === 0) scenario.density = USUAL_LAYER;
  const numbers = [...freeNumbers(scenario), DELAY];
  const { fields, free } = choices(scenario, numbers);
  const shape = layersOf(scenario)[0] === USUAL_LAYER ? ' The numbers are those of a Chapman layer.' : '';
  const progress = h('progress', { hidden: true, ariaLabel: 'Progress of the fit' });
  const jobs = await workers.jobs('fit');
  let found: Awaited<ReturnType<typeof jobs.fit>>;
  const run = async (): Promise<void> => {
    const source = { scenario: { ...scenario, fit: { ...fit, free: free(), each: false } }, files: state.files };
    progress.hidden = false;
    const tell = proxy(({ fraction }: { fraction: number }) => void Object.assign(progress, { value: fraction }));
    found = await jobs
      .fit(source, { theme: state.theme }, tell)
      .finally(() => Object.assign(progress, { hidden: true }));
  };
  const intro = h('p', {}, `Finds the ionosphere whose echoes match those in ${fit.file}.${shape}`);
  if (!(await showForm('Fit the ionosphere', [intro, ...fields, progress], 'Fit', run))) workers.cancelJobs('fit');
  if (found === undefined) return;

  const { result, svg, warnings } = found;
  const src = URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }));
  const body = [
    h(
      'div',
      { className: 'fitted' },
      h('img', { src, alt: 'The measured echoes over the fit, its residuals and its profile' }),
      h(
        'div',
        {},
        parameterTable(result, numbers),
        ...warnings.map((warning) => h('p', { className: 'caution' }, plainWords(warning))),
        h('a', { href: src, download: 'rayfan-fit.svg' }, 'Save the figure'),
      ),
    ),
  ];
  const isOwn = title !== undefined && state.titleKind !== 'page';
  await showForm('The fit', body, 'Use this ionosphere', () =>
    loader.openScenario(
      { ...result.fitted, title: isOwn ? title : `Fitted to ${fit.file}`.slice(0, 500), fit: result.scenario.fit },
      { ...settingsOf(state), text: state.text, view: 'ionogram', titleKind: isOwn ? 'changed' : 'page' },
    ),
  );
  URL.revokeObjectURL(src);
}

import { InputError } from '../../src/api/parts/base.ts';
import { checkLimit } from '../../src/api/parts/formats.ts';
import type { GridSpec, Scenario } from '../../src/api/parts/scenario.ts';
import { bareName, type DroppedFile } from '../../src/platform/browser/host.ts';
import { readHash } from '../state/link.ts';
import { OPENING } from '../state/opening.ts';
import type { Settings, Source } from '../state/state.ts';
import { layersOf } from '../ui/medium-controls.ts';
import type { Page } from '../views/view.ts';
import type { GridSurvey } from '../worker/survey-grid.ts';
import { ask } from './ask.ts';
import { placeOnGrid } from './place-on-grid.ts';

const IRI_FILE = /^((ccir|ursi)\d\d\.asc|ig_rz\.dat)$/;

/** The names of the files that a scenario reads, IRI's aside. */
function filesOf(scenario: Scenario): string[] {
  const grids = layersOf(scenario).flatMap((layer) => (layer.model === 'grid' ? layer.file : []));
  const { field } = scenario;
  return [...grids, ...(field?.model === 'igrf' && field.coefficients ? [field.coefficients] : [])];
}

async function isScenario({ name, blob }: DroppedFile): Promise<boolean> {
  if (/\.(jsonc?|json5|ya?ml)$/i.test(name)) return true;
  // Without the zeros, UTF-16 reads well enough.
  const head = (await blob.slice(0, 20_000).text()).replaceAll('\0', '');
  return /^[^\n]{0,8}\{\s*"|\bdensity["']?\s*:[\s[{-]+["']?model["']?\s*:/.test(head);
}

let stamps = 0;

/** A copy, because a browser refuses to read a file that has changed on the disk since it was dropped. */
async function keep(file: File): Promise<DroppedFile> {
  checkLimit(file.name, 'fileBytes', file.size);
  const bytes = await file.arrayBuffer().catch(() => {
    throw new InputError(`${file.name}: it cannot be read; if it is a folder, drop the files in it`);
  });
  return { name: file.name, blob: new Blob([bytes]), stamp: String(++stamps) };
}

/** Brings scenarios, links and files into the page. Each method throws on a fault, and has then changed nothing. */
export class Loader {
  private readonly page: Page;
  /** A scenario that failed for want of files, and those that have come for it so far. */
  private waiting: (Source & { settings: Partial<Settings> }) | undefined;

  constructor(page: Page) {
    this.page = page;
  }

  /** `settings` are kept; the rest are chosen to suit the scenario. */
  async openText(text: string, name: string, settings: Partial<Settings> = {}): Promise<void> {
    const scenario = await (await this.page.workers.jobs()).parse(text, name);
    await this.open({ scenario, files: this.page.store.state.files }, settings);
  }

  openLink(hash: string): Promise<void> {
    const { settings, scenarioText } = readHash(hash);
    return this.openText(scenarioText, "The link's scenario", settings);
  }

  async openFiles(picked: readonly File[]): Promise<void> {
    const { store, workers } = this.page;
    const dropped = await Promise.all(picked.map(keep));
    const marks = await Promise.all(dropped.map(isScenario));
    const [scenarios, data] = [true, false].map((wanted) => dropped.filter((_, i) => marks[i] === wanted));
    const names = data.map(({ name }) => bareName(name));
    const held = this.waiting?.files ?? store.state.files;
    const files = [...held.filter(({ name }) => !names.includes(bareName(name))), ...data];
    const brings = (scenario: Scenario): boolean =>
      filesOf(scenario).some((name) => names.includes(bareName(name))) ||
      (layersOf(scenario).some(({ model }) => model === 'iri') && names.some((name) => IRI_FILE.test(name)));

    if (scenarios.length > 1)
      throw new InputError(`Open one scenario at a time, not ${scenarios.map(({ name }) => name).join(' and ')}.`);
    if (scenarios.length === 1) {
      const [{ name, blob }] = scenarios;
      const scenario = await (await workers.jobs()).parse(new Uint8Array(await blob.arrayBuffer()), name);
      return this.open({ scenario: { title: name.slice(0, 500), ...scenario }, files }, {});
    }
    if (this.waiting && brings(this.waiting.scenario))
      return this.open({ ...this.waiting, files }, this.waiting.settings);
    const { scenario, files: _files, theme: _theme, ...settings } = store.state;
    const grids = data.filter(({ name }) => !IRI_FILE.test(bareName(name)));
    if (grids.length > 0 && brings(scenario)) return this.open({ scenario, files }, settings);
    if (grids.length > 1)
      throw new InputError(
        `Drop one density file, or a scenario with its files, not ${grids.length} files by themselves.`,
      );
    if (grids.length === 1) return this.openGrid(grids[0].name, files);
    const iri = {
      title: 'The International Reference Ionosphere',
      density: { model: 'iri' },
      time: scenario.time ?? OPENING.scenario.time,
    } as const;
    return this.open(
      { scenario: { ...scenario, ...iri }, files },
      { ...settings, fanCamera: undefined, linkCamera: undefined },
    );
  }

  /** A density file by itself takes the place of the current ionosphere, waves and all. */
  private async openGrid(file: string, files: readonly DroppedFile[]): Promise<void> {
    const { state } = this.page.store;
    const spec: GridSpec = { model: 'grid', file };
    const { disturbances: _waves, frequencyMHz: _sweep, ...rest } = state.scenario;
    const scenario: Scenario = { ...rest, title: file.slice(0, 500), density: spec };
    const survey = await this.survey({ scenario, files }, spec);
    if (survey === undefined) return;
    const jobs = await this.page.workers.jobs();
    const terminals = await jobs.terminals({ scenario: state.scenario, files: state.files });
    const placed = placeOnGrid(scenario, spec, survey, terminals, state.azimuthDeg);
    const { work } = await jobs.adopt({ scenario, files });
    const azimuthDeg = scenario.rx ? work.azimuthDeg : (survey.track?.bearingDeg ?? state.azimuthDeg);
    this.waiting = undefined;
    const view = state.view === 'benchmark' ? 'fan' : state.view;
    this.page.store.set({
      ...work,
      files,
      view,
      rays: state.rays,
      azimuthDeg: spec.origin ? state.azimuthDeg : (azimuthDeg + 360) % 360,
    });
    this.page.notices.note('loaded', `${survey.summary} ${placed}`);
  }

  /** Asks until the file is understood, and writes the answers into the scenario. Undefined if the user gave up. */
  private async survey(source: Source, spec: GridSpec): Promise<GridSurvey | undefined> {
    const jobs = await this.page.workers.jobs();
    let found = await jobs.surveyGrid(source, spec);
    while ('missing' in found) {
      const { missing } = found;
      const check = async (): Promise<void> => {
        const next = await jobs.surveyGrid(source, spec);
        if ('missing' in next && next.missing === missing) throw new Error(next.message);
        found = next;
      };
      if (!(await ask(found, source.scenario, spec, check))) return undefined;
    }
    return found;
  }

  private async open(given: Source, settings: Partial<Settings>): Promise<void> {
    const { store, workers, notices } = this.page;
    const source = { scenario: structuredClone(given.scenario), files: given.files };
    const { scenario, files } = source;
    this.waiting = { ...source, settings };
    const lacking = filesOf(scenario).filter((name) => !files.some((file) => bareName(file.name) === bareName(name)));
    if (lacking.length > 0)
      throw new InputError(
        `The scenario needs ${lacking.join(' and ')}. Drop ${lacking.length > 1 ? 'them' : 'it'} on the page.`,
      );
    for (const layer of layersOf(scenario)) if (layer.model === 'grid' && !(await this.survey(source, layer))) return;
    const { work, remarks } = await (await workers.jobs()).adopt(source);
    this.waiting = undefined;
    store.set({ ...work, ...settings, files });
    if (remarks.length > 0) notices.note('loaded', remarks.join(' '));
  }
}

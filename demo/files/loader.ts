import { InputError } from '../../src/base/errors.ts';
import { bareName, type DroppedFile } from '../../src/platform/browser/host.ts';
import { pathsIn } from '../../src/scenario/path-keys.ts';
import type { GridSpec, Scenario } from '../../src/scenario/schema.ts';
import { readHash } from '../state/link.ts';
import { OPENING } from '../state/opening.ts';
import { layersOf, setTime } from '../state/scenarios.ts';
import { REFIT, type Settings, type Source, settingsOf } from '../state/state.ts';
import type { Page } from '../views/view.ts';
import type { GridSurvey, Question, Survey } from '../worker/survey-file.ts';
import { ask } from './ask.ts';
import { isIriFile, sortFiles } from './dropped.ts';
import { placeOnGrid } from './place-on-grid.ts';

/** The names of the files that a scenario reads, IRI's aside. */
const filesOf = ({ tomography: _phases, links: _links, ...scenario }: Scenario): string[] => pathsIn(scenario, false);

/** A file's own moment replaces the page's. A sounding is traced where it was made, straight up, in the field there. */
function takeSetting(scenario: Scenario, { place, timeMs, hasEchoes }: Survey, file: string): string {
  if (timeMs !== undefined) setTime(scenario, timeMs);
  if (hasEchoes) scenario.fit = { file, free: 'profile' };
  if (place === undefined) return timeMs === undefined ? '' : "The time is now the file's.";
  scenario.tx = place;
  for (const key of ['rx', 'hops', 'modes'] as const) delete scenario[key];
  if (timeMs === undefined) return 'It is sounded straight up, at its own place.';
  delete scenario.field;
  return 'It is sounded straight up, at its own place and time.';
}

/** Brings scenarios, links and files into the page. Each method throws on a fault, and has then changed nothing. */
export class Loader {
  private readonly page: Page;
  /** A scenario that failed for want of files, and those that have come for it so far. */
  private waiting: (Source & { settings: Partial<Settings> }) | undefined;

  constructor(page: Page) {
    this.page = page;
  }

  async parse(text: Uint8Array | string, name: string): Promise<Scenario> {
    return (await this.page.workers.jobs()).parse(text, name);
  }

  /** `settings` are kept; the rest are chosen to suit the scenario. */
  openScenario(scenario: Scenario, settings: Partial<Settings>): Promise<void> {
    return this.open({ scenario, files: this.page.store.state.files }, settings);
  }

  async openLink(hash: string): Promise<void> {
    const { settings, scenarioText } = readHash(hash);
    return this.openScenario(await this.parse(scenarioText, "The link's scenario"), settings);
  }

  async openFiles(picked: readonly File[]): Promise<void> {
    const { store } = this.page;
    const { scenarios, data } = await sortFiles(picked);
    const names = data.map(({ name }) => bareName(name));
    const held = this.waiting?.files ?? store.state.files;
    const files = [...held.filter(({ name }) => !names.includes(bareName(name))), ...data];
    const bringsNamed = (scenario: Scenario): boolean =>
      filesOf(scenario).some((name) => names.includes(bareName(name)));
    const bringsIri = data.some(isIriFile);

    if (scenarios.length > 1)
      throw new InputError(`Open one scenario at a time, not ${scenarios.map(({ name }) => name).join(' and ')}.`);
    if (scenarios.length === 1) {
      const [{ name, blob }] = scenarios;
      const scenario = await this.parse(new Uint8Array(await blob.arrayBuffer()), name);
      return this.open({ scenario: { title: name.slice(0, 500), ...scenario }, files }, {});
    }
    const { waiting } = this;
    const usesMaps = (scenario: Scenario): boolean => layersOf(scenario).some(({ model }) => /iri|nequick/.test(model));
    if (waiting && (bringsNamed(waiting.scenario) || (bringsIri && usesMaps(waiting.scenario))))
      return this.open({ ...waiting, files }, waiting.settings);
    const { scenario } = store.state;
    if (bringsNamed(scenario)) return this.open({ scenario, files }, settingsOf(store.state));
    if (bringsIri)
      return this.openIri(
        files,
        data.filter((file) => !isIriFile(file)),
      );
    if (data.length > 1)
      throw new InputError(
        `Drop one file of data, or a scenario with its files, not ${data.length} files by themselves.`,
      );
    return this.openData(data[0].name, files);
  }

  /** The rest of IRI's folder, as its program and its other tables, is of no use here. */
  private async openIri(files: readonly DroppedFile[], others: readonly DroppedFile[]): Promise<void> {
    const { store, notices } = this.page;
    const { title: _title, disturbances: _waves, ...rest } = store.state.scenario;
    const scenario: Scenario = { time: OPENING.scenario.time, ...rest, density: { model: 'iri' } };
    const used = files.filter((file) => !others.includes(file));
    await this.open({ scenario, files: used }, { ...settingsOf(store.state), ...REFIT });
    const named = others.length > 3 ? `${others.length} other files` : others.map(({ name }) => name).join(', ');
    if (named) notices.note('loaded', `IRI's maps and indices are in use. Left aside: ${named}.`);
  }

  /** A density takes the place of the current ionosphere, waves and all. Echoes are laid over the ionogram. */
  private async openData(file: string, files: readonly DroppedFile[]): Promise<void> {
    const { store, workers, notices } = this.page;
    const { state } = store;
    const jobs = await workers.jobs();
    const { title: _title, frequencyMHz: _sweep, fit: _fit, ...kept } = structuredClone(state.scenario);
    const { disturbances: _waves, ...calm } = kept;
    const spec: GridSpec = { model: 'grid', file };
    let scenario: Scenario = { ...calm, density: spec };
    const [asGrid] = await Promise.allSettled([jobs.surveyGrid({ scenario, files }, spec)]);
    const isGrid = asGrid.status === 'fulfilled' && !('missing' in asGrid.value);
    const echoes = isGrid ? undefined : await jobs.surveyEchoes({ scenario, files }, file);
    let survey = echoes;
    if (echoes) scenario = kept;
    else if (asGrid.status === 'rejected') throw asGrid.reason;
    else survey = await this.survey({ scenario, files }, spec, asGrid.value);
    if (survey === undefined) return;

    const remarks = [takeSetting(scenario, survey, file)];
    const grid = echoes || survey.place ? undefined : (survey as GridSurvey);
    if (grid) {
      const terminals = await jobs.terminals({ scenario: state.scenario, files: state.files });
      remarks.push(placeOnGrid(scenario, spec, grid, terminals, state.azimuthDeg));
    } else if (!survey.place)
      remarks.push(
        'The file does not say where its echoes were measured: set the terminals and the time, and then press Fit.',
      );
    const { work } = await jobs.adopt({ scenario, files });
    const azimuthDeg = scenario.rx ? work.azimuthDeg : (grid?.track?.bearingDeg ?? state.azimuthDeg);
    this.waiting = undefined;
    store.open({
      ...work,
      files,
      summaries: new Map(state.summaries).set(file, survey.summary),
      view: grid ? (state.view === 'benchmark' ? 'fan' : state.view) : 'ionogram',
      rays: state.rays,
      azimuthDeg: spec.origin ? state.azimuthDeg : (azimuthDeg + 360) % 360,
    });
    if (remarks.some(Boolean)) notices.note('loaded', remarks.join(' ').trim());
  }

  /** Asks until the file is understood, and writes the answers into the scenario. Undefined if the user gave up. */
  private async survey(source: Source, spec: GridSpec, known?: GridSurvey | Question): Promise<GridSurvey | undefined> {
    const jobs = await this.page.workers.jobs();
    let found = known ?? (await jobs.surveyGrid(source, spec));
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
    const jobs = await workers.jobs();
    // The fit of a profile names no density.
    const scenario = structuredClone({
      ...given.scenario,
      density: given.scenario.density ?? OPENING.scenario.density,
    });
    const { files } = given;
    const source = { scenario, files };
    this.waiting = { ...source, settings };
    const lacking = filesOf(scenario).filter((name) => !files.some((file) => bareName(file.name) === bareName(name)));
    if (lacking.length > 0)
      throw new InputError(
        `The scenario needs ${lacking.join(' and ')}. Drop ${lacking.length > 1 ? 'them' : 'it'} on the page.`,
      );
    const summaries = new Map(store.state.summaries);
    const echoes = scenario.fit && (await jobs.surveyEchoes(source, scenario.fit.file));
    if (scenario.fit && echoes) {
      summaries.set(scenario.fit.file, echoes.summary);
      if (echoes.place) scenario.tx ??= echoes.place;
      if (echoes.timeMs !== undefined && scenario.time === undefined) setTime(scenario, echoes.timeMs);
    }
    for (const layer of layersOf(scenario)) {
      if (layer.model !== 'grid') continue;
      const survey = await this.survey(source, layer);
      if (survey === undefined) return;
      summaries.set(layer.file, survey.summary);
      if (survey.hasEchoes) scenario.fit ??= { file: layer.file, free: 'profile' };
    }
    const { work, remarks } = await jobs.adopt(source);
    this.waiting = undefined;
    store.open({ ...work, ...settings, files, summaries });
    if (remarks.length > 0) notices.note('loaded', remarks.join(' '));
  }
}

import { InputError } from '../../src/base/errors.ts';
import { bareName, type DroppedFile } from '../../src/platform/browser/host.ts';
import { pathsIn } from '../../src/scenario/path-keys.ts';
import type { GridSpec, Scenario } from '../../src/scenario/schema.ts';
import { filesNamed } from '../state/describe.ts';
import { homeWork } from '../state/home.ts';
import { readHash } from '../state/link.ts';
import { OPENING } from '../state/opening.ts';
import { aimDegOf, layersOf, setTime } from '../state/scenarios.ts';
import { changing, REFIT, type Settings, type Source, type State, settingsOf } from '../state/state.ts';
import type { Page } from '../views/view.ts';
import type { GridSurvey, Question, Survey } from '../worker/survey-file.ts';
import { ask } from './ask.ts';
import { isIriFile, sortFiles } from './dropped.ts';
import type { KeptFiles } from './kept-files.ts';
import { placeOnGrid } from './place-on-grid.ts';
import { takeAntenna, takeSetting, takeSoundings } from './take-file.ts';

/** What is kept as it is given, where the rest is chosen to suit a scenario. */
type Kept = Partial<Settings & Pick<State, 'text'>>;

/** The browser's history holds the text at each step. A longer one is a list that no user wrote. */
const LONGEST_TEXT = 100_000;

/** The names of the files that a scenario reads, IRI's aside. */
const filesOf = ({ tomography: _phases, links: _links, ...scenario }: Scenario): string[] => pathsIn(scenario, false);
const usesMaps = (scenario: Scenario): boolean =>
  layersOf(scenario).some((layer) => (layer.model === 'iri' || layer.model === 'nequick') && layer.maps !== 'built-in');
const named =
  (name: string) =>
  (file: DroppedFile): boolean =>
    bareName(file.name) === bareName(name);

/**
 * Brings scenarios, links and files into the page. Each method throws on a fault, and gives false where the user gives up on a
 * question. It has then changed nothing.
 */
export class Loader {
  private readonly page: Page;
  private readonly keptFiles: KeptFiles;
  /** A scenario that failed for want of files, and those that have come for it so far. */
  private waiting: (Source & { kept: Kept }) | undefined;

  constructor(page: Page, keptFiles: KeptFiles) {
    this.page = page;
    this.keptFiles = keptFiles;
    let { scenario } = page.store.state;
    page.store.watch((state, cause) => {
      if (state.scenario !== scenario && (cause === 'opening' || cause === 'history')) this.stopWaiting();
      scenario = state.scenario;
    });
  }

  stopWaiting(): void {
    this.waiting = undefined;
  }

  async parse(text: string, name: string): Promise<Scenario> {
    return (await this.page.workers.jobs()).parse(text, name);
  }

  openScenario(scenario: Scenario, kept: Kept): Promise<boolean> {
    return this.open({ scenario, files: this.page.store.state.files }, kept);
  }

  /** The browser's history knows the text and the stamps of the files, where this tab has had the link open before. */
  async openLink(hash: string, text?: string, stamps?: readonly string[]): Promise<boolean> {
    const { store, notices } = this.page;
    const fields = new URLSearchParams(hash);
    const isHome = fields.get('view') === 'coverage' && !fields.has('scenario');
    const { settings, scenarioText } = readHash(hash, isHome ? homeWork(store.state.home) : OPENING);
    const scenario = await this.parse(scenarioText, "The link's scenario");
    const held = store.state.files;
    const known = [...held, ...(await this.keptFiles.all())];
    const isWanted = (file: DroppedFile): boolean =>
      filesOf(scenario).some((name) => named(name)(file)) || (isIriFile(file) && usesMaps(scenario));
    const wanted = known.filter((file) => (stamps ? stamps.includes(file.stamp) : isWanted(file)));
    const files = [...wanted, ...(stamps ? [] : held)].filter((file, i, all) => all.findIndex(named(file.name)) === i);
    const isOpen = await this.open({ scenario, files }, { ...settings, text });
    // Another user's link may mean another file of that name.
    const guessed = stamps ? [] : files.flatMap((file) => (held.includes(file) ? [] : file.name));
    if (isOpen && guessed.length > 0)
      notices.note(
        'kept',
        `The link names ${filesNamed(guessed)}. It is shown with what you last dropped here by that name.`,
      );
    return isOpen;
  }

  async openFiles(picked: readonly File[]): Promise<boolean> {
    const { store, workers } = this.page;
    const { scenarios, data } = await sortFiles(picked);
    const held = this.waiting?.files ?? store.state.files;
    const files = [...held.filter(({ name }) => !data.some(named(name))), ...data];
    const bringsNamed = (scenario: Scenario): boolean => filesOf(scenario).some((name) => data.some(named(name)));
    const bringsIri = data.some(isIriFile);

    if (scenarios.length > 1)
      throw new InputError(`Open one scenario at a time, not ${scenarios.map(({ name }) => name).join(' and ')}.`);
    if (scenarios.length === 1) {
      const [{ name, blob }] = scenarios;
      const text = await (await workers.jobs()).decode(blob, name);
      const scenario = { title: name.slice(0, 500), ...(await this.parse(text, name)) };
      return this.open({ scenario, files }, { text });
    }
    const { waiting } = this;
    if (waiting && (bringsNamed(waiting.scenario) || (bringsIri && usesMaps(waiting.scenario))))
      return this.open({ ...waiting, files }, waiting.kept);
    if (bringsIri) return this.openIri(files, data);
    const names = data.map(({ name }) => name);
    const isOwn = names.every((name) => filesOf(store.state.scenario).some((own) => bareName(own) === bareName(name)));
    if (isOwn) return this.reopen(files, data);
    const { scenario, view } = store.state;
    // By itself, a sounder's own file is a profile, except on a map through IRI.
    const takesSao =
      data.length > 1 || (view === 'coverage' && layersOf(scenario).some(({ model }) => model === 'iri'));
    const kind = await (await workers.jobs()).kindOf(files, names, takesSao);
    if (kind) {
      const changed = changing(store.state);
      const remark =
        kind === 'antenna'
          ? takeAntenna(changed.scenario, names[0], aimDegOf(store.state))
          : takeSoundings(changed.scenario, names, kind.spanMs);
      return this.change({ ...changed, files }, remark);
    }
    if (bringsNamed(scenario)) return this.reopen(files, data);
    if (data.length > 1)
      throw new InputError(
        `Drop one file of data, or soundings, or a scenario with its files, not ${data.length} other files by themselves.`,
      );
    return this.openData(names[0], files);
  }

  /** Opens a changed scenario with the page's present settings and text. */
  private async change({ scenario, files, ...settings }: Source & Kept, remark: string): Promise<boolean> {
    const { store, notices } = this.page;
    const isOpen = await this.open(
      { scenario, files },
      { ...settingsOf(store.state), text: store.state.text, ...settings },
    );
    if (isOpen && remark) notices.note('loaded', remark);
    return isOpen;
  }

  /** New contents for files that the scenario names. A sounding among them brings its place and time again. */
  private async reopen(files: readonly DroppedFile[], fresh: readonly DroppedFile[]): Promise<boolean> {
    const { store, workers } = this.page;
    const changed = changing(store.state);
    const { scenario } = changed;
    const [source, jobs] = [{ scenario, files }, await workers.jobs()];
    const grid = layersOf(scenario)
      .filter((layer) => layer.model === 'grid')
      .find(({ file }) => fresh.some(named(file)));
    const file = grid?.file ?? scenario.fit?.file ?? '';
    let survey: Survey | undefined;
    if (grid) survey = await this.survey(source, grid);
    else if (fresh.some(named(file))) survey = await jobs.surveyEchoes(source, file);
    if (grid && !survey) return false;
    const remark = survey ? takeSetting(scenario, survey, file) : '';
    // The settings that suited the old sounding may show nothing of the new one.
    const suited = survey?.place ? (await jobs.adopt(source)).work : store.state;
    const { frequencyMHz, lowDeg, highDeg } = suited;
    return this.change({ ...changed, files, frequencyMHz, lowDeg, highDeg }, remark);
  }

  /** The rest of IRI's folder, as its program and its other tables, is of no use here. */
  private openIri(files: readonly DroppedFile[], dropped: readonly DroppedFile[]): Promise<boolean> {
    const changed = changing(this.page.store.state);
    const { disturbances: _waves, ...rest } = changed.scenario;
    const before = layersOf(rest).find((layer) => layer.model === 'iri');
    const { maps: _builtIn, ...density } = before ?? ({ model: 'iri' } as const);
    const scenario: Scenario = { time: OPENING.scenario.time, ...rest, density };
    const others = dropped.filter((file) => !isIriFile(file));
    const aside = filesNamed(others.map(({ name }) => name));
    return this.change(
      { ...changed, ...REFIT, scenario, files: files.filter((file) => !others.includes(file)) },
      aside && `IRI's maps and indices are in use. Left aside: ${aside}.`,
    );
  }

  /** A density takes the place of the current ionosphere, waves and all. Echoes are laid over the ionogram. */
  private async openData(file: string, files: readonly DroppedFile[]): Promise<boolean> {
    const { store, workers, notices } = this.page;
    const { state } = store;
    const jobs = await workers.jobs();
    const { scenario: kept, titleKind } = changing(state);
    // The opening's sweep suits its own layer alone, and a sounding's echoes belong with its profile.
    if (JSON.stringify(kept.frequencyMHz) === JSON.stringify(OPENING.scenario.frequencyMHz)) delete kept.frequencyMHz;
    if (layersOf(kept).some((layer) => 'file' in layer && layer.file === kept.fit?.file)) delete kept.fit;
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
    if (survey === undefined) return false;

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
    const { scanFromMHz, scanToMHz } =
      state.scanToMHz === OPENING.scanToMHz && state.scanFromMHz === OPENING.scanFromMHz ? work : state;
    store.open({
      ...work,
      scenario,
      files,
      text: state.text,
      // Echoes change nothing that a title speaks of.
      titleKind: echoes && !echoes.place ? state.titleKind : titleKind,
      view: grid ? (state.view === 'benchmark' ? 'fan' : state.view) : 'ionogram',
      rays: state.rays,
      scanFromMHz,
      scanToMHz,
      azimuthDeg: spec.origin ? state.azimuthDeg : (azimuthDeg + 360) % 360,
    });
    if (remarks.some(Boolean)) notices.note('loaded', remarks.join(' ').trim());
    return true;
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

  private async open(given: Source, kept: Kept): Promise<boolean> {
    const { store, workers, notices } = this.page;
    const jobs = await workers.jobs();
    // The fit of a profile names no density.
    const scenario = structuredClone({
      ...given.scenario,
      density: given.scenario.density ?? OPENING.scenario.density,
    });
    const { files } = given;
    const source = { scenario, files };
    this.waiting = { ...source, kept };
    const lacking = filesOf(scenario).filter((name) => !files.some(named(name)));
    if (lacking.length > 0)
      throw new InputError(
        `The scenario needs ${lacking.join(' and ')}. Drop ${lacking.length > 1 ? 'them' : 'it'} on the page.`,
      );
    const echoes = scenario.fit && (await jobs.surveyEchoes(source, scenario.fit.file));
    if (echoes?.place) scenario.tx ??= echoes.place;
    if (echoes?.timeMs !== undefined && scenario.time === undefined) setTime(scenario, echoes.timeMs);
    for (const layer of layersOf(scenario)) {
      if (layer.model !== 'grid') continue;
      const survey = await this.survey(source, layer);
      if (survey === undefined) {
        this.stopWaiting();
        return false;
      }
      if (survey.hasEchoes) scenario.fit ??= { file: layer.file, free: 'profile' };
    }
    const { work, remarks } = await jobs.adopt(source, kept.text !== undefined);
    store.open({ ...work, ...kept, files, text: (kept.text?.length ?? 0) > LONGEST_TEXT ? undefined : kept.text });
    if (remarks.length > 0) notices.note('loaded', remarks.join(' '));
    return true;
  }
}

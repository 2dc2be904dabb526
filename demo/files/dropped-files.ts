import { InputError } from '../../src/base/errors.ts';
import { bareName, type DroppedFile } from '../../src/platform/browser/host.ts';
import type { GridSpec, Scenario } from '../../src/scenario/schema.ts';
import { filesNamed } from '../state/describe.ts';
import { OPENING } from '../state/opening.ts';
import { aimDegOf, layersOf } from '../state/scenarios.ts';
import { changing, REFIT, type Source, settingsOf } from '../state/state.ts';
import type { Page } from '../views/view.ts';
import type { GridSurvey, Survey } from '../worker/survey-file.ts';
import { isIriFile, sortFiles } from './dropped.ts';
import { filesOf, type Kept, type Loader, named, usesMaps } from './loader.ts';
import { placeOnGrid } from './place-on-grid.ts';
import { takeAntenna, takeSetting, takeSoundings } from './take-file.ts';

/** Works out what some dropped files are, and hands the loader the scenario that they make. It throws and gives false as the loader does. */
export class DroppedFiles {
  private readonly page: Page;
  private readonly loader: Loader;

  constructor(page: Page, loader: Loader) {
    this.page = page;
    this.loader = loader;
  }

  async open(picked: readonly File[]): Promise<boolean> {
    const { store, workers } = this.page;
    const { scenarios, data } = await sortFiles(picked);
    const held = this.loader.waiting?.files ?? store.state.files;
    const files = [...held.filter(({ name }) => !data.some(named(name))), ...data];
    const bringsNamed = (scenario: Scenario): boolean => filesOf(scenario).some((name) => data.some(named(name)));
    const bringsIri = data.some(isIriFile);

    if (scenarios.length > 1)
      throw new InputError(`Open one scenario at a time, not ${scenarios.map(({ name }) => name).join(' and ')}.`);
    if (scenarios.length === 1) {
      const [{ name, blob }] = scenarios;
      const text = await (await workers.jobs()).decode(blob, name);
      const scenario = { title: name.slice(0, 500), ...(await this.loader.parse(text, name)) };
      return this.loader.open({ scenario, files }, { text });
    }
    const { waiting } = this.loader;
    if (waiting && (bringsNamed(waiting.scenario) || (bringsIri && usesMaps(waiting.scenario))))
      return this.loader.open({ ...waiting, files }, waiting.kept);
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
    const isOpen = await this.loader.open(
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
    if (grid) survey = await this.loader.survey(source, grid);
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
    else survey = await this.loader.survey({ scenario, files }, spec, asGrid.value);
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
}

import { InputError } from '../../src/base/errors.ts';
import { bareName, type DroppedFile } from '../../src/platform/browser/host.ts';
import { pathsIn } from '../../src/scenario/path-keys.ts';
import type { GridSpec, Scenario } from '../../src/scenario/schema.ts';
import { filesNamed } from '../state/describe.ts';
import { homeWork } from '../state/home.ts';
import { readHash } from '../state/link.ts';
import { OPENING } from '../state/opening.ts';
import { layersOf, setTime } from '../state/scenarios.ts';
import type { Settings, Source, State } from '../state/state.ts';
import type { Page } from '../views/view.ts';
import type { GridSurvey, Question } from '../worker/survey-file.ts';
import { ask } from './ask.ts';
import { isIriFile } from './dropped.ts';
import type { KeptFiles } from './kept-files.ts';

/** What is kept as it is given, where the rest is chosen to suit a scenario. */
export type Kept = Partial<Settings & Pick<State, 'text'>>;

/** The browser's history holds the text at each step. A longer one is a list that no user wrote. */
const LONGEST_TEXT = 100_000;

/** The names of the files that a scenario reads, IRI's aside. */
export const filesOf = ({ tomography: _phases, links: _links, ...scenario }: Scenario): string[] =>
  pathsIn(scenario, false);
export const usesMaps = (scenario: Scenario): boolean =>
  layersOf(scenario).some((layer) => (layer.model === 'iri' || layer.model === 'nequick') && layer.maps !== 'built-in');
export const named =
  (name: string) =>
  (file: DroppedFile): boolean =>
    bareName(file.name) === bareName(name);

/**
 * Brings scenarios and links into the page. Each method throws on a fault, and gives false where the user gives up on a
 * question. It has then changed nothing.
 */
export class Loader {
  private readonly page: Page;
  private readonly keptFiles: KeptFiles;
  /** A scenario that failed for want of files, and those that have come for it so far. */
  waiting: (Source & { kept: Kept }) | undefined;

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

  /** Asks until the file is understood, and writes the answers into the scenario. Undefined if the user gave up. */
  async survey(source: Source, spec: GridSpec, known?: GridSurvey | Question): Promise<GridSurvey | undefined> {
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

  async open(given: Source, kept: Kept): Promise<boolean> {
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

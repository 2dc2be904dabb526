import { proxy } from 'comlink';
import { least } from 'd3-array';
import type { CoarseEcho, Echo, FoundEcho, MeasuredPoint } from '../../src/base/results.ts';
import { type IonogramAxes, ionogramAxes, ionogramPanel } from '../../src/jobs/ionogram/panel.ts';
import type { IonogramResult } from '../../src/jobs/ionogram/result.ts';
import { coloring } from '../../src/output/plot/color-by.ts';
import { caption } from '../../src/output/plot/legend.ts';
import { createPanel, type Panel } from '../../src/output/plot/panel.ts';
import type { Pixel } from '../../src/output/plot/svg.ts';
import { themeOf } from '../../src/output/plot/theme.ts';
import { echoFacts, megahertz } from '../section/facts.ts';
import { titleOf } from '../state/describe.ts';
import { linkScenario } from '../state/scenarios.ts';
import type { Source } from '../state/state.ts';
import { ringAt } from '../ui/cursor.ts';
import { grouped } from '../ui/dom.ts';
import { Latest } from '../ui/latest.ts';
import { Sheet } from '../ui/sheet.ts';
import { showBackend, showStatus } from '../ui/status.ts';
import type { IonogramNews } from '../worker/jobs.ts';
import { Job, type Page, type View } from './view.ts';

type Found = FoundEcho & { traceName?: string };

interface Ionogram {
  readonly isVertical: boolean;
  readonly measured: readonly MeasuredPoint[];
  readonly coarse: CoarseEcho[];
  /** Those found so far, and in the end the result's. */
  echoes: Found[];
  share: number;
  result?: IonogramResult;
}

const LABEL = 'Ionogram. The left and right arrow keys step through its echoes, and light their rays in the section.';
const REACH_PX = 24;
const REDRAW_MS = 80;

/** The section along the link, above the ionogram: coarse echoes first, and homed ones as they come. */
export class IonogramView implements View {
  private readonly page: Page;
  private readonly sheet = new Sheet(LABEL, ['axes', 'chosen', 'pointed'], () => this.draw());
  private readonly job: Job;
  private readonly redraws = new Latest(async () => {
    this.draw();
    await new Promise((resume) => setTimeout(resume, REDRAW_MS));
  });
  private ionogram: Ionogram | undefined;
  private panel: { panel: Panel; axes: IonogramAxes } | undefined;
  private chosen: Found | undefined;
  private drawnLook = '';

  constructor(page: Page) {
    this.page = page;
    this.job = new Job(page, (source, isStale) => this.run(source, isStale));
    const { element: sheet } = this.sheet;
    sheet.classList.add('ionogram');
    sheet.addEventListener('pointermove', (event) => this.point(this.echoAt(this.sheet.pixelOf(event))));
    sheet.addEventListener('pointerleave', () => this.sheet.draw('pointed', ''));
    sheet.addEventListener('blur', () => this.point(undefined));
    sheet.addEventListener('click', (event) => this.choose(this.echoAt(this.sheet.pixelOf(event))));
    sheet.addEventListener('keydown', (event) => {
      const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      const echoes = this.ionogram?.echoes ?? [];
      if (way === undefined || echoes.length === 0 || this.sheet.isStale) return;
      event.preventDefault();
      const next = this.chosen ? echoes.indexOf(this.chosen) + way * (event.shiftKey ? 10 : 1) : Math.min(way, 0);
      this.choose(echoes.at(next % echoes.length));
    });
  }

  mount(parent: HTMLElement): void {
    const { section } = this.page;
    parent.append(section.sheet.element, this.sheet.element);
    section.onFrame = () => undefined;
    section.light(this.chosen ? [this.chosen] : []);
    this.report();
  }

  update(): Promise<void> {
    const { files, theme, echoColor } = this.page.store.state;
    if (theme + echoColor !== this.drawnLook) this.draw();
    this.drawnLook = theme + echoColor;
    void this.page.section.update();
    return this.job.start({ scenario: linkScenario(this.page.store.state), files }, () => {
      this.chosen = undefined;
      this.page.section.light([]);
      this.sheet.draw('chosen', '');
      this.sheet.isStale = true;
      showStatus('Scanning…', 0);
    });
  }

  leave(): void {
    this.job.stop();
    this.page.section.leave();
  }

  async csv(): Promise<Blob> {
    const { echoes, ...rest } = await this.result();
    const result: IonogramResult = { ...rest, echoes: echoes.map(({ path: _path, ...echo }) => echo) };
    return (await this.page.workers.jobs()).csv(result);
  }

  async svg(): Promise<string> {
    const result = await this.result();
    const { state } = this.page.store;
    const colorBy = state.echoColor === 'mode' ? undefined : state.echoColor;
    const style = { theme: state.theme, title: titleOf(state), colorBy, measured: this.ionogram?.measured };
    return (await this.page.workers.jobs()).svg(state.files, result, style);
  }

  async snapshot(): Promise<string> {
    await this.job.finish();
    const svg = await this.page.section.snapshot(this.sheet);
    // A change may have come while the section was drawn.
    return this.ionogram?.result && !this.sheet.isStale ? svg : this.snapshot();
  }

  private async result(): Promise<IonogramResult> {
    await this.job.finish();
    return this.ionogram?.result as IonogramResult;
  }

  private async run(source: Source, isStale: () => boolean): Promise<void> {
    const jobs = await this.page.workers.jobs();
    const measured = await jobs.measured(source);
    const ionogram: Ionogram = {
      isVertical: source.scenario.rx === undefined,
      measured,
      coarse: [],
      echoes: [],
      share: 0,
    };
    const show = (): void => {
      this.ionogram = ionogram;
      this.sheet.isStale = false;
      void this.redraws.request();
      this.report();
    };
    const hear = ({ coarse = [], echoes = [], progress }: IonogramNews): void => {
      if (ionogram.result || isStale()) return;
      ionogram.coarse.push(...coarse);
      ionogram.echoes.push(...echoes);
      ionogram.share = Math.min(progress?.fraction ?? ionogram.share, 0.99);
      if (ionogram.coarse.length + ionogram.echoes.length > 0) show();
    };
    const result = isStale() ? undefined : await jobs.ionogram(source, proxy(hear));
    if (result === undefined || isStale()) return;
    const { chosen } = this;
    Object.assign(ionogram, { result, echoes: result.echoes, share: 1 });
    this.chosen =
      chosen && result.echoes.find((echo) => echo.mode === chosen.mode && echo.groupPathKm === chosen.groupPathKm);
    show();
    this.draw();
  }

  private report(): void {
    if (this.ionogram === undefined || this.sheet.isStale) return;
    const { result, echoes, coarse, share, isVertical } = this.ionogram;
    if (result === undefined) {
      showStatus(`${grouped(coarse.length)} rough echoes from the scan, ${grouped(echoes.length)} homed…`, share);
      return;
    }
    const lowest = result.muf.filter(({ hops }) => hops === result.muf[0].hops);
    const muf = lowest.map(({ mode, frequencyMHz }) => `${mode} ${megahertz(frequencyMHz)}`).join(', ');
    showBackend(result);
    showStatus(`${grouped(echoes.length)} echoes${muf && ` · ${isVertical ? 'Highest' : 'MUF'} ${muf}`}`);
  }

  private draw(): void {
    const { sheet, ionogram } = this;
    if (ionogram === undefined || !sheet.hasSize) return;
    const { box } = sheet;
    const { result, coarse, echoes, isVertical, measured } = ionogram;
    const { echoColor } = this.page.store.state;
    const colors = result && echoColor !== 'mode' ? coloring(echoColor, result.echoes) : undefined;
    const theme = themeOf(this.page.store.state.theme);
    // The axes need only the frequency and the group path of each echo.
    const axes = ionogramAxes(
      [{ ...(result ?? { echoes: [...coarse, ...echoes] as Echo[], muf: [] }), measured }],
      isVertical,
    );
    const panel = createPanel(box, axes.x, axes.y, theme);
    this.panel = { panel, axes };
    const context = sheet.context();
    sheet.draw(
      'axes',
      result
        ? ionogramPanel(box, { ...result, measured }, axes, theme, colors) +
            (colors ? sheet.colorBar(colors.scale, theme) : '')
        : panel.draw() + caption(box, 'Pale: from the scan. Solid: homed.', theme),
    );
    for (const [points, opacity, radiusPx] of result
      ? []
      : ([
          [coarse, 0.25, 4],
          [echoes, 1, 2.1],
        ] as const)) {
      context.globalAlpha = opacity;
      for (const echo of points) {
        context.fillStyle = theme.mode[echo.mode];
        context.beginPath();
        context.arc(...this.pixelOf(echo), radiusPx, 0, 2 * Math.PI);
        context.fill();
      }
    }
    sheet.draw('chosen', this.ring(this.chosen));
  }

  private pixelOf({ frequencyMHz, groupPathKm }: CoarseEcho): Pixel {
    return this.panel?.panel.at(frequencyMHz, groupPathKm / (this.panel.axes.vertical ? 2 : 1)) ?? [0, 0];
  }

  private ring(echo: Found | undefined): string {
    if (echo === undefined || !this.sheet.holds(this.pixelOf(echo))) return '';
    return ringAt(this.pixelOf(echo));
  }

  private echoAt([x, y]: Pixel): Found | undefined {
    if (this.sheet.isStale) return undefined;
    const offPx = (echo: Found): number => Math.hypot(this.pixelOf(echo)[0] - x, this.pixelOf(echo)[1] - y);
    const nearest = least(this.ionogram?.echoes ?? [], offPx);
    return nearest && offPx(nearest) < REACH_PX ? nearest : undefined;
  }

  private point(echo: Found | undefined): void {
    const { sheet } = this;
    sheet.draw('pointed', this.ring(echo));
    sheet.element.style.cursor = echo ? 'pointer' : '';
    if (echo === undefined) sheet.hideTip();
    else
      sheet.showTip(
        this.pixelOf(echo),
        `${echo.mode} ${echo.traceName ?? 'echo'}, ${megahertz(echo.frequencyMHz)}`,
        echoFacts(echo),
      );
  }

  /** Lights the echo's ray, within the fan of its frequency. */
  private choose(echo: Found | undefined): void {
    this.chosen = echo;
    this.sheet.draw('chosen', this.ring(echo));
    this.page.section.light(echo ? [echo] : []);
    this.point(echo);
    if (echo) this.page.store.set({ frequencyMHz: echo.frequencyMHz });
  }
}

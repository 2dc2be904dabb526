import { proxy, type Remote } from 'comlink';
import type { ProbedRay } from '../../src/api/live/probe.ts';
import { type Camera, Projection } from '../../src/api/live/projection.ts';
import { type Mode, modesIn, type RayPath } from '../../src/base/results.ts';
import { clamp } from '../../src/base/vector.ts';
import { legend } from '../../src/output/plot/legend.ts';
import { sectionTheme, smoothScale } from '../../src/output/plot/palette.ts';
import { chordsFilled, projectPath, type SectionPoint } from '../../src/output/plot/section.ts';
import { clipped, line, type Pixel } from '../../src/output/plot/svg.ts';
import type { Theme } from '../../src/output/plot/theme.ts';
import { fanScenario } from '../state/scenarios.ts';
import type { State, Store } from '../state/state.ts';
import { grouped } from '../ui/dom.ts';
import { Latest } from '../ui/latest.ts';
import type { Notices } from '../ui/notices.ts';
import { PICTURE_SCALE, Sheet } from '../ui/sheet.ts';
import { snapshotOf } from '../ui/snapshot.ts';
import type { Frame, FrameRequest, Stage } from '../worker/stage.ts';
import { megahertz, rayFacts } from './facts.ts';
import { listenForGestures } from './gestures.ts';
import { Handles, type Shown, trackOf } from './handles.ts';
import { outlineOf, SECTION_MARGINS, sectionAxes } from './section-axes.ts';

export interface LitRay {
  readonly mode: Mode;
  readonly path?: RayPath;
}

const LABEL =
  'Section of the ionosphere with rays. Arrow keys pan, plus and minus zoom, 0 fits, comma and full stop step through the rays.';
/** More pixels than this cost memory and show nothing more. */
const MAX_PIXEL_RATIO = 2;
const KEY_STEPS = 60;
const SLOW_MS = 1500;
/** A draft is sharpened once the state has rested this long, as that holds up the next frame. */
const DRAFT_MS = 400;
/** The caption tells where the Earth is drawn with this many times its radius. */
const FLATTENED = 1.1;

const cameraKeyOf = ({ view }: State): Shown['cameraKey'] => (view === 'ionogram' ? 'linkCamera' : 'fanCamera');

/** The curved-Earth section. A worker draws its frames; this puts them on the page with their axes and marks. */
export class Section {
  readonly sheet = new Sheet(
    LABEL,
    ['axes', 'bar', 'lit', 'pointed', 'terminals'],
    () => void this.update(),
    SECTION_MARGINS,
  );
  /** Hears of each frame that is shown. */
  onFrame: (frame: Frame) => void = () => undefined;
  shown: Shown | undefined;
  private readonly store: Store;
  private readonly notices: Notices;
  private readonly stage: Promise<Remote<Stage>>;
  private readonly handles: Handles;
  private readonly frames = new Latest(() => this.drawFrame());
  private readonly pointing = new Latest(() => this.showPointed());
  private lit: readonly LitRay[] = [];
  /** A pixel, or a share of the way through the fan. */
  private pointed: Pixel | number | undefined;
  /** The request of the last frame, if that needs no other yet. */
  private shownKey = '';
  private draftKey = '';
  private sharpening: number | undefined;
  private waiting: (() => void)[] = [];
  private leastPixelRatio = 1;
  private warnings: readonly string[] = [];

  constructor(store: Store, notices: Notices, stage: Promise<Remote<Stage>>) {
    this.store = store;
    this.notices = notices;
    this.stage = stage;
    this.handles = new Handles(this.sheet, store);
    this.sheet.element.classList.add('section');
    listenForGestures(this.sheet, {
      pan: (rightPx, downPx) => this.look((projection) => projection.panned(rightPx, downPx)),
      zoom: (factor, about) => this.look((projection) => projection.zoomed(factor, about)),
      fit: () => this.look(() => undefined),
      point: (at) => this.point(at),
      step: (way) => this.point(clamp(typeof this.pointed === 'number' ? this.pointed + way / KEY_STEPS : 0, 0, 1)),
    });
    void stage.then((remote) => remote.onDeviceLoss(proxy(() => void this.redraw())));
  }

  /** Settles once a frame of the current state is on the page. */
  update(): Promise<void> {
    return this.frames.request();
  }

  /** Another view takes its place, and its fault with it. */
  leave(): void {
    this.notices.fault(this);
  }

  /** Draws a frame even if nothing has changed. */
  redraw(): Promise<void> {
    this.shownKey = '';
    return this.update();
  }

  /** Settles once the current state is on the page in full, or cannot be. */
  finish(): Promise<void> {
    void this.update();
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  /** The picture as SVG, with its rays drawn anew for a PNG's pixels, and with any sheets that stand beside it. */
  async snapshot(...others: Sheet[]): Promise<string> {
    this.leastPixelRatio = PICTURE_SCALE;
    await this.finish();
    const svg = this.sheet.isStale ? undefined : snapshotOf(this.store.state, [this.sheet, ...others]);
    this.leastPixelRatio = 1;
    if (svg === undefined) throw new Error('There is no finished picture to save.');
    return svg;
  }

  /** Makes some rays stand out, until the next call. */
  light(rays: readonly LitRay[]): void {
    this.lit = rays;
    const { shown } = this;
    const lines = rays.map(({ mode, path }) =>
      shown && path ? this.rayLine(mode, chordsFilled(projectPath(shown.track, path), shown.track.radiusKm), 1.3) : '',
    );
    this.sheet.draw('lit', lines.join(''));
  }

  private get theme(): Theme {
    return sectionTheme(this.store.state.theme);
  }

  private look(change: (projection: Projection) => Camera | undefined): void {
    const key = cameraKeyOf(this.store.state);
    const camera = this.store.state[key];
    if (camera === undefined || this.shown === undefined) return;
    this.store.set({ [key]: change(new Projection(camera, this.sheet.box, this.shown.track.radiusKm)) });
  }

  private async drawFrame(): Promise<void> {
    // Those who come during this frame may want a later state.
    const waiting = this.waiting.splice(0);
    await this.drawIfNew();
    const isAtRest =
      (this.shownKey !== '' && this.sharpening === undefined) || this.sheet.isStale || !this.sheet.element.isConnected;
    if (isAtRest) for (const resolve of waiting) resolve();
    else this.waiting.push(...waiting);
  }

  private async drawIfNew(): Promise<void> {
    const stage = await this.stage;
    const { sheet, store } = this;
    const { state } = store;
    if (!sheet.hasSize || !sheet.element.isConnected) return;
    const { box } = sheet;
    const cameraKey = cameraKeyOf(state);
    const request: FrameRequest = {
      scenario: fanScenario(state),
      files: state.files,
      camera: state[cameraKey],
      alongLink: state.view === 'ionogram',
      widthPx: box.width,
      heightPx: box.height,
      pixelRatio: clamp(devicePixelRatio, this.leastPixelRatio, MAX_PIXEL_RATIO),
      theme: state.theme,
    };
    if (JSON.stringify(request) === this.shownKey) return;
    clearTimeout(this.sharpening);
    this.sharpening = undefined;
    // A draft is of the current state, however long the rest takes.
    const isSharpening = JSON.stringify(request) === this.draftKey;
    const tellSlow = (): void => sheet.element.classList.add('working', 'stale');
    const slow = isSharpening ? undefined : setTimeout(tellSlow, this.shown ? SLOW_MS : 0);
    try {
      const frame = await stage.draw(request);
      const track = trackOf(frame);
      const key = JSON.stringify({ ...request, camera: frame.camera });
      sheet.isStale = false;
      this.present({ frame, track, cameraKey, projection: new Projection(frame.camera, box, track.radiusKm) });
      this.shownKey = frame.isDraft || frame.raysDone >= frame.rays ? key : '';
      this.draftKey = frame.isDraft ? key : '';
      const isCurrent = store.state.scenario === state.scenario && store.state[cameraKey] === undefined;
      if (request.camera === undefined && isCurrent) store.set({ [cameraKey]: frame.camera });
      if (frame.isDraft) this.sharpening = window.setTimeout(() => void this.redraw(), DRAFT_MS);
      if (this.shownKey === '') void this.update();
      this.notices.fault(this);
    } catch (cause) {
      this.shownKey = '';
      sheet.isStale = true;
      if (sheet.element.isConnected) this.notices.fault(this, cause);
    }
    clearTimeout(slow);
    sheet.element.classList.remove('working');
  }

  private present(shown: Shown): void {
    const { sheet, theme } = this;
    const { frame, projection } = shown;
    const { box } = projection;
    this.shown = shown;
    const { width, height } = frame.bitmap;
    if (sheet.canvas.width !== width || sheet.canvas.height !== height) Object.assign(sheet.canvas, { width, height });
    sheet.canvas.getContext('bitmaprenderer')?.transferFromImageBitmap(frame.bitmap);
    sheet.placeCanvas(box);
    sheet.draw('axes', sectionAxes(projection, theme));
    const modes = modesIn(this.store.state.scenario).map((mode) => ({
      label: sheet.isNarrow ? mode : `${mode} mode`,
      stroke: { stroke: theme.mode[mode], 'stroke-width': 2.5 },
    }));
    const flattened =
      projection.radiusKm > FLATTENED * projection.trueRadiusKm ? '; the Earth is drawn flatter than it is' : '';
    const remark = `${megahertz(frame.frequencyMHz)}, bearing ${grouped(frame.azimuthDeg, 1)}°${flattened}`;
    const scale = smoothScale('Plasma frequency (MHz)', [0, frame.topMHz], theme.density);
    sheet.draw('bar', sheet.colorBar(scale, theme, box) + legend(box, modes));
    if (sheet.caption(remark, theme, modes)) void this.update();
    this.handles.draw(shown, theme);
    this.light(this.lit);
    if (this.pointed !== undefined) void this.pointing.request();
    for (const warning of frame.warnings) if (!this.warnings.includes(warning)) this.notices.warn(warning);
    this.warnings = frame.warnings;
    this.onFrame(frame);
  }

  /** A bright core with an edge in its mode's colour, cased in the paper's. */
  private rayLine(mode: Mode, points: readonly SectionPoint[], widthPx: number): string {
    if (this.shown === undefined) return '';
    const { projection } = this.shown;
    const pixels = points.map((point) => projection.at(...point));
    const stroke = (color: string, px: number, opacity = 1): string =>
      line(pixels, { stroke: color, 'stroke-width': px, 'stroke-opacity': opacity, 'stroke-linejoin': 'round' });
    const { paper, ink, mode: colors } = this.theme;
    return clipped(
      outlineOf(projection.box),
      stroke(paper, widthPx + 3.5, 0.55),
      stroke(colors[mode], widthPx + 1.2),
      stroke(ink, widthPx - 0.6, 0.8),
    );
  }

  private point(at: Pixel | number | undefined): void {
    if (at === undefined && this.pointed === undefined) return;
    this.pointed = at;
    if (at === undefined) this.showRay(undefined);
    else void this.pointing.request();
  }

  private async showPointed(): Promise<void> {
    const { pointed, shown } = this;
    if (pointed === undefined || shown === undefined) return;
    const { left, top } = shown.projection.box;
    const stage = await this.stage;
    const asked =
      typeof pointed === 'number' ? stage.rayAlong(pointed) : stage.rayAt([pointed[0] - left, pointed[1] - top]);
    const ray = await asked.catch(() => undefined);
    if (this.pointed !== undefined) this.showRay(ray);
  }

  /** The numbers stand in the top corner that is away from the pointer, where they hide little of the ray. */
  private showRay(ray: ProbedRay | undefined): void {
    const { left, top, width } = this.sheet.box;
    const isRight =
      typeof this.pointed === 'object' && this.pointed[0] > left + 0.7 * width && this.pointed[1] < top + 220;
    const at: Pixel = isRight ? [left - 8, top - 4] : [left + width + 8, top + 26];
    this.sheet.draw('pointed', ray ? this.rayLine(ray.rows[0].mode, ray.points, 2.2) : '');
    if (ray === undefined) this.sheet.hideTip();
    else this.sheet.showTip(at, `${ray.rows[0].mode} ray, ${megahertz(ray.rows[0].frequencyMHz)}`, rayFacts(ray.rows));
  }
}

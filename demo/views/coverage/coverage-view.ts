import { proxy } from 'comlink';
import { extent } from 'd3-array';
import type { Coverage } from '../../../src/jobs/coverage/result.ts';
import { legend } from '../../../src/output/plot/legend.ts';
import { terminalMark } from '../../../src/output/plot/section-panel.ts';
import { clipped, element, type Pixel, text } from '../../../src/output/plot/svg.ts';
import { haloOf, themeOf } from '../../../src/output/plot/theme.ts';
import { firstMomentMs } from '../../../src/scenario/series.ts';
import { OVERHEAD_KM } from '../../section/facts.ts';
import { listenForGestures } from '../../section/gestures.ts';
import { outlineOf } from '../../section/section-axes.ts';
import { placeText } from '../../state/describe.ts';
import { RIM_KM } from '../../state/map-camera.ts';
import {
  bearingDegOf,
  geographic,
  radiusKmOf,
  receiverOffsetKm,
  scenarioOfView,
  shownQuantity,
} from '../../state/scenarios.ts';
import type { MapCamera, Source } from '../../state/state.ts';
import { ringAt } from '../../ui/cursor.ts';
import { grouped } from '../../ui/dom.ts';
import { moveTerminal } from '../../ui/link-controls.ts';
import { isPlaying } from '../../ui/play.ts';
import { snapshotOf } from '../../ui/snapshot.ts';
import { showBackend, showStatus } from '../../ui/status.ts';
import { MapView } from '../map-view.ts';
import type { Page } from '../view.ts';
import { mapCaption } from './captions.ts';
import { DayChart } from './day-chart.ts';
import { hasSkipZone, nightEntry, paintMap, rangeRings, skipEntry, skipLine, skipRangesKm } from './draw-map.ts';
import { HeardMap } from './heard-map.ts';
import { heardFacts, heardScale, RAMPS } from './heard-scale.ts';
import { MapFrame, World } from './world.ts';

const LABEL = 'Map of the signal. Arrow keys pan, plus and minus zoom, 0 fits, and Enter clicks its middle.';
/** The map is this tall until rays say how far they reach, and no taller by itself than the second. */
const TALL_KM = { first: 9000, most: 14_000 } as const;
/** The map reaches this many times as far as the receiver. */
const RECEIVER_ROOM = 1.15;
const STALE_OPACITY = 0.3;
const CLOSED = 'No ray comes back: try a lower frequency';

/** The signal on an azimuthal equidistant map about the transmitter, above the chart of the receiver's day. */
export class CoverageView extends MapView {
  private readonly chart: DayChart;
  private coverage: Coverage | undefined;
  private world: { key: string; world: World } | undefined;
  /** The place of the last tap, whose numbers follow it when the chart comes in and the map moves. */
  private tappedKm: readonly [number, number] | undefined;
  private heard: { key: string; map: HeardMap } | undefined;

  constructor(page: Page) {
    super(page, LABEL, { leftPx: 12, belowPx: 8 }, 'map');
    this.sheet.element.addEventListener('blur', () => {
      this.tappedKm = undefined;
      this.point(undefined);
    });
    const look = (mapCamera: MapCamera | undefined): void => page.store.set({ mapCamera });
    this.chart = new DayChart(page, () => this.report());
    this.sheet.element.classList.add('world');
    listenForGestures(this.sheet, {
      pan: (rightPx, downPx) => look(this.frame.panned(rightPx, downPx)),
      zoom: (factor, about) => look(this.frame.zoomed(factor, about)),
      fit: () => look(undefined),
      point: (at) => {
        this.tappedKm = undefined;
        this.point(at);
      },
      tap: (at) => this.place(at),
    });
  }

  override mount(parent: HTMLElement): void {
    super.mount(parent);
    parent.append(this.chart.sheet.element);
  }

  override update(): Promise<void> {
    this.chart.update();
    return super.update();
  }

  override leave(): void {
    super.leave();
    this.chart.stop();
  }

  override async svg(): Promise<string> {
    const { chart } = this;
    const hasChart = (): boolean => !chart.sheet.element.hidden;
    do await Promise.all([this.job.finish(), hasChart() && chart.job.finish()]);
    while (this.sheet.isStale || this.coverage?.share !== 1 || chart.share < 1);
    return snapshotOf(this.page.store.state, hasChart() ? [this.sheet, chart.sheet] : [this.sheet]);
  }

  async csv(): Promise<Blob> {
    const { state } = this.page.store;
    return (await this.page.workers.jobs('map')).coverageCsv({ scenario: scenarioOfView(state), files: state.files });
  }

  /**
   * The rays depend on none of the power, the noise and the receiver, unless the antenna is aimed at that.
   * A geomagnetic receiver goes along too, to be located.
   */
  protected override get source(): Source {
    const { scenario, files } = super.source;
    const { title: _title, powerW: _power, noise: _noise, requiredSnrDb: _required, rx, ...rest } = scenario;
    const antenna = scenario.antennas?.tx;
    const isAimed = (antenna?.model === 'dipole' || antenna?.model === 'file') && antenna.bearingDeg === undefined;
    return { scenario: rx && (isAimed || !geographic(rx)) ? { ...rest, rx } : rest, files };
  }

  protected get look(): unknown {
    const { scenario, theme, mapQuantity, mapCamera, frequencyMHz, mapMode, mapSide } = this.page.store.state;
    return [scenario, theme, mapQuantity, mapCamera, frequencyMHz, mapMode, mapSide];
  }

  protected async run(source: Source, isStale: () => boolean): Promise<void> {
    const onMap = (coverage: Coverage): void => {
      if (isStale()) return;
      this.coverage = coverage;
      this.present();
    };
    const jobs = await this.page.workers.jobs('map');
    if (!isStale()) await jobs.coverage(source, proxy(onMap));
  }

  protected report(): void {
    const { coverage, chart } = this;
    if (coverage === undefined || this.sheet.isStale) return;
    const [nearKm, farKm = 0] = extent(skipRangesKm(coverage));
    const open = coverage.skipEdge.includes(undefined) ? '; on some bearings no ray comes back' : '';
    const skip =
      farKm < OVERHEAD_KM ? 'No skip zone' : `Skip distance ${grouped(nearKm ?? 0)} to ${grouped(farKm)} km${open}`;
    const pending = coverage.share < 1 ? 'A coarse map; sharpening…' : chart.share < 1 && "Tracing the receiver's day…";
    const parts = [`${grouped(coverage.rays)} rays`, nearKm === undefined ? CLOSED : skip, pending];
    showBackend(coverage.header);
    showStatus(parts.filter(Boolean).join(' · '), coverage.share < 1 ? coverage.share : chart.share);
  }

  protected draw(): void {
    const { sheet, coverage } = this;
    const world = this.currentWorld();
    if (world === undefined || !sheet.hasSize) return;
    const { state } = this.page.store;
    const { scenario } = state;
    const [theme, timeMs, quantity] = [themeOf(state.theme), firstMomentMs(scenario), shownQuantity(state)];
    const scale = heardScale(quantity, state.theme);
    // The map of another transmitter would lie in the wrong place.
    const shown = coverage && Math.hypot(...world.offsetKm(coverage.tx)) < 1 ? coverage : undefined;
    const current = sheet.isStale ? undefined : shown;
    const skipping = current && hasSkipZone(current) ? current : undefined;
    const entries = [...(skipping ? [skipEntry(theme)] : []), ...(timeMs === undefined ? [] : [nightEntry(theme)])];
    sheet.caption(mapCaption(state, coverage), theme, entries);

    const { frame } = this;
    const { box } = frame;
    const signal = shown && {
      image: this.heardMap(shown).image(frame, quantity, scale, RAMPS[state.theme]),
      opacity: sheet.isStale && !isPlaying() ? STALE_OPACITY : 1,
    };
    paintMap(sheet.context(), frame, { world, timeMs, signal }, theme);
    const rx = geographic(scenario.rx) ?? (scenario.rx && coverage?.rx);
    const marks = [
      skipping ? skipLine(skipping, frame, theme) : '',
      terminalMark(frame.origin, 'Tx', theme),
      rx ? terminalMark(frame.at(...world.offsetKm(rx)), 'Rx', theme) : '',
    ];
    const lettering = { 'text-anchor': 'middle', 'font-size': 15, ...haloOf(theme) };
    const isClosed = current && skipRangesKm(current).length === 0;
    sheet.draw(
      'axes',
      clipped(outlineOf(box), rangeRings(frame, theme), ...marks) +
        element('path', { d: outlineOf(box), fill: 'none', stroke: theme.faintInk }) +
        legend(box, entries) +
        (isClosed ? text([box.left + box.width / 2, box.top + box.height - 24], CLOSED, lettering) : '') +
        sheet.colorBar(scale, theme),
    );
    if (this.tappedKm) this.point(frame.at(...this.tappedKm));
  }

  private heardMap(coverage: Coverage): HeardMap {
    const { powerW, noise, requiredSnrDb } = this.page.store.state.scenario;
    const station = { powerW, noise, requiredSnrDb };
    const key = JSON.stringify(station);
    if (this.heard?.key !== key || this.heard.map.coverage !== coverage)
      this.heard = { key, map: new HeardMap(coverage, station) };
    return this.heard.map;
  }

  /** Until the user moves it, the map shows most landings and the receiver. */
  private get frame(): MapFrame {
    const { mapCamera, scenario } = this.page.store.state;
    const { box } = this.sheet;
    const reachKm = this.coverage && skipRangesKm(this.coverage).length > 0 && this.coverage.reachKm;
    const [eastKm, northKm] = (receiverOffsetKm(scenario) ?? [0, 0]).map(Math.abs);
    const toReceiverKm = RECEIVER_ROOM * Math.max(northKm, (eastKm * box.height) / box.width);
    const tallKm = Math.max(reachKm ? Math.min(2 * reachKm, TALL_KM.most) : TALL_KM.first, 2 * toReceiverKm);
    return new MapFrame(mapCamera ?? { eastKm: 0, northKm: 0, tallKm }, box);
  }

  /** It follows the transmitter at once, while the rays are still on their way. */
  private currentWorld(): World | undefined {
    const { scenario } = this.page.store.state;
    const centre = geographic(scenario.tx) ?? this.coverage?.tx;
    if (centre === undefined) return undefined;
    const radiusKm = radiusKmOf(scenario);
    const key = JSON.stringify([centre.latDeg, centre.lonDeg, radiusKm]);
    if (this.world?.key !== key) this.world = { key, world: new World(centre, radiusKm) };
    return this.world.world;
  }

  private placeAt(pixel: Pixel): { latDeg: number; lonDeg: number } | undefined {
    const offsetKm = this.frame.offsetKm(pixel);
    return Math.hypot(...offsetKm) < RIM_KM ? this.currentWorld()?.placeAt(...offsetKm) : undefined;
  }

  private point(pixel: Pixel | undefined): void {
    const { sheet, coverage } = this;
    const place = pixel && this.placeAt(pixel);
    sheet.hideTip();
    sheet.draw('pointed', pixel && sheet.element.matches(':focus-visible') ? ringAt(pixel) : '');
    if (pixel === undefined || place === undefined || coverage === undefined) return;
    const [eastKm, northKm] = this.frame.offsetKm(pixel);
    const heard = this.heardMap(coverage).at(eastKm, northKm);
    sheet.showTip(pixel, placeText(place), [
      ['Distance', `${grouped(Math.hypot(eastKm, northKm))} km`],
      ['Bearing', `${grouped(bearingDegOf(eastKm, northKm))}°`],
      ...(heard ? heardFacts(heard) : [['Signal', 'not traced this far'] as const]),
    ]);
  }

  private place(pixel: Pixel): void {
    const { store } = this.page;
    const { frame } = this;
    const found = this.placeAt(pixel);
    if (found === undefined) return;
    const place = { latDeg: Number(found.latDeg.toFixed(2)), lonDeg: Number(found.lonDeg.toFixed(2)) };
    if (store.state.placing === 'tx') {
      this.sheet.hideTip();
      moveTerminal(store, 'tx', place, { placing: 'rx' });
      return;
    }
    this.tappedKm = frame.offsetKm(pixel);
    moveTerminal(store, 'rx', place, { mapCamera: frame.camera });
  }
}

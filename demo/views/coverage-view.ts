import { proxy } from 'comlink';
import { extent, quantile } from 'd3-array';
import {
  type GeoPermissibleObjects,
  type GeoProjection,
  geoAzimuthalEquidistant,
  geoGraticule10,
  geoPath,
} from 'd3-geo';
import { interpolateInferno, interpolateMagma } from 'd3-scale-chromatic';
import { feature } from 'topojson-client';
import landUrl from 'world-atlas/land-50m.json?url';
import { clamp } from '../../src/api/parts/base.ts';
import type { Coverage } from '../../src/api/parts/jobs.ts';
import {
  type Box,
  caption,
  clipped,
  type Domain,
  element,
  haloOf,
  legend,
  type Pixel,
  pathData,
  pixelsOf,
  type Ramp,
  roundTicks,
  SMALL_FONT_PX,
  smoothScale,
  type Theme,
  type ThemeName,
  terminalMark,
  text,
  themeOf,
} from '../../src/api/parts/plot.ts';
import { type Fact, megahertz } from '../section/facts.ts';
import { outlineOf } from '../section/section-axes.ts';
import type { Source } from '../state/state.ts';
import { grouped } from '../ui/dom.ts';
import { showBackend, showStatus } from '../ui/status.ts';
import { MapView } from './map-view.ts';
import type { Page } from './view.ts';

const SPAN_DB = 20;
/** Below the scale, the map shows through more and more over this many dB. */
const FADE_DB = 12;
/** Where the steepest rays land closer than this, there is no skip zone. */
const OVERHEAD_KM = 60;

/** A weak signal is near the paper's lightness in either theme. */
const RAMPS: Record<ThemeName, Ramp> = {
  dark: (share) => interpolateInferno(0.14 + 0.86 * share),
  light: (share) => interpolateMagma(0.97 - 0.8 * share),
};

async function loadLand(): Promise<GeoPermissibleObjects> {
  const world = await (await fetch(landUrl)).json();
  return feature(world, world.objects.land);
}

function domainOf({ fluxDb }: Coverage): Domain {
  const strongestDb =
    quantile(
      fluxDb.filter((db, i) => i % 7 === 0 && db > -Infinity),
      0.995,
    ) ?? -50;
  const topDb = 2 * Math.ceil(strongestDb / 2);
  return [topDb - SPAN_DB, topDb];
}

function imageOf({ grid, fluxDb }: Coverage, [lowDb]: Domain, ramp: Ramp): OffscreenCanvas {
  const colors = pixelsOf(ramp);
  const image = new ImageData(grid.columns, grid.rows);
  for (let cell = 0; cell < fluxDb.length; cell++) {
    const level = 4 * Math.round(255 * clamp((fluxDb[cell] - lowDb) / SPAN_DB, 0, 1));
    for (let channel = 0; channel < 3; channel++) image.data[4 * cell + channel] = colors[level + channel];
    image.data[4 * cell + 3] = 235 * clamp(1 + (fluxDb[cell] - lowDb) / FADE_DB, 0, 1);
  }
  const canvas = new OffscreenCanvas(grid.columns, grid.rows);
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

const skipRangesKm = ({ skipEdge }: Coverage): number[] =>
  skipEdge.flatMap((edge) => (edge ? Math.hypot(...edge) : []));

/** Where a fan over every azimuth and elevation lands, on an azimuthal equidistant map about the transmitter. */
export class CoverageView extends MapView {
  private coverage: Coverage | undefined;
  private land: GeoPermissibleObjects | undefined;
  private coasts = { key: '', d: '' };

  constructor(page: Page) {
    super(page, 'Map of where the rays land');
    this.sheet.element.addEventListener('pointermove', (event) => this.point(this.sheet.pixelOf(event)));
    this.sheet.element.addEventListener('dblclick', (event) => this.placeReceiver(this.sheet.pixelOf(event)));
  }

  protected async run(source: Source, isStale: () => boolean): Promise<void> {
    const onMap = (coverage: Coverage): void => {
      if (isStale()) return;
      this.coverage = coverage;
      this.draw();
      this.report();
    };
    const [jobs, land] = await Promise.all([this.page.workers.jobs(), this.land ?? loadLand()]);
    this.land = land;
    if (!isStale()) await jobs.coverage(source, proxy(onMap));
  }

  /** With no axes, the map takes their room. */
  private get box(): Box {
    const { left, top, width, height } = this.sheet.box;
    return { left: 8, top, width: width + left - 8, height: height + 38 };
  }

  protected report(): void {
    const { coverage } = this;
    if (coverage === undefined) return;
    const [nearKm, farKm = 0] = extent(skipRangesKm(coverage));
    const skip = farKm < OVERHEAD_KM ? 'No skip zone' : `Skip distance ${grouped(nearKm ?? 0)} to ${grouped(farKm)} km`;
    showBackend(coverage.header);
    showStatus(
      `${grouped(coverage.rays)} rays · ${nearKm === undefined ? 'None comes back at this frequency' : skip}`,
      coverage.share,
    );
  }

  private projectionOf({ tx, grid, radiusKm }: Coverage): GeoProjection {
    const { left, top, width, height } = this.box;
    const pxPerKm = Math.max(Math.min(width, height) / grid.rows, Math.max(width, height) / grid.columns) / grid.cellKm;
    return geoAzimuthalEquidistant()
      .rotate([-tx.lonDeg, -tx.latDeg])
      .scale(radiusKm * pxPerKm)
      .translate([left + width / 2, top + height / 2])
      .clipExtent([
        [left - 2, top - 2],
        [left + width + 2, top + height + 2],
      ]);
  }

  protected draw(): void {
    const { sheet, coverage, land, box } = this;
    if (coverage === undefined || land === undefined || !sheet.hasSize) return;

    const theme = themeOf(this.page.store.state.theme);
    const projection = this.projectionOf(coverage);
    const toPath = geoPath(projection).digits(1);
    const key = JSON.stringify([coverage.tx, coverage.grid, box]);
    if (this.coasts.key !== key) this.coasts = { key, d: toPath(land) ?? '' };
    const domain = domainOf(coverage);
    const ramp = RAMPS[this.page.store.state.theme];
    const [x, y] = projection.translate();
    const cellPx = (coverage.grid.cellKm * projection.scale()) / coverage.radiusKm;
    const [width, height] = [coverage.grid.columns * cellPx, coverage.grid.rows * cellPx];
    const context = sheet.context(box);
    context.fillStyle = theme.rule;
    context.fill(new Path2D(this.coasts.d));
    context.drawImage(imageOf(coverage, domain, ramp), x - width / 2, y - height / 2, width, height);
    const stroke = (d: string, color: string, opacity: number, widthPx = 1): string =>
      element('path', {
        d,
        fill: 'none',
        stroke: color,
        'stroke-opacity': opacity,
        'stroke-width': widthPx,
        'stroke-linejoin': 'round',
      });
    const graticule = stroke(toPath(geoGraticule10()) ?? '', theme.faintInk, 0.25);
    sheet.draw(
      'axes',
      clipped(outlineOf(box), graticule, stroke(this.coasts.d, theme.ink, 0.7, 0.7)) +
        stroke(outlineOf(box), theme.faintInk, 1),
    );
    const scale = smoothScale('Signal (dB re 1 km)', domain, ramp);
    sheet.draw('marks', this.marks(coverage, projection, theme) + sheet.colorBar(scale, theme, box));
  }

  private marks(coverage: Coverage, projection: GeoProjection, theme: Theme): string {
    const { box } = this;
    const { rx, header, radiusKm, skipEdge } = coverage;
    const [x, y] = projection.translate();
    const pxPerKm = projection.scale() / radiusKm;
    const rings = roundTicks([0, Math.min(box.width / 2 / pxPerKm, Math.PI * radiusKm)], Math.max(box.width / 300, 2))
      .slice(1)
      .map(({ value, label }) => {
        const ring = element('circle', {
          cx: x,
          cy: y,
          r: value * pxPerKm,
          fill: 'none',
          stroke: theme.ink,
          'stroke-opacity': 0.25,
        });
        return (
          ring + text([x - value * pxPerKm + 4, y + 4], `${label} km`, { 'font-size': SMALL_FONT_PX, ...haloOf(theme) })
        );
      });
    const dashed = { stroke: theme.mode.O, 'stroke-width': 1.6, 'stroke-dasharray': '5 4' };
    const hasSkip = skipRangesKm(coverage).some((rangeKm) => rangeKm > OVERHEAD_KM);
    const sides = skipEdge.map((edge, i) => {
      const next = skipEdge[(i + 1) % skipEdge.length];
      if (!edge || !next) return '';
      const d = pathData([edge, next].map(([eastKm, southKm]): Pixel => [x + eastKm * pxPerKm, y + southKm * pxPerKm]));
      // One unbroken line keeps its dashes even.
      return i > 0 && skipEdge[i - 1] ? d.replace('M', 'L') : d;
    });
    const rxAt = rx && projection([rx.lonDeg, rx.latDeg]);
    const { frequencyMHz, modes, hops = 1 } = header.scenario;
    return (
      clipped(
        outlineOf(box),
        ...rings,
        hasSkip ? element('path', { d: sides.join(''), fill: 'none', ...dashed }) : '',
        terminalMark([x, y], 'Tx', theme),
        rxAt ? terminalMark(rxAt, 'Rx', theme) : '',
      ) +
      caption(box, `${megahertz(Number(frequencyMHz))}, ${modes} mode${hops > 1 ? `, ${hops} hops` : ''}`, theme) +
      legend(box, hasSkip ? [{ label: 'skip zone', stroke: dashed }] : [])
    );
  }

  private placeAt([x, y]: Pixel): { latDeg: number; lonDeg: number; eastKm: number; southKm: number } | undefined {
    const { coverage, box } = this;
    if (coverage === undefined || x < box.left || x > box.left + box.width || y < box.top || y > box.top + box.height)
      return undefined;
    const projection = this.projectionOf(coverage);
    const [eastKm, southKm] = projection
      .translate()
      .map((middle, i) => (([x, y][i] - middle) * coverage.radiusKm) / projection.scale());
    const place = Math.hypot(eastKm, southKm) < Math.PI * coverage.radiusKm ? projection.invert?.([x, y]) : undefined;
    return place ? { latDeg: place[1], lonDeg: place[0], eastKm, southKm } : undefined;
  }

  private point(pixel: Pixel): void {
    const place = this.placeAt(pixel);
    this.sheet.hideTip();
    if (place === undefined || this.coverage === undefined) return;
    const { latDeg, lonDeg, eastKm, southKm } = place;
    const { columns, rows, cellKm } = this.coverage.grid;
    const db =
      this.coverage.fluxDb[
        Math.floor(southKm / cellKm + rows / 2) * columns + Math.floor(eastKm / cellKm + columns / 2)
      ];
    const facts: Fact[] = [
      ['Distance', `${grouped(Math.hypot(eastKm, southKm))} km`],
      ['Bearing', `${grouped(bearingOf(place))}°`],
      ['Signal', db > -Infinity ? `${grouped(db, 1)} dB` : 'none'],
    ];
    const heading = `${grouped(Math.abs(latDeg), 1)}° ${latDeg < 0 ? 'S' : 'N'}, ${grouped(Math.abs(lonDeg), 1)}° ${lonDeg < 0 ? 'W' : 'E'}`;
    this.sheet.showTip(pixel, heading, facts);
  }

  private placeReceiver(pixel: Pixel): void {
    const place = this.placeAt(pixel);
    if (place === undefined) return;
    const rx = { latDeg: Number(place.latDeg.toFixed(2)), lonDeg: Number(place.lonDeg.toFixed(2)) };
    const aimed = { azimuthDeg: Number(bearingOf(place).toFixed(1)), fanCamera: undefined, linkCamera: undefined };
    this.page.store.edit((scenario) => Object.assign(scenario, { rx }), aimed);
  }
}

const bearingOf = ({ eastKm, southKm }: { eastKm: number; southKm: number }): number =>
  ((180 / Math.PI) * Math.atan2(eastKm, -southKm) + 360) % 360;

import { proxy } from 'comlink';
import { interpolateViridis } from 'd3-scale-chromatic';
import { bandedRamp, channelsOf, pixelsOf, smoothScale } from '../../src/api/live/palette.ts';
import { clamp, FATES } from '../../src/api/parts/base.ts';
import type { ScanPiece, ScanQuantity } from '../../src/api/parts/jobs.ts';
import {
  caption,
  createPanel,
  type Domain,
  element,
  type LegendEntry,
  legend,
  line,
  type Pixel,
  paddedDomain,
  pathData,
  type Theme,
  themeOf,
} from '../../src/api/parts/plot.ts';
import { expandSeries, type Scenario } from '../../src/api/parts/scenario.ts';
import { degrees, type Fact, km, megahertz } from '../section/facts.ts';
import type { Source } from '../state/state.ts';
import { grouped } from '../ui/dom.ts';
import { showBackend, showStatus } from '../ui/status.ts';
import { MapView } from './map-view.ts';
import { ScanMap } from './scan-map.ts';
import type { Page } from './view.ts';

const LABELS = { groundRangeKm: 'Ground range (km)', groupPathKm: 'Group path (km)', apexKm: 'Apex (km)' } as const;
/** For each of `FATES`: Okabe and Ito's colours, which readers of every kind of colour vision tell apart. */
const FATE_COLORS = ['#009e73', '#56b4e9', '#e69f00', '#999999', '#cc79a7', '#d55e00'];

const RAMP = bandedRamp(interpolateViridis, 32);

interface Scan {
  readonly scenario: Scenario;
  readonly map: ScanMap;
  readonly frequenciesMHz: Float64Array;
  readonly elevationsDeg: Float64Array;
  last: ScanPiece | undefined;
}

/** From the near side of the first cell to the far side of the last. */
const edgesOf = (values: Float64Array): Domain => paddedDomain(values, 0.5 / Math.max(values.length - 1, 1));

function imageOf(map: ScanMap, quantity: ScanQuantity, [low, high]: Domain, theme: Theme): OffscreenCanvas {
  const { columns, rows, values } = map;
  const ramp = new Uint32Array(pixelsOf(RAMP).buffer);
  const colors = quantity === 'fate' ? FATE_COLORS : FATES.map(() => theme.rule);
  const byFate = new Uint32Array(Uint8Array.from(colors.flatMap((color) => [...channelsOf(color), 255])).buffer);
  const pixels = new Uint32Array(columns * rows);
  const shown = values[quantity];
  for (let column = 0; column < columns; column++) {
    const start = map.standIn(column) * rows;
    for (let row = 0; row < rows && start >= 0; row++) {
      const fate = values.fate[start + row];
      const level = Math.round(255 * clamp((shown[start + row] - low) / (high - low), 0, 1));
      pixels[(rows - 1 - row) * columns + column] = fate === 0 && quantity !== 'fate' ? ramp[level] : byFate[fate];
    }
  }
  const canvas = new OffscreenCanvas(columns, rows);
  canvas.getContext('2d')?.putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), columns), 0, 0);
  return canvas;
}

const swatch = (label: string, fill: string): LegendEntry => ({
  label,
  mark: ([x, y]: Pixel): string => element('rect', { x: x + 1, y: y - 6, width: 12, height: 12, fill }),
});

/** A map of the first hop over frequency and elevation, filled in from coarse to fine. */
export class ScanView extends MapView {
  private scan: Scan | undefined;

  constructor(page: Page) {
    super(page, 'Map of rays over frequency and elevation');
    this.sheet.element.addEventListener('pointermove', (event) => this.point(this.sheet.pixelOf(event)));
    this.sheet.element.addEventListener('dblclick', (event) => {
      const cell = this.cellAt(this.sheet.pixelOf(event));
      if (cell)
        page.store.set({ view: 'fan', frequencyMHz: Number(cell.frequencyMHz.toFixed(2)), fanCamera: undefined });
    });
  }

  protected async run(source: Source, isStale: () => boolean): Promise<void> {
    const { scenario } = source;
    const [frequenciesMHz, elevationsDeg] = (['frequencyMHz', 'elevationDeg'] as const).map((key) =>
      expandSeries(scenario[key] ?? [], key),
    );
    const map = new ScanMap(frequenciesMHz.length, elevationsDeg.length);
    const scan: Scan = { scenario, map, frequenciesMHz, elevationsDeg, last: undefined };
    const onPiece = (piece: ScanPiece): void => {
      if (isStale()) return;
      map.add(piece);
      scan.last = piece;
      // The last map stays until this one has its first pass.
      if (this.scan && map.standIn(map.columns - 1) < 0) return;
      this.scan = scan;
      this.draw();
      this.report();
    };
    const jobs = await this.page.workers.jobs();
    if (!isStale()) await jobs.scan(source, proxy(onPiece));
  }

  protected report(): void {
    if (this.scan?.last === undefined) return;
    const { map, last } = this.scan;
    showBackend(last.header);
    const size = `${grouped(map.columns)} × ${grouped(map.rows)} = ${grouped(map.columns * map.rows)} rays`;
    showStatus(last.share < 1 ? `${size}, ${Math.floor(100 * last.share)}% traced` : size, last.share);
  }

  protected draw(): void {
    const { sheet, scan } = this;
    if (scan === undefined || !sheet.hasSize) return;
    const { theme: themeName, scanQuantity: quantity } = this.page.store.state;
    const { map, scenario } = scan;
    const { box } = sheet;
    const theme = themeOf(themeName);
    const domain = map.domainOf(quantity);

    sheet.context().drawImage(imageOf(map, quantity, domain, theme), box.left, box.top, box.width, box.height);

    const x = { label: 'Frequency (MHz)', domain: edgesOf(scan.frequenciesMHz) };
    const y = { label: 'Launch elevation (°)', domain: edgesOf(scan.elevationsDeg) };
    const panel = createPanel(box, x, y, { ...theme, rule: 'none' });
    const at = (column: number, row: number): Pixel => [
      box.left + (box.width * (column + 0.5)) / map.columns,
      box.top + box.height * (1 - (row + 0.5) / map.rows),
    ];
    const d = map
      .receiverContour()
      .map(([a, b, c, e]) => pathData([at(a, b), at(c, e)]))
      .join('');
    const contour = (stroke: string, width: number): string =>
      element('path', { d, stroke, 'stroke-width': width, 'stroke-linecap': 'round', fill: 'none' });
    const fates =
      quantity === 'fate'
        ? [...new Set(map.values.fate)].sort().map((code) => swatch(FATES[code], FATE_COLORS[code]))
        : [swatch('no landing', theme.rule)];
    const reaching: LegendEntry = {
      label: scenario.rx ? 'reaches Rx' : 'returns to Tx',
      stroke: { stroke: '#000', 'stroke-width': 4 },
      mark: ([midX, midY]: Pixel): string =>
        line(
          [
            [midX - 13, midY],
            [midX + 13, midY],
          ],
          { stroke: '#fff', 'stroke-width': 2 },
        ),
    };
    sheet.draw(
      'axes',
      panel.draw(contour('#000', 3.6), contour('#fff', 2)) +
        (sheet.isNarrow
          ? ''
          : caption(
              box,
              `${scenario.modes} mode, first hop, bearing ${grouped(Number(scenario.azimuthDeg), 1)}°`,
              theme,
            )) +
        legend(box, [reaching, ...fates]) +
        (quantity === 'fate' ? '' : sheet.colorBar(smoothScale(LABELS[quantity], domain, RAMP), theme)),
    );
  }

  private cellAt(pixel: Pixel): { frequencyMHz: number; facts: Fact[] } | undefined {
    const { scan, sheet } = this;
    if (scan === undefined || !sheet.holds(pixel)) return undefined;
    const { left, top, width, height } = sheet.box;
    const { map } = scan;
    const column = map.standIn(Math.floor((map.columns * (pixel[0] - left)) / width));
    const row = map.rows - 1 - Math.floor((map.rows * (pixel[1] - top)) / height);
    if (column < 0) return undefined;
    const value = (key: ScanQuantity): number => map.values[key][column * map.rows + row];
    const landing: Fact[] = [
      ['Ground range', km(value('groundRangeKm'))],
      ['Group path', km(value('groupPathKm'))],
      ['Apex', km(value('apexKm'))],
    ];
    const rest: Fact[] = value('fate') === 0 ? landing : [['Fate', FATES[value('fate')]]];
    return {
      frequencyMHz: scan.frequenciesMHz[column],
      facts: [['Elevation', degrees(scan.elevationsDeg[row])], ...rest],
    };
  }

  private point(pixel: Pixel): void {
    const cell = this.cellAt(pixel);
    if (cell) this.sheet.showTip(pixel, megahertz(cell.frequencyMHz), cell.facts);
    else this.sheet.hideTip();
  }
}

import { proxy } from 'comlink';
import { bisectCenter, minIndex } from 'd3-array';
import { FATES, modesIn } from '../../src/base/results.ts';
import { axisOf, ScanMap, scanScale } from '../../src/jobs/scan/map.ts';
import type { ScanPiece, ScanQuantity } from '../../src/jobs/scan/result.ts';
import { legend } from '../../src/output/plot/legend.ts';
import { createPanel } from '../../src/output/plot/panel.ts';
import type { Pixel } from '../../src/output/plot/svg.ts';
import { themeOf } from '../../src/output/plot/theme.ts';
import type { Scenario } from '../../src/scenario/schema.ts';
import { expandSeries } from '../../src/scenario/series.ts';
import { absorption, degrees, type Fact, km, megahertz, type Skip, skipFacts, skipText } from '../section/facts.ts';
import { changing, type Source, type Work } from '../state/state.ts';
import { mountCursor, type Reading } from '../ui/cursor.ts';
import { grouped } from '../ui/dom.ts';
import { drawable } from '../ui/sheet.ts';
import { byStep, showBackend, showStatus } from '../ui/status.ts';
import { MapView } from './map-view.ts';
import type { Page } from './view.ts';

interface Scan {
  readonly scenario: Scenario;
  readonly map: ScanMap;
  readonly frequenciesMHz: Float64Array;
  readonly elevationsDeg: Float64Array;
  last: ScanPiece | undefined;
}

function skipOf({ map, scenario }: Scan, column: number): Skip | undefined {
  const [skip, edge] = (['groundRangeKm', 'groupPathKm'] as const).map((key) => {
    const valuesKm = map.values[key].subarray(column * map.rows, (column + 1) * map.rows);
    const row = minIndex(valuesKm);
    return { km: valuesKm[row], isLast: row === map.rows - 1 };
  });
  return skip.km === undefined
    ? undefined
    : { mode: modesIn(scenario)[0], skipKm: skip.km, edgeKm: edge.km, isBound: skip.isLast, isEdgeBound: edge.isLast };
}

/** A map of the first hop over frequency and elevation, filled in from coarse to fine. */
export class ScanView extends MapView {
  private scan: Scan | undefined;

  constructor(page: Page) {
    super(
      page,
      'Map of rays over frequency and elevation. The arrow keys move over it, and Enter opens the fan there.',
    );
    mountCursor(this.sheet, (pixel) => this.read(pixel));
  }

  async csv(): Promise<Blob> {
    const { source } = this;
    return (await this.page.workers.jobs()).fanCsv(source);
  }

  protected get look(): unknown {
    const { theme, scanQuantity } = this.page.store.state;
    return [theme, scanQuantity];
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
      this.present();
    };
    const jobs = await this.page.workers.jobs();
    if (!isStale()) await jobs.scan(source, proxy(onPiece));
  }

  protected report(): void {
    if (this.scan?.last === undefined) return;
    const { map, last, frequenciesMHz } = this.scan;
    showBackend(last.header);
    const size = `${grouped(map.columns)} × ${grouped(map.rows)} = ${grouped(map.columns * map.rows)} rays${byStep(last.header.stepKm)}`;
    const column = bisectCenter(frequenciesMHz, this.page.store.state.frequencyMHz);
    const skip = skipText(frequenciesMHz[column], skipOf(this.scan, column));
    showStatus(last.share < 1 ? `${size}, ${Math.floor(100 * last.share)}% traced` : `${skip} · ${size}`, last.share);
  }

  protected draw(): void {
    const { sheet, scan } = this;
    if (scan === undefined || !sheet.hasSize) return;
    const { theme: themeName, scanQuantity: quantity } = this.page.store.state;
    const { map, scenario } = scan;
    const theme = themeOf(themeName);
    const entries = map.legendEntries(quantity, theme, scan.last?.rxAsideDeg);
    sheet.caption(
      `${scenario.modes} mode, first hop, bearing ${grouped(Number(scenario.azimuthDeg), 1)}°`,
      theme,
      entries,
    );
    const { box } = sheet;
    const scale = scanScale([map], quantity);
    const image = drawable(new ImageData(map.pixels(quantity, scale, theme), map.columns));
    sheet.context().drawImage(image, box.left, box.top, box.width, box.height);

    const [x, y] = [axisOf('frequencyMHz', scan.frequenciesMHz), axisOf('elevationDeg', scan.elevationsDeg)];
    const panel = createPanel(box, x, y, { ...theme, rule: 'none' });
    sheet.draw(
      'axes',
      panel.draw(map.contour(box)) + legend(box, entries) + (scale ? sheet.colorBar(scale, theme) : ''),
    );
  }

  /** The scan may be of a mode that the fan leaves out. */
  private withMode({ scenario }: Scan): Partial<Work> {
    const { state } = this.page.store;
    if (modesIn(state.scenario).includes(modesIn(scenario)[0])) return {};
    const changed = changing(state);
    return { ...changed, scenario: { ...changed.scenario, modes: ['O', 'X'] } };
  }

  private read(pixel: Pixel): Reading | undefined {
    const { scan, sheet } = this;
    if (scan === undefined) return undefined;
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
      ...absorption(value('absorptionDb')),
    ];
    const rest: Fact[] = value('fate') === 0 ? landing : [['Fate', FATES[value('fate')]]];
    const frequencyMHz = scan.frequenciesMHz[column];
    return {
      heading: megahertz(frequencyMHz),
      facts: [['Elevation', degrees(scan.elevationsDeg[row])], ...rest, ...skipFacts(skipOf(scan, column))],
      choose: () => this.openFan(frequencyMHz, this.withMode(scan)),
    };
  }
}

import { proxy } from 'comlink';
import { bisectCenter, least, max } from 'd3-array';
import { backscatterKey, backscatterPanel } from '../../src/jobs/backscatter/figure.ts';
import type { BackscatterResult } from '../../src/jobs/backscatter/result.ts';
import { legend } from '../../src/output/plot/legend.ts';
import type { Axis } from '../../src/output/plot/panel.ts';
import type { Pixel } from '../../src/output/plot/svg.ts';
import { themeOf } from '../../src/output/plot/theme.ts';
import type { Progress } from '../../src/run/types.ts';
import { km, megahertz, OVERHEAD_KM, type Skip, skipFacts, skipText } from '../section/facts.ts';
import type { Source } from '../state/state.ts';
import { mountCursor, type Reading } from '../ui/cursor.ts';
import { grouped } from '../ui/dom.ts';
import { showBackend, showStatus } from '../ui/status.ts';
import { MapView } from './map-view.ts';
import type { Page } from './view.ts';

/** A fan that is opened from here starts at the horizon, and goes this far beyond the ray of the leading edge. */
const PAST_EDGE_DEG = 20;

function skipOf({ edges }: BackscatterResult, frequencyMHz: number): Skip | undefined {
  const own = edges.filter((edge) => edge.frequencyMHz === frequencyMHz && edge.hops === 1);
  const nearest = least(own, (edge) => edge.skipKm);
  return nearest && { mode: nearest.mode, skipKm: nearest.skipKm ?? 0, edgeKm: nearest.groupPathKm };
}

function reachText({ edges, coordinates }: BackscatterResult): string {
  const topMHz = max(edges, (edge) => edge.frequencyMHz);
  if (topMHz === undefined) return 'Nothing returns at these frequencies';
  if (coordinates.frequencyMHz.length === 1) return '';
  return topMHz === max(coordinates.frequencyMHz)
    ? `Returns go on beyond the sweep's ${megahertz(topMHz)}`
    : `Returns up to ${megahertz(topMHz)}`;
}

/** The power that the ground returns, over frequency and group path. */
export class BackscatterView extends MapView {
  private result: BackscatterResult | undefined;
  private axes: { x: Axis; y: Axis } | undefined;

  constructor(page: Page) {
    super(
      page,
      'Backscatter over frequency and group path. The arrow keys move over it, and Enter opens the fan there.',
      { leftPx: 72, belowPx: 46 },
    );
    mountCursor(this.sheet, (pixel) => this.read(pixel));
  }

  async csv(): Promise<Blob> {
    await this.job.finish();
    return (await this.page.workers.jobs()).csv(this.result as BackscatterResult);
  }

  protected get look(): unknown {
    return this.page.store.state.theme;
  }

  protected async run(source: Source, isStale: () => boolean): Promise<void> {
    const tell = ({ fraction }: Progress): void => {
      if (!isStale() && this.sheet.isStale) showStatus('Tracing…', Math.min(fraction, 0.99));
    };
    const jobs = await this.page.workers.jobs();
    const result = isStale() ? undefined : await jobs.run('backscatter', source, proxy(tell));
    if (result === undefined || isStale()) return;
    this.result = result as BackscatterResult;
    this.present();
  }

  protected report(): void {
    if (this.result === undefined) return;
    const { frequencyMHz } = this.result.coordinates;
    const ownMHz = frequencyMHz[bisectCenter(frequencyMHz, this.page.store.state.frequencyMHz)];
    showBackend(this.result);
    showStatus([skipText(ownMHz, skipOf(this.result, ownMHz)), reachText(this.result)].filter(Boolean).join(' · '));
  }

  protected draw(): void {
    const { sheet, result } = this;
    if (result === undefined || !sheet.hasSize) return;
    const theme = themeOf(this.page.store.state.theme);
    const { remark, entries } = backscatterKey(result, theme);
    sheet.caption(remark, theme, entries);
    const { markup, scale, ...axes } = backscatterPanel(sheet.box, result, theme);
    this.axes = axes;
    sheet.draw('axes', markup + legend(sheet.box, entries) + (scale ? sheet.colorBar(scale, theme) : ''));
  }

  private read([x, y]: Pixel): Reading | undefined {
    const { result, axes } = this;
    if (result === undefined || axes === undefined) return undefined;
    const { left, top, width, height } = this.sheet.box;
    const { frequencyMHz, groupPathKm } = result.coordinates;
    const along = ({ domain: [from, to] }: Axis, share: number): number => from + share * (to - from);
    const sweep = bisectCenter(frequencyMHz, along(axes.x, (x - left) / width));
    const gate = bisectCenter(groupPathKm, along(axes.y, 1 - (y - top) / height));
    const powerDbW = result.receivedDbW[sweep * groupPathKm.length + gate];
    const skip = skipOf(result, frequencyMHz[sweep]);
    const edgeDeg = max(result.edges, (edge) => (edge.frequencyMHz === frequencyMHz[sweep] ? edge.elevationDeg : 0));
    // With no skip zone, the rays come back at every elevation.
    const highDeg = skip && skip.skipKm < OVERHEAD_KM ? 90 : Math.min(Math.ceil((edgeDeg ?? 0) + PAST_EDGE_DEG), 90);
    return {
      heading: megahertz(frequencyMHz[sweep]),
      facts: [
        ['Group path', km(groupPathKm[gate])],
        ['Power', Number.isNaN(powerDbW) ? 'none' : `${grouped(powerDbW, 1)} dBW`],
        ...skipFacts(skip),
      ],
      choose: () => this.openFan(frequencyMHz[sweep], { lowDeg: 1, highDeg }),
    };
  }
}

import { bisectCenter, pairs, range } from 'd3-array';
import type { LinkHour } from '../../../src/jobs/coverage/result.ts';
import { legend } from '../../../src/output/plot/legend.ts';
import { createPanel } from '../../../src/output/plot/panel.ts';
import { element, line, type Pixel, pathData, SMALL_FONT_PX, text } from '../../../src/output/plot/svg.ts';
import { haloOf, themeOf } from '../../../src/output/plot/theme.ts';
import { type Heard, heardOf } from '../../../src/radio/heard.ts';
import { CHECKED } from '../../../src/radio/omissions.ts';
import { surestOf } from '../../../src/radio/reliability.ts';
import type { Scenario } from '../../../src/scenario/schema.ts';
import { firstMomentMs } from '../../../src/scenario/series.ts';
import { type Fact, megahertz } from '../../section/facts.ts';
import { clockText } from '../../state/clock.ts';
import { NEEDED_SNR_DB } from '../../state/home.ts';
import { DAY_MHZ, dayScenario, HOUR_MS, midnightMsOf, setTime, shownQuantity } from '../../state/scenarios.ts';
import { BANDS_MHZ, type Source } from '../../state/state.ts';
import { mountCursor, type Reading } from '../../ui/cursor.ts';
import { grouped } from '../../ui/dom.ts';
import { Sheet } from '../../ui/sheet.ts';
import type { Lane } from '../../workers.ts';
import { Job, type Page } from '../view.ts';
import { dayCaption } from './captions.ts';
import { heardFacts, heardScale } from './heard-scale.ts';

const LABEL =
  'The signal at the receiver by hour and frequency. The arrow keys move over it, and Enter takes the map there.';
/** From coarse to fine, so that the day's shape shows early. */
const HOURS = [12, 0, 6, 18, 3, 9, 15, 21, 1, 4, 7, 10, 13, 16, 19, 22, 2, 5, 8, 11, 14, 17, 20, 23];
/** The hours are shared among workers. Each holds its own textures, so they are few. */
const MOST_WORKERS = 3;
const X = {
  label: 'Hour (UTC)',
  domain: [-0.5, 23.5],
  ticks: range(0, 24, 3).map((value) => ({ value, label: String(value) })),
} as const;
/** The axis is logarithmic, on which the bands lie about evenly. Each row reaches half way to the next. */
const ROWS = DAY_MHZ.map(Math.log);
const ROW_EDGES = [Math.log(1.6), ...pairs(ROWS, (below, above) => (below + above) / 2), Math.log(31)];
const Y = {
  label: 'Frequency (MHz)',
  domain: [ROW_EDGES[0], ROW_EDGES[ROWS.length]],
  ticks: [2, 3, 5, 7, 10, 15, 20, 30].map((mhz) => ({ value: Math.log(mhz), label: String(mhz) })),
} as const;
const BAND_OF_MHZ = new Map(Object.entries(BANDS_MHZ).map(([metres, mhz]) => [mhz, `${metres} m`]));

type Cell = Heard & { readonly frequencyMHz: number };

const cellsOf = (scenario: Scenario, { signals }: LinkHour): Cell[] =>
  signals.map((signal) => ({ ...heardOf(scenario, signal), frequencyMHz: signal.frequencyMHz }));

/** As `usable` has it, among the amateur bands. With no required ratio, a band must at least carry FT8. */
function bestBandOf(scenario: Scenario, hour: LinkHour): Cell | undefined {
  const { requiredSnrDb = NEEDED_SNR_DB.FT8 } = scenario;
  const working = cellsOf(scenario, hour).filter(
    (cell) => BAND_OF_MHZ.has(cell.frequencyMHz) && cell.snrDb >= requiredSnrDb,
  );
  return surestOf(working.map((cell) => ({ ...cell, reliability: cell.reliability || 0 })));
}

/** The month's median has the MUF of its first mode. */
const mufName = ({ header: { scenario } }: LinkHour): string =>
  scenario.statistics === 'monthly' ? `MUF (${scenario.modes?.[0]})` : 'MUF';

/** The signal at the receiver through the map's day, at every band. */
export class DayChart {
  readonly sheet = new Sheet(LABEL, ['axes', 'pointed'], () => this.draw());
  readonly job: Job;
  private readonly page: Page;
  private readonly lanes = range(Math.min(navigator.hardwareConcurrency || 1, MOST_WORKERS)).map(
    (i): Lane => `day chart ${i}`,
  );
  private readonly onProgress: () => void;
  /** By the hour, for the usual power. */
  private readonly hours = new Map<number, LinkHour>();
  private isRunning = false;

  constructor(page: Page, onProgress: () => void) {
    this.page = page;
    this.onProgress = onProgress;
    this.job = new Job(page, (source, isStale) => this.run(source, isStale), this.lanes);
    this.sheet.element.classList.add('day');
    mountCursor(this.sheet, (pixel) => this.read(pixel));
  }

  /** Of the work done; 1 where there is none to do. */
  get share(): number {
    return this.isRunning ? this.hours.size / (HOURS.length + 1) : 1;
  }

  /** Another hour, frequency, power or required ratio of the same day needs no new rays. */
  update(): void {
    const { state } = this.page.store;
    const day = dayScenario(state);
    this.sheet.element.hidden = day === undefined;
    if (day === undefined) {
      this.stop();
      return;
    }
    const { title: _title, powerW: _power, requiredSnrDb: _required, ...scenario } = day;
    void this.job.start({ scenario, files: state.files }, () => {
      this.hours.clear();
      this.sheet.hideTip();
      this.isRunning = true;
    });
    this.draw();
  }

  stop(): void {
    this.job.stop();
    this.isRunning = false;
  }

  private async run({ scenario, files }: Source, isStale: () => boolean): Promise<void> {
    const waiting = [...HOURS];
    const work = async (lane: Lane): Promise<void> => {
      const jobs = await this.page.workers.jobs(lane);
      for (let hour = waiting.shift(); hour !== undefined && !isStale(); hour = waiting.shift()) {
        const result = await jobs.hour({ scenario: { ...scenario, elapsedS: 3600 * hour }, files });
        if (result === undefined || isStale()) return;
        this.hours.set(hour, result);
        this.draw();
        this.onProgress();
      }
    };
    try {
      await Promise.all(this.lanes.map(work));
    } finally {
      waiting.length = 0;
      if (!isStale()) this.isRunning = false;
    }
    this.onProgress();
  }

  private draw(): void {
    const { sheet, hours } = this;
    const { state } = this.page.store;
    const { scenario } = state;
    if (!sheet.hasSize || scenario.rx === undefined) return;
    const [theme, quantity] = [themeOf(state.theme), shownQuantity(state)];
    const scale = heardScale(quantity, state.theme);
    const [first] = hours.values();
    const muf = { label: first ? mufName(first) : 'MUF', stroke: { stroke: theme.ink, 'stroke-width': 1.8 } };
    const dot = ([cx, cy]: Pixel): string => element('circle', { cx, cy, r: 3.2, fill: '#fff', stroke: '#000' });
    const entries = [muf, { label: 'best band', mark: dot }];
    const sounded =
      first?.header.soundings && [...hours.values()].filter(({ header }) => header.soundings?.stations.length);
    sheet.caption(dayCaption(scenario, sounded?.length, hours.size === HOURS.length), theme, entries);

    const { box } = sheet;
    const panel = createPanel(box, X, Y, { ...theme, rule: 'none' });
    const context = sheet.context();
    const fill = (color: string, hour: number, low: number, high: number): void => {
      const [[left, top], [right, bottom]] = [panel.at(hour - 0.5, high), panel.at(hour + 0.5, low)];
      context.fillStyle = color;
      context.fillRect(left, top, right - left + 0.5, bottom - top + 0.5);
    };
    for (const hour of HOURS) {
      const found = hours.get(hour);
      if (found === undefined) fill(theme.rule, hour, ...Y.domain);
      for (const [row, { [quantity]: value }] of (found ? cellsOf(scenario, found) : []).entries())
        if (value >= scale.domain[0])
          fill(scale.color(Math.min(value, scale.domain[1])), hour, ROW_EDGES[row], ROW_EDGES[row + 1]);
    }
    const mufPixels = range(24).map((hour) => panel.at(hour, Math.log(hours.get(hour)?.mufMHz ?? Number.NaN)));
    const mufPath = { d: pairs(mufPixels, (from, to) => pathData([from, to])).join(''), fill: 'none' };
    const best = [...hours].flatMap(([hour, found]) => {
      const band = bestBandOf(scenario, found);
      return band ? dot(panel.at(hour, Math.log(band.frequencyMHz))) : [];
    });
    let lastY = Infinity;
    const bands = [...BAND_OF_MHZ].reverse().map(([mhz, name]) => {
      const [x, y] = panel.at(X.domain[0], Math.log(mhz));
      if (lastY - y < SMALL_FONT_PX - 1) return '';
      lastY = y;
      return text([x + 3, y + 4], name, { 'font-size': SMALL_FONT_PX, ...haloOf(theme) });
    });
    const shownHour = (((firstMomentMs(scenario) ?? 0) / HOUR_MS + 24.5) % 24) - 0.5;
    const cross = [
      Y.domain.map((row) => panel.at(shownHour, row)),
      X.domain.map((hour) => panel.at(hour, Math.log(state.frequencyMHz))),
    ].map((ends) => line(ends, { stroke: theme.ink, 'stroke-dasharray': '2 3' }));
    const marks = panel.draw(
      ...cross,
      element('path', { ...mufPath, stroke: theme.paper, 'stroke-width': 3.6, 'stroke-linecap': 'round' }),
      element('path', { ...mufPath, ...muf.stroke, 'stroke-linecap': 'round' }),
      ...best,
      ...bands,
    );
    sheet.draw('axes', marks + legend(box, entries) + sheet.colorBar(scale, theme));
  }

  private read([x, y]: Pixel): Reading | undefined {
    const { store } = this.page;
    const { scenario } = store.state;
    const { left, top, width, height } = this.sheet.box;
    const hour = Math.floor((24 * (x - left)) / width);
    const found = this.hours.get(hour);
    if (found === undefined) return undefined;
    const cell = cellsOf(scenario, found)[
      bisectCenter(ROWS, Y.domain[1] + ((Y.domain[0] - Y.domain[1]) * (y - top)) / height)
    ];
    const { frequencyMHz } = cell;
    const band = BAND_OF_MHZ.get(frequencyMHz);
    const ofHour: Fact[] = [
      [mufName(found), found.mufMHz ? `${grouped(found.mufMHz, 1)} MHz` : 'none'],
      ['Best band', BAND_OF_MHZ.get(bestBandOf(scenario, found)?.frequencyMHz ?? 0) ?? 'none'],
    ];
    if (scenario.statistics === 'monthly' && frequencyMHz < CHECKED.fromMHz)
      ofHour.push(['Not checked', `below ${CHECKED.fromMHz} MHz`]);
    const dayMs = midnightMsOf(firstMomentMs(scenario) ?? 0);
    return {
      heading: `${megahertz(frequencyMHz)}${band ? ` (${band})` : ''} at ${clockText(hour)} UTC`,
      facts: [...heardFacts(cell), ...ofHour],
      choose: () => store.edit((copy) => setTime(copy, dayMs + hour * HOUR_MS), { frequencyMHz }),
    };
  }
}

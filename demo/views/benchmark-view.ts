import { proxy } from 'comlink';
import type { FanMeasure } from '../../src/api/benchmark/compare.ts';
import { PRODUCT_VERSION } from '../../src/base/version.ts';
import { button, grouped, h, setText } from '../ui/dom.ts';
import { backendName, showStatus } from '../ui/status.ts';
import type { BenchmarkNews } from '../worker/jobs.ts';
import { Job, type Page, type View } from './view.ts';

const HEADINGS = [
  'Back end',
  'Runs on',
  'Rays',
  'Rays a second',
  'Spread',
  'Kernel alone',
  'Against the CPU',
  'Median error (m)',
  '95th percentile (m)',
  'Left to the CPU',
  'Step',
];
const STEP_HEADINGS = ['Step', 'Back end', 'Rays a second', 'Median error (m)', '95th percentile (m)', 'Traced again'];
/** For the progress bar: the check, three back ends and five steps. */
const PARTS = 9;
const METHOD =
  'Each back end traces a fan of O and X rays through one synthetic ionosphere, from launch angles to results. ' +
  'Rates are the median of three runs. The line on a bar spans the slowest run to the fastest, and the spread is that span over the median. ' +
  "The kernel alone is timed by the device's clock where it has one, and otherwise by the wait for it. " +
  'Errors are against adaptive rays in double precision. A ray in doubt is traced again with short adaptive steps, and if need be on the CPU; that time counts.';

/** From one press to the next, rates differ by more than the runs of one press do. */
const CLEAR_LEAD = 1.2;

const metres = (value: number): string => grouped(value, value < 10 ? 2 : 0);

const rate = (raysPerS: number): string => grouped(Number(raysPerS.toPrecision(3)));
const stepOf = ({ stepKm }: FanMeasure): string => (stepKm === 'adaptive' ? 'adaptive' : `${stepKm} km`);

function cellsOf(row: FanMeasure, rows: readonly FanMeasure[]): string[] {
  const cpu = rows.find(({ backend }) => backend === 'cpu');
  return [
    backendName(row.backend),
    row.adapter,
    grouped(row.rays),
    rate(row.raysPerS),
    `${grouped(100 * (row.spread ?? 0))}%`,
    row.kernelRaysPerS ? rate(row.kernelRaysPerS) : '',
    cpu ? `${grouped(row.raysPerS / cpu.raysPerS, 1)} ×` : '…',
    metres(row.medianErrorM),
    metres(row.p95ErrorM),
    `${grouped(100 * row.retracedShare, 1)}%`,
    stepOf(row),
  ];
}

const stepCellsOf = (row: FanMeasure): string[] => [
  stepOf(row),
  backendName(row.backend),
  rate(row.raysPerS),
  metres(row.medianErrorM),
  metres(row.p95ErrorM),
  `${grouped(100 * row.kernelRetracedShare, 1)}%`,
];

/** Headings, and then rows. */
type Table = readonly (readonly string[])[];

const tablesOf = ({ backends, steps }: Required<BenchmarkNews>): Table[] =>
  [
    [HEADINGS, ...backends.map((row) => cellsOf(row, backends))],
    [STEP_HEADINGS, ...steps.map(stepCellsOf)],
  ].filter((table) => table.length > 1);

function elementOf([headings, ...rows]: Table): HTMLElement {
  const cellOf = (cell: string, column: number): HTMLElement => {
    const element = h('td', {}, cell);
    element.dataset.heading = headings[column];
    return element;
  };
  const head = h('thead', {}, h('tr', {}, ...headings.map((text) => h('th', { scope: 'col' }, text))));
  const body = h('tbody', {}, ...rows.map((cells) => h('tr', {}, ...cells.map(cellOf))));
  return h('div', { className: 'scrolls' }, h('table', {}, head, body));
}

/** Names a winner only where its slowest run beats the others' fastest by more than a browser's times vary. */
export function verdictOf(rows: readonly Pick<FanMeasure, 'backend' | 'raysPerS' | 'rangeRaysPerS'>[]): string {
  const [first, ...rest] = rows.toSorted((a, b) => b.raysPerS - a.raysPerS);
  if (rest.length === 0) return '';
  const close = rest.filter(({ rangeRaysPerS }) => CLEAR_LEAD * rangeRaysPerS[1] > first.rangeRaysPerS[0]);
  const names = [first, ...close].map(({ backend }) => backendName(backend));
  return close.length > 0
    ? `Too close to call: ${names.join(' and ')}.`
    : `${names[0]} is the fastest here, by ${grouped(first.raysPerS / rest[0].raysPerS, 1)} times.`;
}

function markdownOf(found: Required<BenchmarkNews>): string {
  const lineOf = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  const tables = tablesOf(found).map(([headings, ...rows]) =>
    [headings, headings.map((_, i) => (i < 2 ? '---' : '---:')), ...rows].map(lineOf).join('\n'),
  );
  const machine = `rayfan ${PRODUCT_VERSION}, ${navigator.hardwareConcurrency} processors, ${navigator.userAgent}`;
  return `${[...tables, ...found.checks.map(({ line }) => line), machine].join('\n\n')}\n`;
}

const STOPPED = 'The measurement was stopped before it had finished, so these figures are not whole.';
const NOTHING: Required<BenchmarkNews> = { checks: [], backends: [], steps: [] };

/** Measures this browser's back ends side by side. */
export class BenchmarkView implements View {
  private readonly page: Page;
  private readonly job: Job<number>;
  private readonly checks = h('div', { className: 'checks' });
  private readonly bars = h('div', { className: 'bars', ariaHidden: 'true' });
  private readonly verdict = h('p', { role: 'status' });
  private readonly text = h('textarea', { readOnly: true, hidden: true, rows: 7, ariaLabel: 'The table as Markdown' });
  private readonly start = button('Measure this machine', () => this.measure(), { className: 'primary' });
  private readonly copy = button('Copy the table', () => this.copyTable(), { disabled: true });
  private readonly tables = h('div', { className: 'tables' });
  private found = NOTHING;
  private presses = 0;
  private isWhole = false;

  constructor(page: Page) {
    this.page = page;
    this.job = new Job(page, async (_press, isStale) => {
      const hear = ({ checks = this.found.checks, backends = [], steps = [] }: BenchmarkNews): void => {
        if (isStale()) return;
        this.show({ checks, backends: [...this.found.backends, ...backends], steps: [...this.found.steps, ...steps] });
        showStatus('Measuring…', (1 + this.found.backends.length + this.found.steps.length) / (PARTS + 1));
      };
      const found = await (await page.workers.jobs()).benchmark(proxy(hear));
      if (isStale() || found === undefined) return;
      const rows = found.backends;
      this.isWhole = true;
      this.show(found);
      setText(this.verdict, verdictOf(rows));
      const absent = ['webgpu', 'gpujs'].filter((name) => !rows.some(({ backend }) => backend === name));
      showStatus(
        absent.length > 0 ? `Done. Not available in this browser: ${absent.map(backendName).join(', ')}.` : 'Done.',
      );
    });
  }

  mount(parent: HTMLElement): void {
    const buttons = h('div', { className: 'buttons' }, this.start, this.copy);
    parent.append(
      h(
        'div',
        { className: 'benchmark' },
        buttons,
        this.bars,
        this.verdict,
        this.tables,
        this.checks,
        this.text,
        h('p', { className: 'remark' }, METHOD),
      ),
    );
    showStatus(
      this.presses > 0 && !this.isWhole ? STOPPED : 'It takes up to a minute or two. Close other busy tabs first.',
    );
  }

  async update(): Promise<void> {}

  leave(): void {
    this.job.stop();
    this.end();
  }

  private async measure(): Promise<void> {
    this.start.disabled = true;
    const press = ++this.presses;
    await this.job.start(press, () => {
      this.isWhole = false;
      this.show(NOTHING);
      showStatus('Measuring…', 0);
    });
    if (press === this.presses) this.end();
  }

  private end(): void {
    this.start.disabled = false;
    if (this.presses === 0) return;
    setText(this.start, 'Measure again');
    if (!this.isWhole) setText(this.verdict, STOPPED);
  }

  private show(found: Required<BenchmarkNews>): void {
    const rows = found.backends;
    this.found = found;
    const fastest = Math.max(...rows.map(({ rangeRaysPerS }) => rangeRaysPerS[1]));
    setText(this.verdict, '');
    this.tables.replaceChildren(...tablesOf(found).map(elementOf));
    this.checks.replaceChildren(
      ...found.checks.map(({ passes, line }) => h('p', passes ? {} : { className: 'fault', role: 'alert' }, line)),
    );
    this.bars.replaceChildren(
      ...rows.flatMap((row) => {
        const [slowest, quickest] = row.rangeRaysPerS;
        const bar = h('span', { className: 'bar' });
        for (const [name, raysPerS] of Object.entries({ median: row.raysPerS, slowest, quickest }))
          bar.style.setProperty(`--${name}`, `${(100 * raysPerS) / fastest}%`);
        const [from, to] = row.rangeRaysPerS.map(rate);
        return [
          h('strong', {}, backendName(row.backend)),
          bar,
          h('span', { className: 'rate' }, `${from} to ${to} rays a second`),
        ];
      }),
    );
    this.text.value = markdownOf(found);
    this.copy.disabled = !this.isWhole;
  }

  /** Where the browser keeps the clipboard from the page, the text is shown to be copied by hand. */
  private async copyTable(): Promise<void> {
    try {
      await navigator.clipboard.writeText(this.text.value);
      this.page.notices.note('share', 'The table is copied, as Markdown.');
    } catch {
      this.text.hidden = false;
      this.text.select();
    }
  }
}

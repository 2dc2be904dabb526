import { proxy } from 'comlink';
import type { FanMeasure } from '../../src/api/benchmark/compare.ts';
import { PRODUCT_VERSION } from '../../src/api/parts/base.ts';
import { button, grouped, h, setText } from '../ui/dom.ts';
import { backendName, showStatus } from '../ui/status.ts';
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
  'Traced again',
];
const METHOD =
  'Each back end traces a fan of O and X rays through one synthetic ionosphere, from launch angles to results. ' +
  'Rates are the median of three runs. The line on a bar spans the slowest run to the fastest, and the spread is that span over the median. ' +
  "The kernel alone is timed by the device's clock where it has one, and otherwise by the wait for it. " +
  'Errors are against adaptive rays in double precision. Rays that stay in doubt are traced again on the CPU, and that time counts.';

/** From one press to the next, rates differ by more than the runs of one press do. */
const CLEAR_LEAD = 1.2;

const metres = (value: number): string => grouped(value, value < 10 ? 2 : 0);

function cellsOf(row: FanMeasure, rows: readonly FanMeasure[]): string[] {
  const cpu = rows.find(({ backend }) => backend === 'cpu');
  return [
    backendName(row.backend),
    row.adapter,
    grouped(row.rays),
    grouped(Number(row.raysPerS.toPrecision(3))),
    `${grouped(100 * (row.spread ?? 0))}%`,
    row.kernelRaysPerS ? grouped(Number(row.kernelRaysPerS.toPrecision(3))) : '',
    cpu ? `${grouped(row.raysPerS / cpu.raysPerS, 1)} ×` : '…',
    metres(row.medianErrorM),
    metres(row.p95ErrorM),
    `${grouped(100 * row.retracedShare, 1)}%`,
  ];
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

function markdownOf(rows: readonly FanMeasure[]): string {
  const table = [HEADINGS, HEADINGS.map((_, i) => (i < 2 ? '---' : '---:')), ...rows.map((row) => cellsOf(row, rows))];
  const lines = table.map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`);
  return `${lines.join('')}\nrayfan ${PRODUCT_VERSION}, ${navigator.hardwareConcurrency} processors, ${navigator.userAgent}\n`;
}

/** Measures this browser's back ends side by side. */
export class BenchmarkView implements View {
  private readonly page: Page;
  private readonly job: Job<number>;
  private readonly body = h('tbody');
  private readonly bars = h('div', { className: 'bars', ariaHidden: 'true' });
  private readonly verdict = h('p', { role: 'status' });
  private readonly text = h('textarea', { readOnly: true, hidden: true, rows: 7, ariaLabel: 'The table as Markdown' });
  private readonly start = button('Measure this machine', () => this.measure(), { className: 'primary' });
  private readonly copy = button('Copy the table', () => this.copyTable(), { disabled: true });
  private readonly table = h('div', { className: 'scrolls', hidden: true });
  private rows: FanMeasure[] = [];
  private presses = 0;

  constructor(page: Page) {
    this.page = page;
    this.table.append(
      h(
        'table',
        {},
        h('thead', {}, h('tr', {}, ...HEADINGS.map((text) => h('th', { scope: 'col' }, text)))),
        this.body,
      ),
    );
    this.job = new Job(page, async (_press, isStale) => {
      const onRow = (row: FanMeasure): void => {
        if (isStale()) return;
        this.show([...this.rows, row]);
        showStatus('Measuring…', this.rows.length / 4);
      };
      const rows = await (await page.workers.jobs()).benchmark(proxy(onRow));
      if (isStale() || rows === undefined) return;
      this.show(rows);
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
        this.table,
        this.text,
        h('p', { className: 'remark' }, METHOD),
      ),
    );
    showStatus('It takes some seconds. Close other busy tabs first.');
  }

  async update(): Promise<void> {}

  leave(): void {
    this.job.stop();
    this.start.disabled = false;
  }

  private async measure(): Promise<void> {
    this.start.disabled = true;
    await this.job.start(++this.presses, () => {
      this.show([]);
      showStatus('Measuring…', 0);
    });
    this.start.disabled = false;
    setText(this.start, 'Measure again');
  }

  private show(rows: FanMeasure[]): void {
    this.rows = rows;
    const fastest = Math.max(...rows.map(({ rangeRaysPerS }) => rangeRaysPerS[1]));
    const cellOf = (cell: string, column: number): HTMLElement => {
      const element = h('td', {}, cell);
      element.dataset.heading = HEADINGS[column];
      return element;
    };
    setText(this.verdict, '');
    this.body.replaceChildren(...rows.map((row) => h('tr', {}, ...cellsOf(row, rows).map(cellOf))));
    this.bars.replaceChildren(
      ...rows.flatMap((row) => {
        const [slowest, quickest] = row.rangeRaysPerS;
        const bar = h('span', { className: 'bar' });
        for (const [name, rate] of Object.entries({ median: row.raysPerS, slowest, quickest }))
          bar.style.setProperty(`--${name}`, `${(100 * rate) / fastest}%`);
        const [from, to] = row.rangeRaysPerS.map((rate) => grouped(Number(rate.toPrecision(3))));
        return [
          h('strong', {}, backendName(row.backend)),
          bar,
          h('span', { className: 'rate' }, `${from} to ${to} rays a second`),
        ];
      }),
    );
    this.text.value = markdownOf(rows);
    this.table.hidden = this.copy.disabled = rows.length === 0;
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

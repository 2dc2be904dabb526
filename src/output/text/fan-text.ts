import { type ColumnKey, columnOf } from '../../base/columns.ts';
import { BYTE_KEYS, GIVEN_KEYS, rowsOf, valuesOfBytes } from '../../base/ray-columns.ts';
import {
  END_KEYS,
  LAUNCH_KEYS,
  POINT_ON_RAY_KEYS,
  RAY_KEYS,
  type RayColumns,
  type RayPath,
  type RayRow,
} from '../../base/results.ts';
import type { ChunkConsumer, FanHeader } from '../../run/types.ts';
import { ByteWriter, MAX_DECIMALS, Phrase } from './byte-writer.ts';
import type { Format, Write } from './output.ts';
import { footnoteOf, jsonMembers, type Table, tableBody, tableHead } from './table.ts';

/** In place of a cell's decimals. */
const EXACT = -1;
const CODED = -2;

const RAY_TABLE: Table<RayRow> = [...LAUNCH_KEYS, 'hop', 'fate', ...END_KEYS, 'apexKm', 'absorptionDb', 'leftGrid'];

/** Node writes up to 512 KiB without the calling thread's help. */
const FLUSH_BYTES = 500_000;
/** More than the longest row, less its path. */
const ROW_BYTES = 2 ** 12;

interface Cell {
  /** The punctuation and key in front of a number; or that and the word, for each code. */
  readonly leads: readonly Phrase[];
  /** `CODED` for a code. */
  readonly decimals: number;
}

const decimalsOf = (key: ColumnKey): number => columnOf(key).unit?.decimals ?? MAX_DECIMALS;

function pathText(path: RayPath): string {
  const lists = POINT_ON_RAY_KEYS.map((key) => {
    const scale = 10 ** decimalsOf(key);
    return [key, path[key]?.map((value) => Math.round(value * scale) / scale)];
  });
  return JSON.stringify(Object.fromEntries(lists));
}

/** Writes a fan's rows as CSV lines or as the items of a JSON list, in constant memory. */
class FanText {
  /** One is filled while the other is written. */
  private out = new ByteWriter(FLUSH_BYTES + ROW_BYTES);
  private spare = new ByteWriter(FLUSH_BYTES + ROW_BYTES);
  private readonly cells: readonly Cell[];
  private readonly isJson: boolean;
  private rowLead = '\n';

  constructor(format: 'csv' | 'json') {
    const isJson = format === 'json';
    this.isJson = isJson;
    this.cells = RAY_KEYS.map((key, i) => {
      const lead = isJson ? `${i > 0 ? ',' : '{'}"${key}":` : i > 0 ? ',' : '';
      if (!BYTE_KEYS.includes(key))
        return { leads: [new Phrase(lead)], decimals: GIVEN_KEYS.includes(key) ? EXACT : decimalsOf(key) };
      const leads = valuesOfBytes(key).map((word) => new Phrase(lead + (isJson ? JSON.stringify(word) : String(word))));
      return { leads, decimals: CODED };
    });
  }

  async write(chunk: RayColumns, write: Write): Promise<void> {
    const columns = RAY_KEYS.map((key) => chunk[key]);
    let writing: unknown;
    for (let row = 0; row < chunk.length; ) {
      row = this.fill(columns, chunk, row);
      await writing;
      writing = write(this.out.take());
      [this.out, this.spare] = [this.spare, this.out];
    }
    await writing;
  }

  /** Formats rows until the buffer is full, and gives the next row. */
  private fill(columns: readonly (Uint8Array | Float64Array)[], chunk: RayColumns, first: number): number {
    const { out, isJson } = this;
    let row = first;
    for (; row < chunk.length; row++) {
      const path = isJson && chunk.paths ? `,"path":${pathText(chunk.paths[row])}` : '';
      if (row > first && out.length + path.length > FLUSH_BYTES) break;
      out.reserve(ROW_BYTES + path.length);
      if (isJson) out.text(this.rowLead);
      this.rowLead = ',\n';
      this.formatCells(columns, row);
      out.text(path);
      out.text(isJson ? '}' : '\n');
    }
    return row;
  }

  private formatCells(columns: readonly (Uint8Array | Float64Array)[], row: number): void {
    const { out, cells } = this;
    for (let i = 0; i < cells.length; i++) {
      const { leads, decimals } = cells[i];
      if (decimals === CODED) {
        out.phrase(leads[(columns[i] as Uint8Array)[row]]);
        continue;
      }
      const values = columns[i] as Float64Array;
      out.phrase(leads[0]);
      if (!Number.isFinite(values[row])) out.text(this.isJson ? 'null' : '');
      else if (decimals === EXACT) out.exact(values, row);
      else out.rounded(values, row, decimals);
    }
  }
}

/** Writes the rows of a fan while `trace` streams them. */
export async function writeRays(
  trace: (consume: ChunkConsumer) => Promise<FanHeader>,
  format: Format,
  write: Write,
): Promise<FanHeader> {
  const text = format === 'table' ? undefined : new FanText(format);
  let hasLeftGrid = false;
  // The head waits for the first rows, so that a refused scenario prints nothing.
  let head = { table: tableHead(RAY_TABLE), csv: `${RAY_KEYS.join(',')}\n`, json: '{"rays":[' }[format];
  const header = await trace(async (chunk) => {
    if (head) await write(head);
    head = '';
    hasLeftGrid ||= chunk.leftGrid.includes(1);
    await (text ? text.write(chunk, write) : write(tableBody(RAY_TABLE, rowsOf(chunk))));
  });
  if (format === 'json') await write(`${head}],\n${jsonMembers(header)}}\n`);
  else await write(head + (format === 'table' && hasLeftGrid ? footnoteOf('leftGrid') : ''));
  return header;
}

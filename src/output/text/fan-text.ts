import { FATES, INTEGRATORS, MODES, type RayColumns, type RayPath, type RayRow } from '../../base/results.ts';
import { ByteWriter } from './byte-writer.ts';
import type { Write } from './output.ts';

const EXACT = -1;
/** Both are about 0.1 mm. */
const KM = 7;
const DEG = 9;

/** For each column, in order: its decimals, or the values that its codes stand for. */
const COLUMNS: Record<Exclude<keyof RayRow, 'path'>, number | readonly (string | boolean)[]> = {
  mode: MODES,
  frequencyMHz: EXACT,
  elevationDeg: EXACT,
  azimuthDeg: EXACT,
  hop: 0,
  fate: FATES,
  integrator: INTEGRATORS,
  latDeg: DEG,
  lonDeg: DEG,
  groundRangeKm: KM,
  groupPathKm: KM,
  phasePathKm: KM,
  absorptionDb: 9,
  apexKm: KM,
  arrivalElevationDeg: DEG,
  arrivalAzimuthDeg: DEG,
  leftGrid: [false, true],
};
const KEYS = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];

export const FAN_CSV_HEADER = `${KEYS.join(',')}\n`;

const FLUSH_BYTES = 2 ** 20;
/** More than the longest row, less its path. */
const ROW_BYTES = 2 ** 12;

interface Cell {
  /** The punctuation and key in front of the value. */
  readonly lead: string;
  readonly decimals: number;
  readonly words: readonly string[] | undefined;
}

function pathText({ latDeg, lonDeg, heightKm }: RayPath): string {
  const list = (values: number[], decimals: number): number[] =>
    values.map((value) => Math.round(value * 10 ** decimals) / 10 ** decimals);
  return JSON.stringify({ latDeg: list(latDeg, DEG), lonDeg: list(lonDeg, DEG), heightKm: list(heightKm, KM) });
}

/** Writes a fan's rows as CSV lines or as the items of a JSON list, in constant memory. */
export class FanText {
  private readonly out = new ByteWriter(FLUSH_BYTES + ROW_BYTES);
  private readonly cells: readonly Cell[];
  private readonly isJson: boolean;
  private rowLead = '\n';

  constructor(format: 'csv' | 'json') {
    const isJson = format === 'json';
    this.isJson = isJson;
    this.cells = KEYS.map((key, i) => {
      const column = COLUMNS[key];
      const lead = isJson ? `${i > 0 ? ',' : '{'}"${key}":` : i > 0 ? ',' : '';
      if (typeof column === 'number') return { lead, decimals: column, words: undefined };
      return { lead, decimals: 0, words: column.map((word) => (isJson ? JSON.stringify(word) : String(word))) };
    });
  }

  async write(chunk: RayColumns, write: Write): Promise<void> {
    const { out } = this;
    const columns = KEYS.map((key) => chunk[key]);
    for (let row = 0; row < chunk.length; ) {
      row = this.fill(columns, chunk, row);
      await write(out.take());
    }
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
      const { lead, decimals, words } = cells[i];
      const value = columns[i][row];
      out.text(lead);
      if (words) out.text(words[value]);
      else if (!Number.isFinite(value)) out.text(this.isJson ? 'null' : '');
      else if (decimals === EXACT) out.exact(value);
      else out.rounded(value, decimals);
    }
  }
}

import { InputError } from '../base/errors.ts';
import { clamp } from '../base/vector.ts';
import { INDICES_FILE, type MapFamily, mapFile, parseIndicesFile, parseMapFile } from '../formats/iri-data.ts';
import type { FieldModel } from '../medium/field.ts';
import { igrfField } from '../medium/igrf/igrf.ts';
import { IGRF14 } from '../medium/igrf/igrf14.ts';
import { activityAt, activityOfR12, type SolarActivity } from '../medium/iri/activity.ts';
import { BuiltInMap } from '../medium/iri/built-in-map.ts';
import { FOF2_TERMS, M3000_TERMS } from '../medium/iri/built-in-terms.ts';
import { type MonthShare, monthsAround } from '../medium/iri/calendar.ts';
import {
  FOF2_LAYOUT,
  M3000_LAYOUT,
  type MonthlyCoefficients,
  NumericalMap,
  type WorldMap,
} from '../medium/iri/numerical-map.ts';
import { cycleR12 } from '../medium/iri/solar-cycles.ts';
import type { Reading } from './context.ts';

export type MapContext = Reading & { readonly timeMs: number };

/** The keys of every density that is made from the maps. */
export interface MapOptions {
  readonly dataDir?: string | undefined;
  readonly maps?: MapFamily | 'built-in' | undefined;
  readonly f107?: number | undefined;
}

/** The dip changes slowly, so a date beyond IGRF's span makes do with the nearest epoch. */
export function dipField(timeMs: number): FieldModel {
  const epochsMs = IGRF14.epochs.map(({ year }) => Date.UTC(year, 0, 1));
  return igrfField(clamp(timeMs, Math.min(...epochsMs), Math.max(...epochsMs)));
}

const monthText = (month: number): string => `${Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, '0')}`;

/** Maps and solar indices: the built-in ones, or IRI's files in `dataDir`, in the host's cache, or under their bare names. */
export class MapSource {
  private readonly dataDir: string | undefined;
  private readonly maps: MapFamily | 'built-in';
  private readonly context: MapContext;
  /** The key with which a user gives the solar activity. */
  private readonly activityKey: 'r12' | 'f107';
  private readonly folder: string;

  constructor(
    dataDir: string | undefined,
    maps: MapFamily | 'built-in',
    context: MapContext,
    activityKey: 'r12' | 'f107',
  ) {
    this.dataDir = dataDir;
    this.maps = maps;
    this.context = context;
    this.activityKey = activityKey;
    this.folder = (dataDir ?? context.host.iriCacheDir ?? '').replace(/([^\\/])$/, '$1/');
  }

  async activity(): Promise<SolarActivity> {
    const { timeMs, warn } = this.context;
    if (this.maps === 'built-in') {
      const { r12, isExtrapolated } = cycleR12(timeMs);
      if (isExtrapolated)
        warn(
          `the sunspot number of this date, ${r12.toFixed(0)}, is an extrapolation from the solar cycles; "${this.activityKey}" in the density gives a measured activity`,
        );
      return activityOfR12(r12);
    }
    const table = await this.read(INDICES_FILE, parseIndicesFile);
    const activity = activityAt(table, timeMs);
    if (activity) return activity;
    const lastMonth = table.firstMonth + table.r12.length - 1;
    const isLater = monthsAround(timeMs)[0].month >= lastMonth;
    throw new InputError(
      `time: ${new Date(timeMs).toISOString().slice(0, 10)} is beyond the solar indices in ${this.folder}${INDICES_FILE}, ` +
        `which cover ${monthText(table.firstMonth + 1)} to ${monthText(lastMonth - 1)}. ` +
        `Give the solar activity in the density, as in "${this.activityKey}": 100` +
        (isLater ? `, or fetch newer indices with \`${this.command()} --refresh\`` : ''),
    );
  }

  /** The map some milliseconds after the context's time, for this solar index or another. */
  async map(
    quantity: 'foF2' | 'm3000',
    solarIndex: number,
    shares: readonly MonthShare[] = monthsAround(this.context.timeMs),
  ): Promise<(offsetMs: number, index?: number) => WorldMap> {
    const { timeMs } = this.context;
    const [terms, layout] = quantity === 'foF2' ? [FOF2_TERMS, FOF2_LAYOUT] : [M3000_TERMS, M3000_LAYOUT];
    if (this.maps === 'built-in')
      return (offsetMs, index = solarIndex) => new BuiltInMap(terms, index, timeMs + offsetMs);
    const family = quantity === 'foF2' ? this.maps : 'ccir';
    const months: MonthlyCoefficients[] = [];
    for (const { month, share } of shares) {
      const file = await this.read(mapFile(family, month), (bytes, path) => parseMapFile(bytes, path, family));
      months.push({ coefficients: file[quantity], share });
    }
    return (offsetMs, index = solarIndex) => new NumericalMap(layout, months, index, timeMs + offsetMs);
  }

  private async read<Parsed>(name: string, parse: (bytes: Uint8Array, path: string) => Parsed): Promise<Parsed> {
    const { host } = this.context;
    const path = this.folder + name;
    try {
      return parse(await host.readFile(path), path);
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      const dropping = host.iriCacheDir === undefined ? ' and drop them on the page' : '';
      throw new InputError(
        `${cause.message}\nThe model needs IRI's maps and solar indices. Fetch them once with \`${this.command()}\`${dropping}, ` +
          'or give "maps": "built-in" in the density, which then needs no files.',
        { cause },
      );
    }
  }

  private command(): string {
    return this.dataDir === undefined ? 'rayfan iri-data' : 'rayfan iri-data --dir <dataDir>';
  }
}

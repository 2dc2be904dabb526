import type { Camera } from '../../src/api/live/projection.ts';
import type { ScanQuantity } from '../../src/jobs/scan/result.ts';
import type { ThemeName } from '../../src/output/plot/theme.ts';
import type { DroppedFile } from '../../src/platform/browser/host.ts';
import type { Heard } from '../../src/radio/heard.ts';
import type { Place, Scenario } from '../../src/scenario/schema.ts';

export const VIEW_NAMES = ['fan', 'scan', 'backscatter', 'ionogram', 'coverage', 'benchmark'] as const;
export type ViewName = (typeof VIEW_NAMES)[number];
export const MAP_SIDES = [256, 512, 1024, 2048] as const;
/** Each amateur band in metres, with a frequency in it that all three of the IARU's regions have. */
export const BANDS_MHZ = {
  160: 1.85,
  80: 3.6,
  60: 5.357,
  40: 7.1,
  30: 10.13,
  20: 14.1,
  17: 18.1,
  15: 21.1,
  12: 24.92,
  10: 28.2,
};
export const MAP_MODES = ['O', 'X', 'OX'] as const;
export const ECHO_COLORS = ['mode', 'dopplerHz', 'absorptionDb', 'arrivalElevationDeg', 'arrivalAzimuthDeg'] as const;
/** Whose the scenario's title is: the page's, which goes at the first change, or the user's, before and after one. */
export const TITLE_KINDS = ['page', 'own', 'changed'] as const;

/** The middle of the coverage map, from the transmitter, and its height. */
export interface MapCamera {
  readonly eastKm: number;
  readonly northKm: number;
  readonly tallKm: number;
}

/** The least and the greatest value of each setting that is a number. */
export const LIMITS = {
  frequencyMHz: [0.1, 3000],
  azimuthDeg: [0, 360],
  lowDeg: [-180, 180],
  highDeg: [-180, 180],
  rays: [20, 100_000],
  /** Of the fan and the ionogram, where the scenario has none. */
  linkHops: [1, 20],
  scanFromMHz: [0.1, 3000],
  scanToMHz: [0.1, 3000],
} as const;

/** What the page knows besides the scenario. The launches of each view are made from these. */
export interface Settings extends Readonly<Record<keyof typeof LIMITS, number>> {
  readonly view: ViewName;
  readonly scanQuantity: ScanQuantity;
  readonly mapQuantity: keyof Heard;
  readonly echoColor: (typeof ECHO_COLORS)[number];
  readonly titleKind: (typeof TITLE_KINDS)[number];
  /** The modes of the coverage map, of which the scan takes the first, and the scan's rays along each side. */
  readonly mapMode: (typeof MAP_MODES)[number];
  readonly mapSide: number;
  /** Of the section in the fan view and in the ionogram view. Undefined until it is fitted to the rays. */
  readonly fanCamera: Camera | undefined;
  readonly linkCamera: Camera | undefined;
  readonly mapCamera: MapCamera | undefined;
}

/** Has the section fitted to its rays again. */
export const REFIT = { fanCamera: undefined, linkCamera: undefined } as const;

/** All that a link holds. */
export interface Work extends Settings {
  /** With no elevations, azimuths or `rays`. Its `frequencyMHz` is the ionogram's sweep. */
  readonly scenario: Scenario;
}

export interface State extends Work {
  readonly files: readonly DroppedFile[];
  /** The scenario as the user last wrote it, with its comments. The controls may have changed it since. */
  readonly text: string | undefined;
  /** Where the user last put the transmitter of a coverage map. The browser remembers it. */
  readonly home: Place | undefined;
  readonly theme: ThemeName;
  /** What the next click on the coverage map places. */
  readonly placing: 'tx' | 'rx';
}

export function settingsOf(state: State): Settings {
  const { scenario: _s, files: _f, text: _x, home: _h, theme: _t, placing: _p, ...settings } = state;
  return settings;
}

/** A copy of the scenario, for a change after which its title may no longer be true. The page's title goes, and the user's is marked. */
export function changing({ scenario, titleKind }: Work): Pick<Work, 'scenario' | 'titleKind'> {
  const copy = structuredClone(scenario);
  if (titleKind === 'page') delete copy.title;
  return { scenario: copy, titleKind: titleKind === 'page' ? 'page' : 'changed' };
}

/** A scenario with the files that it may name, as workers take it. */
export interface Source {
  readonly scenario: Scenario;
  readonly files: readonly DroppedFile[];
}

/** What made a change: a control, Play, the opening of other work, or Back and Forward. */
export type Cause = 'control' | 'play' | 'opening' | 'history';
type Listener = (state: State, cause: Cause) => void;

export class Store {
  private current: State;
  private readonly listeners: Listener[] = [];

  constructor(state: State) {
    this.current = state;
  }

  get state(): State {
    return this.current;
  }

  set(change: Partial<State>, cause: Cause = 'control'): void {
    this.current = { ...this.current, ...change };
    for (const listener of this.listeners) listener(this.current, cause);
  }

  /** Brings in other work. */
  open(work: Partial<State>): void {
    this.set({ text: undefined, ...work, placing: 'rx' }, 'opening');
  }

  edit(change: (scenario: Scenario) => void, also: Partial<State> = {}): void {
    const changed = changing(this.current);
    change(changed.scenario);
    this.set({ ...also, ...changed });
  }

  /** Calls the listener now, and after each change. */
  watch(listener: Listener): void {
    this.listeners.push(listener);
    listener(this.current, 'history');
  }
}

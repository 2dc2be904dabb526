import type { Camera } from '../../src/api/live/projection.ts';
import type { Mode, ScanQuantity } from '../../src/api/parts/base.ts';
import type { ThemeName } from '../../src/api/parts/plot.ts';
import type { Scenario } from '../../src/api/parts/scenario.ts';
import type { DroppedFile } from '../../src/platform/browser/host.ts';

export const VIEW_NAMES = ['fan', 'scan', 'ionogram', 'coverage', 'benchmark'] as const;
export type ViewName = (typeof VIEW_NAMES)[number];
export const MAP_SIDES = [256, 512, 1024, 2048] as const;

/** The least and the greatest value of each setting that is a number. */
export const LIMITS = {
  frequencyMHz: [0.1, 3000],
  azimuthDeg: [0, 360],
  lowDeg: [-180, 180],
  highDeg: [-180, 180],
  rays: [1000, 100_000],
  scanFromMHz: [0.1, 3000],
  scanToMHz: [0.1, 3000],
} as const;

/** What the page knows besides the scenario. The launches of each view are made from these. */
export interface Settings extends Readonly<Record<keyof typeof LIMITS, number>> {
  readonly view: ViewName;
  readonly scanQuantity: ScanQuantity;
  /** The one mode of the scan and of the coverage map, and the scan's rays along each side. */
  readonly mapMode: Mode;
  readonly mapSide: number;
  /** Of the section in the fan view and in the ionogram view. Undefined until it is fitted to the rays. */
  readonly fanCamera: Camera | undefined;
  readonly linkCamera: Camera | undefined;
}

/** All that a link holds. */
export interface Work extends Settings {
  /** With no elevations, azimuths or `rays`. Its `frequencyMHz` is the ionogram's sweep. */
  readonly scenario: Scenario;
}

export interface State extends Work {
  readonly files: readonly DroppedFile[];
  readonly theme: ThemeName;
}

/** A scenario with the files that it may name, as workers take it. */
export interface Source {
  readonly scenario: Scenario;
  readonly files: readonly DroppedFile[];
}

export class Store {
  private current: State;
  private readonly listeners: ((state: State) => void)[] = [];

  constructor(state: State) {
    this.current = state;
  }

  get state(): State {
    return this.current;
  }

  set(change: Partial<State>): void {
    this.current = { ...this.current, ...change };
    for (const listener of this.listeners) listener(this.current);
  }

  /** Changes a copy of the scenario. */
  edit(change: (scenario: Scenario) => void, also: Partial<State> = {}): void {
    const scenario = structuredClone(this.current.scenario);
    change(scenario);
    this.set({ ...also, scenario });
  }

  /** Calls the listener now, and after each change. */
  watch(listener: (state: State) => void): void {
    this.listeners.push(listener);
    listener(this.current);
  }
}

import type { GridAxis } from '../../base/grid.ts';
import type { Warn } from '../../base/host.ts';
import { counted } from '../messages.ts';
import type { Floats } from './dataset.ts';
import { type DensityUnit, toDensityM3 } from './units.ts';

/** −1, and the runs of nines that stand for "no value": −99, −999.9, −9999, −999999.9999. */
export function isFillValue(value: number, unit?: DensityUnit): boolean {
  if (value === -1) return true;
  const size = unit?.kind === 'frequency' && unit.factor === 1 ? Math.abs(value) : -value;
  if (!(size >= 99)) return false;
  const shortfall = 10 ** Math.round(Math.log10(size)) - size;
  return shortfall === 1 || (shortfall >= 0 && shortfall < 0.11) || Math.abs(shortfall / size - 1e-3) < 2e-6;
}

export interface Census {
  fills: number;
  negatives: number;
  /** In the file's unit. */
  storedPeak: number;
}

/** Turns stored values into m⁻³ in place, with NaN for fill values and 0 for negative ones, and counts those. */
export function convert(values: Floats, unit: DensityUnit, census: Census): void {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Number.isNaN(value) || isFillValue(value, unit)) {
      values[i] = NaN;
      census.fills++;
    } else if (value < 0 && unit.kind !== 'log10') {
      values[i] = 0;
      census.negatives++;
    } else {
      if (value > census.storedPeak) census.storedPeak = value;
      values[i] = toDensityM3(value, unit);
    }
  }
}

/** How many heights are left once those at the top that hold only fill are cut off. */
export function heightsWithData(values: Floats, heights: number): number {
  let count = 0;
  for (let start = 0; start < values.length; start += heights) {
    for (let k = heights - 1; k >= count; k--) if (!Number.isNaN(values[start + k])) count = k + 1;
  }
  return count;
}

export function keepHeights(values: Floats, heights: number, kept: number): Floats {
  if (kept === heights) return values;
  const profiles = values.length / heights;
  for (let p = 1; p < profiles; p++) values.copyWithin(p * kept, p * heights, p * heights + kept);
  return values.subarray(0, profiles * kept);
}

/** A peak between two nodes may stand this much above them. */
const PEAK_OVERSHOOT = 1.02;

/** Between valid nodes `a` and `b`: a cubic in log density where the nodes beyond allow one, or else a line. */
export function between(profile: ArrayLike<number>, km: ArrayLike<number>, a: number, b: number, atKm: number): number {
  const nodes = [a - 1, a, b, b + 1];
  const [low, high] = [Math.min(profile[a], profile[b]), Math.max(profile[a], profile[b])];
  const holdsPeak = profile[a - 1] < profile[a] && profile[b + 1] < profile[b];
  let value = profile[a] + ((profile[b] - profile[a]) * (atKm - km[a])) / (km[b] - km[a]);
  if (nodes.every((k) => profile[k] > 0)) {
    let log = 0;
    for (const i of nodes) {
      let term = Math.log(profile[i]);
      for (const j of nodes) if (j !== i) term *= (atKm - km[j]) / (km[i] - km[j]);
      log += term;
    }
    value = Math.exp(log);
  }
  return Math.min(Math.max(value, low), holdsPeak ? PEAK_OVERSHOOT * high : high);
}

/** Below its first value a profile has no plasma; above its last it goes on falling as it did, or stays level. */
function mendProfile(profile: Floats, km: Float64Array): void {
  let last = -1;
  for (let k = 0; k < profile.length; k++) {
    if (Number.isNaN(profile[k])) continue;
    if (last < 0) profile.fill(0, 0, k);
    else for (let gap = last + 1; gap < k; gap++) profile[gap] = between(profile, km, last, k, km[gap]);
    last = k;
  }
  if (last < 0) return;
  const ratio = profile[last] < profile[last - 1] ? profile[last] / profile[last - 1] : 1;
  for (let k = last + 1; k < profile.length; k++) {
    profile[k] =
      ratio === 1 ? profile[last] : profile[last] * ratio ** ((km[k] - km[last]) / (km[last] - km[last - 1]));
  }
}

/** Profiles that are all fill take the line between their neighbours along one axis, or the nearest at its ends. */
function mendAcross(values: Floats, positions: Float64Array, start: number, stride: number, heights: number): void {
  const valid = [...positions.keys()].filter((i) => !Number.isNaN(values[start + i * stride]));
  for (let i = 0, next = 0; i < positions.length && valid.length > 0; i++) {
    if (valid[next] === i) {
      next++;
      continue;
    }
    const [a, b] = [valid[Math.max(next - 1, 0)], valid[Math.min(next, valid.length - 1)]];
    const weight = a === b ? 0 : (positions[i] - positions[a]) / (positions[b] - positions[a]);
    for (let k = start; k < start + heights; k++) {
      values[k + i * stride] = (1 - weight) * values[k + a * stride] + weight * values[k + b * stride];
    }
  }
}

/** Replaces every NaN, given that there is one value that is not. */
export function fillGaps(values: Floats, axes: readonly GridAxis[]): void {
  const km = axes[axes.length - 1].values;
  for (let start = 0; start < values.length; start += km.length) {
    mendProfile(values.subarray(start, start + km.length), km);
  }
  if (axes.length === 1) return;
  const inner = axes[axes.length - 2].values;
  const rowSize = inner.length * km.length;
  for (let start = 0; start < values.length; start += rowSize) mendAcross(values, inner, start, km.length, km.length);
  if (axes.length === 2) return;
  for (let start = 0; start < rowSize; start += km.length) {
    mendAcross(values, axes[0].values, start, rowSize, km.length);
  }
}

export interface Mended {
  readonly fills: number;
  readonly negatives: number;
  readonly repeats: number;
}

export function warnOfMending({ fills, negatives, repeats }: Mended, isList: boolean, file: string, warn: Warn): void {
  const parts = [
    fills > 0 && `${counted(fills, 'missing or fill value')} (no plasma below a profile, interpolated within it)`,
    negatives > 0 && `${counted(negatives, 'negative value')} (set to 0)`,
    repeats > 0 &&
      (isList
        ? `${counted(repeats, 'repeated node')} (averaged)`
        : `${counted(repeats, 'repeated coordinate')} (the first is kept)`),
  ].filter((part) => part);
  if (parts.length > 0) warn(`${file}: mended ${parts.join(', ')}`);
}

// What a run says of the soundings that IRI followed, over all its moments.

import { mean } from 'd3-array';
import { counted } from '../formats/messages.ts';
import { type FollowedSoundings, READING_USE } from '../medium/medium.ts';
import type { SoundingsUsed } from './types.ts';

export class SoundingsTally {
  private readonly stations = new Map<string, SoundingsUsed['stations'][number]>();
  private readonly r12OfMoments = new Map<number, number | undefined>();
  private uses = new Uint8Array();
  private plainMoments = 0;

  add({ stations, uses, effectiveR12 }: FollowedSoundings, elapsedS: number): void {
    if (this.r12OfMoments.has(elapsedS)) return;
    this.r12OfMoments.set(elapsedS, effectiveR12);
    for (const station of stations) this.stations.set(JSON.stringify(station), station);
    this.uses = uses.map((use, reading) => Math.max(use, this.uses[reading] ?? 0));
    this.plainMoments += Number(stations.length === 0);
  }

  /** Undefined where the run has no soundings. It warns of what was left out. */
  report(warn: (message: string) => void): SoundingsUsed | undefined {
    const moments = this.r12OfMoments.size;
    if (moments === 0) return undefined;
    const [used, lowConfidence, stale, outliers] = (['used', 'lowConfidence', 'stale', 'outlier'] as const).map(
      (use) => this.uses.filter((each) => each === READING_USE[use]).length,
    );
    const leftOut = [
      lowConfidence > 0 && `${lowConfidence} of low confidence`,
      stale > 0 && `${stale} stale`,
      outliers > 0 && counted(outliers, 'outlier'),
    ].filter(Boolean);
    if (leftOut.length > 0)
      warn(`soundings: of ${counted(this.uses.length, 'reading')}, left out ${leftOut.join(', ')}`);
    if (this.plainMoments > 0)
      warn(
        `soundings: no usable reading is near ${moments > 1 ? `${this.plainMoments} of the ${moments} moments` : 'this time'}, so IRI is its own there`,
      );
    const r12 = mean(this.r12OfMoments.values());
    return {
      stations: [...this.stations.values()].sort((a, b) => (a.name < b.name ? -1 : 1)),
      effectiveR12: r12 === undefined ? null : Math.round(r12),
      readings: { used, lowConfidence, stale, outliers },
    };
  }
}

/** A figure names so many stations, and counts the rest. */
const NAMED_STATIONS = 24;

export function soundingsCaption({ stations, effectiveR12 }: SoundingsUsed): string {
  if (stations.length === 0) return 'Plain IRI: no sounding is near this time.';
  const names = stations.slice(0, NAMED_STATIONS).map(({ name }) => name.slice(0, 40));
  const more = stations.length > NAMED_STATIONS ? ` and ${stations.length - NAMED_STATIONS} more` : '';
  return `IRI follows ${names.join(', ')}${more}.${effectiveR12 === null ? '' : ` The effective sunspot number is ${effectiveR12}.`}`;
}

import type { Host } from '../../../src/base/host.ts';
import { loadIriModel } from '../../../src/scenario/load-iri.ts';

export const iriPeaks = async (
  options: object,
  host: Host,
  timeMs: number,
  place: { latDeg: number; lonDeg: number },
) => (await loadIriModel(options, { host, warn: () => undefined, timeMs })).peaks(place.latDeg, place.lonDeg);

import type { Warn } from '../base/host.ts';
import { addScaled, angleRad } from '../base/vector.ts';
import { isoTime } from '../formats/date.ts';
import type { Part } from './context.ts';
import { type Globe, resolvePlace } from './place.ts';
import type { Scenario } from './schema.ts';

/** Beyond these, the ionosphere is commonly another by a tenth or more. */
const FAR_MS = 2 * 3.6e6;
const FAR_KM = 1000;

/** Warns where a file is of another time than the scenario's, or a sounding is far from both ends of the link and its middle. */
export function checkSetting(
  { tx, rx }: Scenario,
  { file }: Part,
  timeMs: number | undefined,
  globe: Globe,
  warn: Warn,
): void {
  if (file?.timeMs !== undefined && timeMs !== undefined && Math.abs(file.timeMs - timeMs) > FAR_MS)
    warn(`${file.name}: this density is of ${isoTime(file.timeMs)}, and \`time\` is ${isoTime(timeMs)}`);
  if (!file?.place || !tx) return;
  const { earth } = globe;
  const [from, to, sounder] = [tx, rx ?? tx, file.place].map((place) => earth.position(resolvePlace(place, globe)));
  const apartKm =
    earth.meanRadiusKm * Math.min(...[from, to, addScaled(from, to, 1)].map((at) => angleRad(at, sounder)));
  const { latDeg, lonDeg } = file.place;
  if (apartKm > FAR_KM)
    warn(
      `${file.name}: this profile is of ${latDeg.toFixed(1)}°N ${lonDeg.toFixed(1)}°E, ${apartKm.toFixed(0)} km from ${rx ? 'the link' : '`tx`'}`,
    );
}

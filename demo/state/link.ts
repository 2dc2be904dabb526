import { type Camera, limited } from '../../src/api/live/projection.ts';
import { InputError } from '../../src/base/errors.ts';
import { SCAN_QUANTITIES } from '../../src/jobs/scan/result.ts';
import { HEARD_QUANTITIES } from '../../src/radio/heard.ts';
import { limitedMap } from './map-camera.ts';
import { OPENING } from './opening.ts';
import { compassDeg } from './scenarios.ts';
import {
  ECHO_COLORS,
  LIMITS,
  MAP_MODES,
  MAP_SIDES,
  type MapCamera,
  type Settings,
  TITLE_KINDS,
  VIEW_NAMES,
  type Work,
} from './state.ts';

const CHOICES = {
  view: VIEW_NAMES,
  scanQuantity: SCAN_QUANTITIES,
  mapQuantity: HEARD_QUANTITIES,
  echoColor: ECHO_COLORS,
  titleKind: TITLE_KINDS,
  mapMode: MAP_MODES,
  mapSide: MAP_SIDES,
};
const SECTION_LENGTHS = ['centreKm', 'middleKm', 'wideKm', 'tallKm'];
/** Each camera's lengths, in the order of a link. */
export const CAMERAS = {
  fanCamera: SECTION_LENGTHS,
  linkCamera: SECTION_LENGTHS,
  mapCamera: ['eastKm', 'northKm', 'tallKm'],
};
type CameraKey = keyof typeof CAMERAS;
const MAX_LINK_LENGTH = 200_000;

/** Base64url, which no chat or mail program cuts at a bracket or a quotation mark. */
function encode(text: string): string {
  const binary = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');
  return btoa(binary).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

function decode(code: string): string {
  try {
    const binary = atob(code.replaceAll('-', '+').replaceAll('_', '/'));
    const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    JSON.parse(text);
    return text;
  } catch {
    throw new InputError('The link is cut short or damaged: its scenario cannot be read.');
  }
}

/** The part of the address after `#`. The scenario comes last, so a link that is cut short never passes for whole. */
export function hashOf(work: Work): string {
  const keys = Object.keys({ ...CHOICES, ...LIMITS }) as (keyof typeof CHOICES | keyof typeof LIMITS)[];
  const fields = new URLSearchParams(keys.map((key) => [key, String(work[key])]));
  for (const [key, names] of Object.entries(CAMERAS)) {
    const camera = work[key as CameraKey] as Record<string, number> | undefined;
    if (camera) fields.set(key, names.map((name) => Number(camera[name].toFixed(2))).join('_'));
  }
  fields.set('scenario', encode(JSON.stringify(work.scenario)));
  return fields.toString();
}

const numberOf = (text: string): number => (text.trim() === '' ? Number.NaN : Number(text));

function cameraOf(key: CameraKey, text: string): Camera | MapCamera | undefined {
  const lengthsKm = text.split('_').map(numberOf);
  // The first two are a place, and the rest are sizes.
  const isValid = (km: number, i: number): boolean => Number.isFinite(km) && (i < 2 || km > 0);
  if (lengthsKm.length !== CAMERAS[key].length || !lengthsKm.every(isValid)) return undefined;
  const camera = Object.fromEntries(CAMERAS[key].map((name, i) => [name, lengthsKm[i]])) as unknown as Camera &
    MapCamera;
  return key === 'mapCamera' ? limitedMap(camera) : limited(camera);
}

function settingOf(key: string, text: string): unknown {
  if (Object.hasOwn(CHOICES, key)) return CHOICES[key as keyof typeof CHOICES].find((each) => String(each) === text);
  if (!Object.hasOwn(LIMITS, key)) return Object.hasOwn(CAMERAS, key) ? cameraOf(key as CameraKey, text) : undefined;
  const [least, most] = LIMITS[key as keyof typeof LIMITS];
  const value = key === 'azimuthDeg' ? compassDeg(numberOf(text)) : numberOf(text);
  return value >= least && value <= most && (key !== 'linkHops' || Number.isInteger(value)) ? value : undefined;
}

/** A link's settings, and its scenario as text that is still to be validated. What it leaves out is that of `usual`. */
export function readHash(hash: string, usual = OPENING): { settings: Settings; scenarioText: string } {
  if (hash.length > MAX_LINK_LENGTH)
    throw new InputError(`The link is longer than the limit of ${MAX_LINK_LENGTH} characters.`);
  const { scenario, ...settings } = usual;
  let scenarioText = JSON.stringify(scenario);
  const fields = new URLSearchParams(hash);
  if (fields.has('scenario')) Object.assign(settings, { titleKind: 'own' });
  for (const [key, text] of fields) {
    if (key === 'scenario') {
      scenarioText = decode(text);
      continue;
    }
    const value = settingOf(key, text);
    if (value === undefined) throw new InputError(`The link's "${`${key}=${text}`.slice(0, 60)}" is not valid.`);
    Object.assign(settings, { [key]: value });
  }
  return { settings, scenarioText };
}

import { type Camera, limited } from '../../src/api/live/projection.ts';
import { InputError, MODES, SCAN_QUANTITIES } from '../../src/api/parts/base.ts';
import { OPENING } from './opening.ts';
import { LIMITS, MAP_SIDES, type Settings, VIEW_NAMES, type Work } from './state.ts';

const CHOICES = { view: VIEW_NAMES, scanQuantity: SCAN_QUANTITIES, mapMode: MODES, mapSide: MAP_SIDES };
const CAMERAS = ['fanCamera', 'linkCamera'] as const;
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
  for (const key of CAMERAS) {
    const camera = work[key];
    const lengthsKm = camera && [camera.centreKm, camera.middleKm, camera.wideKm, camera.tallKm];
    if (lengthsKm) fields.set(key, lengthsKm.map((km) => Number(km.toFixed(2))).join('_'));
  }
  fields.set('scenario', encode(JSON.stringify(work.scenario)));
  return fields.toString();
}

const numberOf = (text: string): number => (text.trim() === '' ? Number.NaN : Number(text));

function cameraOf(text: string): Camera | undefined {
  const lengthsKm = text.split('_').map(numberOf);
  const [centreKm, middleKm, wideKm, tallKm] = lengthsKm;
  if (lengthsKm.length !== 4 || !lengthsKm.every(Number.isFinite) || wideKm <= 0 || tallKm <= 0) return undefined;
  return limited({ centreKm, middleKm, wideKm, tallKm });
}

function settingOf(key: string, text: string): unknown {
  if (Object.hasOwn(CHOICES, key)) return CHOICES[key as keyof typeof CHOICES].find((each) => String(each) === text);
  if (!Object.hasOwn(LIMITS, key)) return CAMERAS.some((each) => each === key) ? cameraOf(text) : undefined;
  const [least, most] = LIMITS[key as keyof typeof LIMITS];
  return numberOf(text) >= least && numberOf(text) <= most ? Number(text) : undefined;
}

/** A link's settings, and its scenario as text that is still to be validated. What it leaves out is the opening's. */
export function readHash(hash: string): { settings: Settings; scenarioText: string } {
  if (hash.length > MAX_LINK_LENGTH)
    throw new InputError(`The link is longer than the limit of ${MAX_LINK_LENGTH} characters.`);
  const { scenario, ...settings } = OPENING;
  let scenarioText = JSON.stringify(scenario);
  for (const [key, text] of new URLSearchParams(hash)) {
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

const WORDS: Readonly<Record<string, string>> = {
  tx: 'Tx',
  rx: 'Rx',
  heightKm: 'height (km)',
  rangeKm: 'range (km)',
  latDeg: 'latitude',
  lonDeg: 'longitude',
  geomagColatDeg: 'geomagnetic colatitude',
  frequencyMHz: 'frequency (MHz)',
  groupPathKm: 'group path (km)',
  virtualHeightKm: 'virtual height (km)',
  delayMs: 'delay (ms)',
  dopplerHz: 'Doppler shift (Hz)',
  arrivalElevationDeg: 'arrival elevation',
  arrivalAzimuthDeg: 'arrival azimuth',
  elapsedS: 'time (s)',
  foMHz: 'critical frequency',
  hmKm: 'peak height',
  scaleKm: 'scale height',
  ymKm: 'half thickness',
  horizontalKm: 'wavelength along',
  verticalKm: 'wavelength upward',
  phaseDeg: 'phase',
  periodS: 'period',
};

/** A name by itself, or at the end of a path of keys; but not a file's name, nor a quoted column or key. */
const KEY = /(?<![\w"./-])(?:(?:density|disturbances|fit)\.(?:\d+\.)?)?(\w+)(?![\w"]|\.\w)/g;

/** A message of the library, with the page's words for the scenario's keys. A key that is to be typed stays, and says where. */
export function plainWords(message: string): string {
  const worded = message
    .replaceAll('`', '')
    .replace(KEY, (whole, key) => (Object.hasOwn(WORDS, key) ? WORDS[key] : whole));
  return /"\w+": /.test(worded) ? `${worded} (under Edit)` : worded;
}

/** What the page says in its own way: the back end in its footer, absorption and solar activity under its title, and far ranges in a caption. */
export const isSaidElsewhere = (warning: string): boolean =>
  /back end does not work here|^there is no absorption|is an extrapolation from the solar|^statistics: beyond/.test(
    warning,
  );

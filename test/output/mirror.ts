import { Earth } from '../../src/earth/earth.ts';
import { ChapmanLayer } from '../../src/medium/layers.ts';

// Synthetic results: rays that bounce off a mirror, from a transmitter on the equator of a sphere.
export const RADIUS_KM = 6371;
const RAD = Math.PI / 180;

export const mediumOf = (foMHz = 7) => ({
  earth: new Earth(RADIUS_KM),
  density: new ChapmanLayer(foMHz, 300, 50),
  field: undefined,
  collisions: undefined,
});
export const tx = { latDeg: 0, lonDeg: 0, heightKm: 0 };

export function placeAt(rangeKm, azimuthDeg = 90) {
  const [angle, azimuth] = [rangeKm / RADIUS_KM, azimuthDeg * RAD];
  const latDeg = Math.asin(Math.sin(angle) * Math.cos(azimuth)) / RAD;
  return { latDeg, lonDeg: Math.atan2(Math.sin(angle) * Math.sin(azimuth), Math.cos(angle)) / RAD, heightKm: 0 };
}

function pathOf(fromKm, toKm, apexKm, azimuthDeg) {
  const places = [fromKm, (fromKm + toKm) / 2, toKm].map((rangeKm) => placeAt(rangeKm, azimuthDeg));
  return { latDeg: places.map((p) => p.latDeg), lonDeg: places.map((p) => p.lonDeg), heightKm: [0, apexKm, 0] };
}

const shared = { integrator: 'dopri', absorptionDb: 1, arrivalAzimuthDeg: 270, leftGrid: false, phasePathKm: 1 };

export function rayOf({ mode = 'O', hopKm = 600, azimuthDeg = 90, hop = 1, apexKm = 250 } = {}) {
  const elevationDeg = Math.atan2(2 * apexKm, hopKm) / RAD;
  return {
    ...shared,
    ...placeAt(hop * hopKm, azimuthDeg),
    mode,
    frequencyMHz: 6,
    elevationDeg,
    azimuthDeg,
    hop,
    fate: 'ground',
    groundRangeKm: Math.abs(hop * hopKm),
    groupPathKm: hop * Math.hypot(hopKm, 2 * apexKm),
    apexKm,
    arrivalElevationDeg: elevationDeg,
    path: pathOf((hop - 1) * hopKm, hop * hopKm, apexKm, azimuthDeg),
  };
}

export function echoOf(frequencyMHz, apexKm, more = {}) {
  const ray = rayOf({ apexKm });
  const carried = { spreadingLossDb: 60 + frequencyMHz, dopplerHz: 0, axialRatio: 1, polarizationTiltDeg: 0 };
  const { latDeg: apexLatDeg, lonDeg: apexLonDeg } = placeAt(300, more.azimuthDeg);
  return { ...ray, ...carried, apexLatDeg, apexLonDeg, frequencyMHz, hops: 1, trace: 0, traceName: '1F low', ...more };
}

/** Low and high rays that meet in a nose just above the last frequency. */
export function noseOf(mode, mufMHz, more = {}) {
  return [3, 2.5, 2, 1.5, 1, 0.6, 0.3, 0.1, 0.01].flatMap((belowMHz) => {
    const [frequencyMHz, apartKm] = [mufMHz - belowMHz, 50 * Math.sqrt(belowMHz)];
    const own = { mode, trace: mode === 'O' ? 0 : 1, ...more };
    const low = echoOf(frequencyMHz, 280 - apartKm, own);
    return belowMHz > 1 ? [low] : [low, echoOf(frequencyMHz, 280 + apartKm, { ...own, traceName: '1F high' })];
  });
}

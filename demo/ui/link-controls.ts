import type { Terminals } from '../../src/api/parts/jobs.ts';
import { type Geodetic, latDegOf, lonDegOf, Point, Track, WGS84 } from '../../src/api/parts/plot.ts';
import { type Place, parseTimeMs } from '../../src/api/parts/scenario.ts';
import type { Store } from '../state/state.ts';
import { action, type Control, moment, type NumberSpec, numbers, segments } from './controls.ts';

/** The current terminals in geodetic terms, which for geomagnetic places only a worker can tell. */
export type Locate = () => Promise<Terminals>;

const NEW_LINK_KM = 1000;
const REFIT = { fanCamera: undefined, linkCamera: undefined };
const COORDINATES = {
  latDeg: ['latitude', '°N', [-90, 90]],
  lonDeg: ['longitude', '°E', [-360, 360]],
  geomagColatDeg: ['geomagnetic colatitude', '°col', [0, 180]],
  geomagLonDeg: ['geomagnetic longitude', '°mag', [-360, 360]],
} as const;

/** The place at a range from another, to a hundred metres. */
export function placeBeyond(from: Geodetic, bearingDeg: number, rangeKm: number): Place {
  const point = new Track(WGS84, from, bearingDeg).pointAt(rangeKm, 0, new Point());
  return { latDeg: Number(latDegOf(point).toFixed(3)), lonDeg: Number(lonDegOf(point).toFixed(3)) };
}

function placeControl(store: Store, terminal: 'tx' | 'rx', name: string, onMove: () => void): Control[] {
  const place = store.state.scenario[terminal];
  if (place === undefined) return [];
  const specs = Object.entries(COORDINATES)
    .filter(([key]) => key in place)
    .map(
      ([key, [label, unit, limits]]): NumberSpec => ({
        label: `${name} ${label}`,
        unit,
        limits,
        read: ({ scenario }) => (scenario[terminal] as Record<string, number> | undefined)?.[key],
        write(value: number): void {
          store.edit((scenario) => Object.assign(scenario[terminal] ?? {}, { [key]: value }), REFIT);
          onMove();
        },
      }),
    );
  return [numbers(name, 0.5, ...specs)];
}

export function linkControls(store: Store, locate: Locate): Control[] {
  const kind = segments({
    label: 'Sounding',
    options: [
      [true, 'Oblique'],
      [false, 'Vertical'],
    ],
    read: ({ scenario }) => scenario.rx !== undefined,
    async write(isOblique: boolean): Promise<void> {
      const rx = isOblique ? placeBeyond((await locate()).tx, store.state.azimuthDeg, NEW_LINK_KM) : undefined;
      const elevations = isOblique ? { lowDeg: 5, highDeg: 60 } : { lowDeg: 60, highDeg: 120 };
      store.edit(
        (scenario) => {
          delete scenario.frequencyMHz;
          if (rx) scenario.rx = rx;
          else delete scenario.rx;
        },
        { ...REFIT, ...elevations },
      );
    },
  });
  const aim = async (): Promise<void> => {
    const { rx } = await locate();
    if (rx) store.set({ azimuthDeg: Number(rx.bearingDeg.toFixed(2)), fanCamera: undefined });
  };
  const time = moment(
    'UTC',
    ({ scenario }) => (scenario.time === undefined ? undefined : parseTimeMs(scenario.time, 'time')),
    (iso) => store.edit((scenario) => Object.assign(scenario, { time: iso })),
  );
  const hasRx = store.state.scenario.rx !== undefined;
  return [
    ...placeControl(store, 'tx', 'Tx', aim),
    ...placeControl(store, 'rx', 'Rx', aim),
    kind,
    time,
    ...(hasRx ? [action('Aim at the receiver', aim)] : []),
  ];
}

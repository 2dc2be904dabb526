import { type Geodetic, latDegOf, lonDegOf, Point, WGS84 } from '../../src/earth/earth.ts';
import { LOCATOR } from '../../src/earth/locator.ts';
import { Track } from '../../src/earth/track.ts';
import type { Place } from '../../src/scenario/schema.ts';
import { firstMomentMs } from '../../src/scenario/series.ts';
import type { Terminals } from '../../src/scenario/terminals.ts';
import { fanToReceiver, HOUR_MS, layersOf, midnightMsOf, setTime, thisMinuteMs } from '../state/scenarios.ts';
import { REFIT, type State, type Store } from '../state/state.ts';
import {
  action,
  type Control,
  clockBox,
  moment,
  type NumberSpec,
  numbers,
  type SliderSpec,
  segments,
  slider,
  textBox,
  withButton,
} from './controls.ts';

/** The current terminals in geodetic terms, which for geomagnetic places only a worker can tell. */
export type Locate = () => Promise<Terminals>;

const NEW_LINK_KM = 1000;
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

type Terminal = 'tx' | 'rx';

/**
 * A terminal keeps its height. The map stays centred on the transmitter. One that is placed there becomes the user's home,
 * and the fan of the other views turns to the link.
 */
export function moveTerminal(
  store: Store,
  terminal: Terminal,
  place: Place | undefined,
  also: Partial<State> = {},
): void {
  const { mapCamera, view, scenario: before } = store.state;
  const heightKm = before[terminal]?.heightKm;
  const centred = terminal === 'tx' && mapCamera ? { mapCamera: { ...mapCamera, eastKm: 0, northKm: 0 } } : {};
  const onMap = view === 'coverage' && {
    ...fanToReceiver({ ...before, [terminal]: place }),
    ...(terminal === 'tx' && { home: place }),
  };
  store.edit(
    (scenario) => {
      if (place) scenario[terminal] = { ...place, ...(heightKm && { heightKm }) };
      else delete scenario[terminal];
    },
    { ...REFIT, ...centred, ...onMap, ...also },
  );
}

/** A locator, or a latitude and a longitude in degrees, each with a sign or a letter. */
export function parsePlace(text: string): Place | undefined {
  if (LOCATOR.test(text)) return { locator: text.slice(0, 4).toUpperCase() + text.slice(4).toLowerCase() };
  const match = /^([-+]?\d+(?:\.\d+)?)\s*°?\s*([NS]?)[\s,;]+([-+]?\d+(?:\.\d+)?)\s*°?\s*([EW]?)$/i.exec(
    text.replaceAll('−', '-'),
  );
  // A sign beside a letter says it twice, or unsays it.
  if (match === null || [1, 3].some((at) => match[at][0] === '-' && match[at + 1])) return undefined;
  const [latDeg, lonDeg] = [1, 3].map((at) => Number(match[at]) * (/[SW]/i.test(match[at + 1]) ? -1 : 1));
  return Math.abs(latDeg) <= 90 && Math.abs(lonDeg) <= 360 ? { latDeg, lonDeg } : undefined;
}

function placeBox(store: Store, terminal: Terminal, name: string, onMove: () => void): Control {
  const read = ({ scenario }: State): string => {
    const place = scenario[terminal];
    if (place === undefined || 'geomagColatDeg' in place) return '';
    return 'locator' in place ? place.locator : `${place.latDeg}, ${place.lonDeg}`;
  };
  return textBox(name, terminal === 'tx' ? 'a locator' : 'click the map', read, (text) => {
    const place = parsePlace(text);
    if (place === undefined && (text !== '' || terminal === 'tx'))
      return 'Give a locator such as FN31pr, or a latitude and a longitude such as 41.7, -72.7.';
    // With no camera, the map makes room for the receiver.
    moveTerminal(store, terminal, place, { mapCamera: undefined });
    if (store.state.view !== 'coverage') onMove();
    return undefined;
  });
}

function placeControl(store: Store, terminal: Terminal, name: string, onMove: () => void): Control[] {
  const place = store.state.scenario[terminal];
  if (place === undefined) return [];
  if ('locator' in place) return [placeBox(store, terminal, name, onMove)];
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

/** Whether the time of day makes the ionosphere. */
export const followsTheSun = ({ scenario }: State): boolean =>
  layersOf(scenario).some(({ model }) => model === 'iri' || model === 'nequick');

function timeControls(store: Store): Control[] {
  const read = ({ scenario }: State): number | undefined => firstMomentMs(scenario);
  const write = (timeMs: number): void => store.edit((scenario) => setTime(scenario, timeMs));
  const time = moment('UTC', read, write);
  if (!followsTheSun(store.state) && store.state.view !== 'coverage') return [time];
  const dayMsOf = (state: State): number => midnightMsOf(read(state) ?? Date.now());
  const hour: SliderSpec = {
    label: 'Hour',
    unit: 'UTC',
    span: [0, 23.75, 0.25],
    limits: [0, 23.99],
    read: (state) => ((read(state) ?? dayMsOf(state)) - dayMsOf(state)) / HOUR_MS,
    write: (hours) => write(dayMsOf(store.state) + 60_000 * Math.round(60 * hours)),
  };
  return [
    withButton(time, 'Now', { title: 'Take the time from the clock', onclick: () => write(thisMinuteMs()) }),
    slider(hour, clockBox(hour)),
  ];
}

const routeControl = (store: Store): Control =>
  segments({
    label: 'Route',
    options: [
      ['short', 'Short'],
      ['long', 'Long'],
      ['both', 'Both'],
    ] as const,
    read: ({ scenario }) => scenario.route ?? 'short',
    write: (route) =>
      store.edit((scenario) => Object.assign(scenario, { route }), fanToReceiver({ ...store.state.scenario, route })),
  });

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
        { ...REFIT, ...elevations, linkHops: 1 },
      );
    },
  });
  const aim = async (): Promise<void> => {
    const { rx } = await locate();
    if (rx) store.set({ azimuthDeg: Number(rx.bearingDeg.toFixed(2)), fanCamera: undefined });
  };
  if (store.state.view === 'coverage') {
    const onclick = (): void => store.set({ placing: store.state.placing === 'tx' ? 'rx' : 'tx' });
    const pick = { title: 'The next click on the map puts the transmitter there', onclick };
    const home = withButton(placeBox(store, 'tx', 'Home', aim), 'Pick', pick, ({ placing }) => placing === 'tx');
    return [home, placeBox(store, 'rx', 'Receiver', aim), routeControl(store), ...timeControls(store)];
  }
  const hasRx = store.state.scenario.rx !== undefined;
  return [
    ...placeControl(store, 'tx', 'Tx', aim),
    ...placeControl(store, 'rx', 'Rx', aim),
    kind,
    ...timeControls(store),
    ...(hasRx ? [action('Aim at the receiver', aim)] : []),
  ];
}

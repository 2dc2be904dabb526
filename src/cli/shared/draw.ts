import { InputError } from '../../base/errors.ts';
import type { DensityGrid } from '../../base/grid.ts';
import type { SamplePoint } from '../../base/results.ts';
import type { IonogramResult } from '../../jobs/types.ts';
import * as figures from '../../output/plot/figures.ts';
import { thinned } from '../../output/plot/section.ts';
import { saveAnimation, saveFigure } from '../../platform/node/save-figure.ts';
import { resolvePlace } from '../../scenario/place.ts';
import type { Scenario } from '../../scenario/schema.ts';
import { expandSeries } from '../../scenario/series.ts';
import { nearestWord } from '../../scenario/validate-hints.ts';
import { readMeasured } from '../commands/ionogram/measured.ts';
import type { Session, SessionFlags } from './session.ts';

const FAN_AXES = ['frequencyMHz', 'elevationDeg', 'azimuthDeg'] as const;

function colorKey<Key extends string>({ colorBy, plot, animate }: SessionFlags, keys: readonly Key[]): Key | undefined {
  if (colorBy === undefined) return undefined;
  if (!plot && !animate) throw new InputError('--color-by colours a figure; give --plot too');
  const key = keys.find((each) => each.toLowerCase() === colorBy.toLowerCase());
  if (key) return key;
  const near = nearestWord(colorBy, keys);
  throw new InputError(`--color-by ${colorBy}: ${near ? `did you mean ${near}? ` : ''}Give one of ${keys.join(', ')}`);
}

/** The same fan with no more rays than a figure draws, or undefined if it has no more already. */
function thinnedFan(scenario: Scenario): Scenario | undefined {
  const most = figures.MAX_DRAWN_RAYS;
  if (scenario.rays)
    return scenario.rays.length > most ? { ...scenario, rays: thinned(scenario.rays, most) } : undefined;
  const axes = FAN_AXES.map((key) => [...expandSeries(scenario[key] ?? [], key)]);
  const counts = axes.map((values) => Math.max(1, values.length));
  const rays = (): number => counts.reduce((product, count) => product * count, scenario.modes?.length ?? 2);
  if (rays() <= most) return undefined;
  // Elevations give a fan its shape, so the other axes give way first.
  const weights = [5, 1, 2];
  while (rays() > most && Math.max(...counts) > 2) {
    const loads = counts.map((count, i) => (count > 2 ? count * weights[i] : 0));
    const heaviest = loads.indexOf(Math.max(...loads));
    counts[heaviest] = Math.floor(0.95 * counts[heaviest]);
  }
  const given = FAN_AXES.flatMap((key, i) => (axes[i].length > 0 ? [[key, thinned(axes[i], counts[i])]] : []));
  return { ...scenario, ...Object.fromEntries(given) };
}

function transmitterOf({ tx }: Scenario): NonNullable<Scenario['tx']> {
  if (!tx) throw new InputError('tx is missing');
  return tx;
}

/** Checks the figure's flags now, and gives what draws it later. */
export function prepareFan(flags: SessionFlags): (session: Session) => Promise<void> {
  const colorBy = colorKey(flags, figures.RAY_COLOR_KEYS);
  return async ({ engine, scenario, options, note }) => {
    const fewer = thinnedFan(scenario);
    const { rays } = await engine.fan(fewer ?? scenario, { ...options, paths: true, onProgress: () => {} });
    const medium = await engine.medium(scenario, options, expandSeries(scenario.elapsedS ?? 0, 'elapsedS')[0]);
    const tx = resolvePlace(transmitterOf(scenario), medium);
    await saveFigure(figures.fanFigure({ medium, tx, rays, colorBy, title: scenario.title }), flags.plot as string);
    if (fewer) note(`${flags.plot} shows ${rays.filter(({ hop }) => hop === 1).length} of the rays, evenly spread`);
  };
}

/** Checks the figures' flags and files now, and gives what draws them later. */
export async function prepareIonogram(
  session: Session,
  flags: SessionFlags,
): Promise<{ needsPaths: boolean; draw(result: IonogramResult): Promise<void> }> {
  const { engine, scenario, options } = session;
  const { plot, animate } = flags;
  const { title } = scenario;
  const colorBy = colorKey(flags, figures.ECHO_COLOR_KEYS);
  const timesS = [...expandSeries(scenario.elapsedS ?? 0, 'elapsedS')];
  const isSeries = timesS.length > 1;
  if (animate && !isSeries) {
    throw new InputError('--animate needs a series of times, as in "elapsedS": {"from": 0, "to": 600, "step": 30}');
  }
  if (flags.measured && (!plot || isSeries || scenario.rx)) {
    throw new InputError('--measured lays a trace over the --plot of one vertical ionogram, with no rx or elapsedS');
  }
  const measured = plot && !isSeries && !scenario.rx ? await readMeasured(session, flags.measured) : undefined;

  async function draw({ echoes, muf }: IonogramResult): Promise<void> {
    const medium = await engine.medium(scenario, options, timesS[0]);
    const tx = resolvePlace(transmitterOf(scenario), medium);
    const shared = { echoes, muf, tx, rx: scenario.rx && resolvePlace(scenario.rx, medium), colorBy, title };
    if (plot && isSeries) await saveFigure(figures.dopplerFigure({ echoes, title }), plot);
    else if (plot) await saveFigure(figures.ionogramFigure({ ...shared, medium, measured }), plot);
    if (!animate) return;
    const moments = [];
    for (const elapsedS of thinned(timesS, figures.MAX_FRAMES)) {
      moments.push({ elapsedS, medium: await engine.medium(scenario, options, elapsedS) });
    }
    await saveAnimation(figures.ionogramAnimation({ ...shared, moments }), animate);
  }
  return { needsPaths: Boolean(animate) || !isSeries, draw };
}

export function drawDensity(
  { title }: Scenario,
  data: { grid: DensityGrid } | { points: SamplePoint[] },
  path: string,
): Promise<void> {
  const svg =
    'grid' in data
      ? figures.gridFigure({ grid: data.grid, title })
      : figures.sampleFigure({ points: data.points, title });
  return saveFigure(svg, path);
}

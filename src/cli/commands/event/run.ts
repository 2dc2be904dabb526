import { join } from 'node:path';
import type { Engine } from '../../../api/engine.ts';
import { EVENTS, type PaperEvent } from '../../../api/events/events.ts';
import { type EventMedia, eventMedia } from '../../../api/events/media.ts';
import { writePhases } from '../../../formats/phases.ts';
import { sampleGrid } from '../../../jobs/sample/sample-grid.ts';
import type { ResultHeader, RunOptions } from '../../../jobs/types.ts';
import { fanComparison, ionogramComparison, tomographyFigure } from '../../../output/plot/figures.ts';
import { writeAtomic } from '../../../platform/node/atomic.ts';
import { createNodeEngine } from '../../../platform/node/platform.ts';
import { saveFigure } from '../../../platform/node/save-figure.ts';
import { warnOnce, writeStdout } from '../../../platform/node/terminal.ts';
import { resolvePlace } from '../../../scenario/place.ts';
import type { Place, Scenario } from '../../../scenario/schema.ts';
import { parseTimeMs } from '../../../scenario/time.ts';
import { checkOutputs } from '../../shared/destination.ts';
import { type EngineFlags, engineOptions } from '../../shared/flags.ts';
import { interruptSignal } from '../../shared/interrupt.ts';
import { ProgressBar, spellCount, spellDuration } from '../../shared/progress.ts';

export interface EventFlags extends EngineFlags {
  output: string;
  svg?: boolean;
  quiet?: boolean;
}

interface Work {
  readonly engine: Engine;
  readonly event: PaperEvent;
  readonly media: EventMedia;
  /** Options for the next step, which gets a progress bar of its own. */
  step(label: string): RunOptions;
  report(line: string): Promise<void>;
}

const COLUMNS = [
  ['direct', 'Synthetic medium'],
  ['tomography', 'Its tomographic reconstruction'],
  ['background', 'IRI background'],
] as const;
const AS_IN_THE_PAPER = { along: 'geomagColatDeg', quantity: 'densityM3' } as const;
const FAN_TOP_KM = 700;

async function drawTomography({ engine, event, media }: Work): Promise<string> {
  const { disturbed, chain } = event;
  const { axes } = media.reconstruction.grid;
  const nodes = { geomagColatDeg: [...axes[0].values], heightKm: [...axes[1].values] };
  const truth = await sampleGrid(nodes, await engine.medium(disturbed), disturbed.tx, async () => {});
  return tomographyFigure({ title: chain.title, reconstruction: media.reconstruction, truth: truth.densityM3 });
}

async function drawIonograms({
  engine,
  event,
  media,
  step,
  report,
}: Work): Promise<{ svg: string; header: ResultHeader }> {
  const scenarios = media.inEach(event.disturbed);
  const cases = [];
  for (const [key, heading] of COLUMNS) {
    const options = step(`ionogram: ${heading}`);
    const result = await engine.ionogram(scenarios[key], options);
    cases.push({ ...result, heading, medium: await engine.medium(scenarios[key], options) });
    const tops = result.muf.map(({ mode, frequencyMHz }) => `${mode} ${frequencyMHz.toFixed(2)} MHz`).join(', ');
    await report(
      `${heading}: ${spellCount(result.echoes.length, 'echo', 'echoes')}; ${event.disturbed.rx ? 'MUF' : 'highest'} ${tops}`,
    );
  }
  const { tx, rx } = event.disturbed;
  const places = { tx: resolvePlace(tx as Place, cases[0].medium), rx: rx && resolvePlace(rx, cases[0].medium) };
  const svg = ionogramComparison({
    title: event.title,
    cases,
    ...places,
    ...AS_IN_THE_PAPER,
    ...event.ionogramSection,
  });
  return { svg, header: cases[0] };
}

async function drawFans({ engine, event, media, step, report }: Work, fan: Scenario): Promise<string> {
  const scenarios = media.inEach(fan);
  const cases = [];
  for (const [key, heading] of COLUMNS) {
    const options = step(`fan: ${heading}`);
    const { rays } = await engine.fan(scenarios[key], options);
    const medium = await engine.medium(scenarios[key], options);
    cases.push({ heading, medium, rays, tx: resolvePlace(fan.tx as Place, medium) });
    await report(
      `${heading}: ${rays.filter(({ fate }) => fate === 'escaped').length} of the fan's ${rays.length} rays escape`,
    );
  }
  return fanComparison({ title: event.title, cases, ...AS_IN_THE_PAPER, topKm: FAN_TOP_KM, rangeKm: [-700, 700] });
}

export async function runEvent(name: keyof typeof EVENTS, flags: EventFlags): Promise<void> {
  const startMs = performance.now();
  const event = EVENTS[name];
  const pathOf = (part: string): string => join(flags.output, `${name}-${part}`);
  const [ionograms, tomography, fans] = ['ionograms', 'tomography', 'fans'].map((part) =>
    pathOf(`${part}.${flags.svg ? 'svg' : 'png'}`),
  );
  const [phases, grid] = [pathOf('phases.csv'), pathOf('density.nc')];
  const figures = [ionograms, ...(event.fan ? [fans] : []), tomography];
  await checkOutputs([...figures, phases, grid], []);

  let bar = new ProgressBar(!flags.quiet);
  const report = (line: string): Promise<void> => {
    bar.clear();
    return writeStdout(`${line}\n`);
  };
  const shared = { signal: interruptSignal(), onWarning: warnOnce() };
  const engine = createNodeEngine(flags.threads);
  try {
    await report(`${event.title}, in a synthetic stand-in for the ionosphere of Padokhin et al. (2019)`);
    const media = await eventMedia(engine, event, {
      ...shared,
      onProgress: (share) => bar.update(share, 'tomography'),
    });
    const { rays, stations, residual } = media.reconstruction.summary;
    await report(
      `Tomography: ${spellCount(rays, 'simulated ray')} to ${stations} stations; residual ${(100 * residual).toFixed(1)}%`,
    );
    const step = (label: string): RunOptions => {
      bar = new ProgressBar(!flags.quiet);
      const onProgress: RunOptions['onProgress'] = ({ fraction }) => bar.update(fraction, label);
      return { ...engineOptions(flags), ...shared, host: media.host, paths: true, onProgress };
    };
    const work = { engine, event, media, step, report };
    const timeMs = parseTimeMs(event.disturbed.time ?? '', 'time');
    await writeAtomic(
      phases,
      writePhases(media.phases, `Synthetic phases: ${event.title.replaceAll(',', '')}`, timeMs),
    );
    await writeAtomic(grid, media.gridBytes);
    await saveFigure(await drawTomography(work), tomography);
    const { svg, header } = await drawIonograms(work);
    await saveFigure(svg, ionograms);
    if (event.fan) await saveFigure(await drawFans(work, event.fan), fans);
    await report(
      `Done in ${spellDuration((performance.now() - startMs) / 1000)} on ${header.backend} (${header.adapter})`,
    );
    await report(`Figures: ${figures.join(', ')}\nData: ${phases}, ${grid}`);
  } finally {
    bar.clear();
    await engine.close();
  }
}

import { ArrayFiller, shapeOf } from '../../../fan/arrays.ts';
import { launchesOf } from '../../../fan/launches.ts';
import { writeFanNetcdf } from '../../../output/netcdf.ts';
import { writeRays } from '../../../output/text/fan-text.ts';
import { type Format, spellCount } from '../../../output/text/output.ts';
import type { ChunkConsumer, FanHeader } from '../../../run/types.ts';
import { type Session, scenarioWithDefaults, spellRun } from '../../shared/session.ts';

export async function run(session: Session, format: Format | 'netcdf'): Promise<void> {
  const { engine, scenario, options, flags, note } = session;
  const trace = (consume: ChunkConsumer): Promise<FanHeader> => engine.streamFan(scenario, consume, options);
  const header = await session.output(async (write) => {
    if (format !== 'netcdf') return writeRays(trace, format, write);
    const file = {
      title: 'A fan of rays',
      scenario: await scenarioWithDefaults(session),
      shape: shapeOf(scenario),
      Floats: Float64Array,
    };
    const filler = new ArrayFiller(scenario, Float64Array, false);
    return writeFanNetcdf(file, (add) => trace((chunk) => add(filler.fill(chunk))), write);
  });
  note(spellRun(spellCount(launchesOf(scenario).count, 'ray'), header));
  await session.plot(header, { onThinned: (rays) => note(`${flags.plot} shows ${rays} of the rays, evenly spread`) });
}

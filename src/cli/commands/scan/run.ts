import type { ArrayPiece, RayColumns } from '../../../base/results.ts';
import { launchesOf } from '../../../fan/launches.ts';
import type { FileFormat } from '../../../jobs/job.ts';
import { KeptArrays, scanFiller, scanShape } from '../../../jobs/scan/arrays.ts';
import type { ScanResult } from '../../../jobs/scan/result.ts';
import { scanScenario } from '../../../jobs/scan/settings.ts';
import { writeFanNetcdf } from '../../../output/netcdf.ts';
import { writeRays } from '../../../output/text/fan-text.ts';
import { spellCount, type Write } from '../../../output/text/output.ts';
import type { ChunkConsumer, FanHeader } from '../../../run/types.ts';
import { type Session, scenarioWithDefaults, spellRun } from '../../shared/session.ts';

/** CSV and netCDF are written as the rays come. The arrays are then kept only where a figure needs them. */
async function writeScan(session: Session, format: FileFormat, write: Write): Promise<FanHeader | ScanResult> {
  const { engine, scenario, options } = session;
  const trace = (consume: ChunkConsumer): Promise<FanHeader> => engine.streamFan(scenario, consume, options);
  if (format === 'csv') return writeRays(trace, format, write);
  if (format !== 'netcdf') {
    const result = await engine.scan(scenario, options);
    await engine.write(result, format, write);
    return result;
  }
  const [shape, filler] = [scanShape(scenario), scanFiller(scenario)];
  const kept = session.flags.plot ? new KeptArrays(shape) : undefined;
  const pieceOf = (chunk: RayColumns): ArrayPiece => {
    const piece = filler.fill(chunk);
    kept?.add(piece);
    return piece;
  };
  const file = {
    title: 'A scan over frequency and elevation',
    scenario: await scenarioWithDefaults(session),
    shape,
    Floats: Float32Array,
  };
  const header = await writeFanNetcdf(file, (add) => trace((chunk) => add(pieceOf(chunk))), write);
  return kept ? { ...header, ...shape, job: 'scan', arrays: kept.arrays } : header;
}

export async function run(given: Session, format: FileFormat): Promise<void> {
  const { engine, options, flags } = given;
  const scenario = scanScenario(given.scenario, await engine.medium(given.scenario, options));
  const session = { ...given, scenario };
  const result = await session.output((write) => writeScan(session, format, write));
  const { kernelS } = result.timing;
  const share = kernelS ? `; ${kernelS.toFixed(2)} s in the kernel` : '';
  session.note(spellRun(spellCount(launchesOf(scenario).count, 'ray'), result) + share);
  if (flags.plot) await session.plot('arrays' in result ? result : await engine.scan(scenario, options));
}

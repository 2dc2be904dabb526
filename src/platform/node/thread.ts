import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import type { StartThread, WorkerRequest } from '../../api/worker-pool.ts';

/** Tracing makes little garbage, so a small nursery costs no time and saves each worker 30 MB. */
const NURSERY_MB = 4;

export const startThread: StartThread = async (onReply, onFailure) => {
  // Once built, this module is in dist/chunks.
  const file = join(dirname(fileURLToPath(import.meta.url)), '..', 'worker.js');
  // The program's own flags, such as --input-type, may not apply to a file.
  const worker = new Worker(file, { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MB } });
  worker.on('message', onReply).on('error', onFailure).unref();
  return {
    post: (request: WorkerRequest): void => worker.postMessage(request),
    end: (): void => void worker.terminate(),
  };
};

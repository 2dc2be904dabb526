import type { StartThread, WorkerRequest } from '../../api/worker-pool.ts';
// Inline, so that a user's bundler has no file to find.
import InlineWorker from './worker.ts?worker&inline';

export const startThread: StartThread = async (onReply, onFailure) => {
  const worker = new InlineWorker();
  worker.addEventListener('message', ({ data }) => onReply(data));
  worker.addEventListener('error', ({ message }) => onFailure(message ?? 'the page does not allow one'));
  return { post: (request: WorkerRequest): void => worker.postMessage(request), end: (): void => worker.terminate() };
};

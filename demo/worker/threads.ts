import { wrap } from 'comlink';
import type { StartThread, WorkerReply, WorkerRequest } from '../../src/api/worker-pool.ts';

/** What a thread of the pool offers on its port. */
export interface ThreadService {
  serve(request: WorkerRequest): WorkerReply;
  end(): void;
}

/**
 * Sends the page a port, for which it starts a worker. Firefox can hang for good where a worker starts another while
 * its developer tools or WebDriver are listening: one start in thirty did in version 153.
 */
export const startThread: StartThread = async (onReply, onFailure) => {
  const { port1, port2 } = new MessageChannel();
  postMessage(port2, { transfer: [port2] });
  const thread = wrap<ThreadService>(port1);
  return {
    post: (request: WorkerRequest): void => void thread.serve(request).then(onReply, onFailure),
    end: (): void => void thread.end(),
  };
};

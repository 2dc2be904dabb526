import { expose, proxy } from 'comlink';
import type { ThreadService } from './threads.ts';

// One script for every worker, so that the browser fetches the code that they share once.
const roles = {
  stage: async () => proxy(new (await import('./stage.ts')).Stage()),
  jobs: async () => proxy(new (await import('./jobs.ts')).Jobs()),
  async thread(port: MessagePort): Promise<void> {
    const { workerService } = await import('../../src/api/worker.ts');
    expose({ serve: workerService(), end: () => close() } satisfies ThreadService, port);
  },
};

export type Roles = typeof roles;
expose(roles);

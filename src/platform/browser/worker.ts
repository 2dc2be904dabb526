import { workerService } from '../../api/worker.ts';

const serve = workerService();
addEventListener('message', ({ data }) => postMessage(serve(data)));

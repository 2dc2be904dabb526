import { parentPort } from 'node:worker_threads';
import { workerService } from '../../api/worker.ts';

const serve = workerService();
parentPort?.on('message', (request) => parentPort?.postMessage(serve(request)));

import { expect, test, vi } from 'vitest';
import { Engine } from '../../src/api/engine.ts';
import { workerService } from '../../src/api/worker.ts';
import { WorkerPool } from '../../src/api/worker-pool.ts';
import { Pacer } from '../../src/base/pacer.ts';
import { CHAPMAN, NO_FIELD } from '../support/engine.ts';

const FAN = {
  field: NO_FIELD,
  density: CHAPMAN,
  tx: { latDeg: 0, lonDeg: 0 },
  frequencyMHz: 9,
  elevationDeg: { from: 5, to: 80, step: 0.01 },
  azimuthDeg: 0,
};

/** A machine of so many cores, whose workers take turns on this thread. */
function machine(cores: number) {
  const startThread = vi.fn(async (onReply) => {
    const serve = workerService();
    return { post: (request) => void setImmediate(() => onReply(serve(structuredClone(request)))), end() {} };
  });
  const open = vi.fn(() => Promise.reject(new Error('it is left out')));
  const engine = new Engine({ kernels: { webgpu: open, gpujs: open }, host: {}, cores, threads: 1000, startThread });
  return { engine, startThread, open };
}

test('no kernel is told of more threads than there are cores', async () => {
  const [asked, byDefault] = [machine(3), machine(3)];
  await asked.engine.fan({ ...FAN, elevationDeg: 20 }, { threads: 1000 });
  await byDefault.engine.backends();
  for (const { open } of [asked, byDefault]) expect(open.mock.calls).toEqual([[3], [3]]);
});

test('five cores get four workers at most, and the rays of one core', async () => {
  const [one, five] = [machine(1), machine(5)];
  // A fast clock makes the work seem long enough for all threads.
  const now = performance.now.bind(performance);
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => 100 * now());
  const raysOn = async ({ engine }) => (await engine.fan(FAN, { backend: 'cpu', threads: 1000 })).rays;
  expect(await raysOn(five)).toEqual(await raysOn(one));
  clock.mockRestore();
  expect([one, five].map(({ startThread }) => startThread.mock.calls.length)).toEqual([0, 4]);
});

test('three slow inputs get two workers, on any number of cores', async () => {
  const startThread = vi.fn(async () => ({ post() {}, end() {} }));
  const onCpu = new WorkerPool(startThread).forRun({ threads: 64, pacer: new Pacer({}), warn() {} });
  const slowly = (input) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100) && 2 * input;
  const medium = await machine(1).engine.medium(FAN);
  expect(await onCpu({ name: 'slow', prepare: () => slowly }, medium, {})([1, 2, 3])).toEqual([2, 4, 6]);
  await vi.waitFor(() => expect(startThread).toHaveBeenCalled());
  expect(startThread).toHaveBeenCalledTimes(2);
});

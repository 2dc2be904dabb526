import { expect, test } from 'vitest';
import { Pacer } from '../../src/base/pacer.ts';
import { Dispatcher } from '../../src/jobs/dispatcher.ts';

/** The sizes that ten million hops are sent in, where a device's clock shows a speed. */
async function sizesAt(hopsPerMs) {
  const dispatcher = new Dispatcher({ kernelMs: 0, dispatches: 0, pacer: new Pacer() });
  const sizes = [];
  for await (const { start, count } of dispatcher.each([0, 1e7], 1, async (_, hops) => ({
    kernelMs: hops / hopsPerMs,
  }))) {
    expect(start).toBe(sizes.reduce((sum, size) => sum + size, 0));
    sizes.push(count);
  }
  return sizes;
}

test('dispatches grow on a fast device, up to what its buffers hold', async () => {
  expect(Math.max(...(await sizesAt(1e5)))).toBe(2 ** 19);
});

test('dispatches shrink on a slow device, to far within a watchdog of 2 s', async () => {
  expect(Math.max(...(await sizesAt(40)).slice(12))).toBeLessThan(40 * 300);
});

test('what is in flight is released where the reader stops', async () => {
  const dispatcher = new Dispatcher({ kernelMs: 0, dispatches: 0, pacer: new Pacer() });
  let held = 0;
  const send = async () => {
    held++;
    return { release: () => held-- };
  };
  for await (const _ of dispatcher.each([0, 1e7], 1, send)) break;
  await new Promise(setImmediate);
  expect(held).toBe(0);
});

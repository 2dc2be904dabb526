import { expect, test, vi } from 'vitest';
import { createRayfan } from '../../src/api/library.ts';
import { nodeHost } from '../../src/platform/node/host.ts';
import { createNodeEngine } from '../../src/platform/node/platform.ts';
import { quasiParabolicHop, SPHERE } from '../support/closed-forms.ts';
import { NO_FIELD, PARABOLIC } from '../support/engine.ts';

const FAN = {
  earth: SPHERE,
  field: NO_FIELD,
  density: PARABOLIC,
  tx: { latDeg: 0, lonDeg: 0 },
  modes: ['O'],
  frequencyMHz: 9,
  elevationDeg: { from: 20, to: 30, step: 0.001 },
  azimuthDeg: 0,
};
const LAST_PATH_KM = quasiParabolicHop(PARABOLIC, 9, 30).groupPathKm;

function library() {
  const engine = createNodeEngine(1);
  return { ...createRayfan(engine, nodeHost), freed: vi.spyOn(engine, 'close') };
}

test.each(['webgpu', 'gpujs', 'auto'])('calls on %s outlive close(), and the last frees it', async (backend) => {
  const { fan, close, freed } = library();
  const onWarning = vi.fn();
  const calls = Promise.all([FAN, FAN].map((scenario) => fan(scenario, { backend, onWarning })));
  const closing = setInterval(close, 1);
  const results = await calls.finally(() => clearInterval(closing));
  for (const { rays } of results) expect(rays.at(-1).groupPathKm).toBeCloseTo(LAST_PATH_KM, 1);
  expect(onWarning).not.toHaveBeenCalled();
  expect(freed).toHaveBeenCalledOnce();
});

test("a fan's consumer may wait for close(), and a call that fails still frees the device", async () => {
  const { streamFan, close, freed } = library();
  const consume = async () => {
    await close();
    expect(freed).not.toHaveBeenCalled();
    throw new Error('seen enough');
  };
  await expect(streamFan(FAN, consume, { backend: 'webgpu' })).rejects.toThrow('seen enough');
  expect(freed).toHaveBeenCalledOnce();
});

test('close() frees an idle device at once, and a later call opens one that stays open', async () => {
  const { fan, backends, close, freed } = library();
  await backends();
  await close();
  expect(freed).toHaveBeenCalledOnce();
  expect((await fan(FAN, { backend: 'webgpu' })).rays.at(-1).groupPathKm).toBeCloseTo(LAST_PATH_KM, 1);
  expect(freed).toHaveBeenCalledOnce();
  await close();
});

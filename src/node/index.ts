import { createRayfan } from '../api/library.ts';
import { createNodeEngine } from './engine.ts';
import { nodeHost } from './host.ts';

export * from '../api/exports.ts';
export const { fan, streamFan, ionogram, sample, tomography, beaconPhases, figure, backends, close } = createRayfan(
  createNodeEngine(),
  nodeHost,
);

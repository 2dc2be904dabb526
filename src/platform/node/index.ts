import { createRayfan } from '../../api/library.ts';
import { nodeHost } from './host.ts';
import { createNodeEngine } from './platform.ts';

export * from '../../api/exports.ts';
export const {
  fan,
  streamFan,
  scan,
  ionogram,
  signal,
  coverage,
  backscatter,
  fit,
  sample,
  tomography,
  beaconPhases,
  figure,
  backends,
  close,
} = createRayfan(createNodeEngine(), nodeHost);

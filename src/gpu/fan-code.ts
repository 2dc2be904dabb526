import profileCode from '../../shaders/density-profile.wgsl?raw';
import sliceCode from '../../shaders/density-slice.wgsl?raw';
import volumeCode from '../../shaders/density-volume.wgsl?raw';
import equationsCode from '../../shaders/equations.wgsl?raw';
import errorCode from '../../shaders/error.wgsl?raw';
import fanCode from '../../shaders/fan.wgsl?raw';
import fieldCode from '../../shaders/field.wgsl?raw';
import hopEndCode from '../../shaders/hop-end.wgsl?raw';
import sceneCode from '../../shaders/scene.wgsl?raw';
import splineCode from '../../shaders/spline.wgsl?raw';
import stepCode from '../../shaders/step.wgsl?raw';
import type { Chart } from './bake/chart.ts';

const DENSITY_CODE = { profile: profileCode, slice: sliceCode, volume: volumeCode };

/** The fan shader for one kind of chart. gpu.js runs a translation of the same text. */
export const fanShader = (kind: Chart['kind']): string =>
  [sceneCode, splineCode, DENSITY_CODE[kind], fieldCode, equationsCode, stepCode, errorCode, hopEndCode, fanCode].join(
    '\n',
  );

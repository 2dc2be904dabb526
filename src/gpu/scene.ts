import sceneCode from '../../shaders/scene.wgsl?raw';
import { localFrame } from '../earth/earth.ts';
import type { SporadicLayer } from '../medium/sporadic-e.ts';
import type { BakedMedium } from './bake/bake.ts';
import { heightCells, MARGIN_NODES, textureSize } from './bake/density-cells.ts';
import { FIELD_STEP_KM } from './bake/field-nodes.ts';
import { maxStepKmOf, safeStepOf } from './fixed-step.ts';
import { ALLOWED_ERROR_KM, endsPerRay, type Tracing } from './kernel.ts';
import { type LaunchTable, UNBOUNDED_KM } from './launch-table.ts';
import { StructLayout } from './wgsl-layout.ts';

export const SCENE = new StructLayout(sceneCode, 'Scene');

export function packScene(
  baked: BakedMedium,
  batch: Tracing & { launches: Pick<LaunchTable, 'rays' | 'axes'> },
  isRetrace = false,
): Float32Array<ArrayBuffer> {
  const { medium, origin, chart, shape, field } = baked;
  const [texels, columns, rows] = textureSize(shape);
  const { ground, heights } = shape;
  const { rays, axes } = batch.launches;
  const capRad = baked.parts.lattice?.capRad;
  const { layers } = baked.parts;
  // A spare component repeats the first layer, with no plasma.
  const ofLayers = (read: (layer: SporadicLayer) => number): number[] =>
    [0, 1, 2, 3].map((i) => (layers.length > 0 ? read(layers[i] ?? layers[0]) : 0));
  return SCENE.pack({
    outward: origin.outward,
    originKm: origin.radiusKm,
    chartPole: chart.pole,
    chartZero: chart.zero,
    chartAhead: chart.ahead,
    equatorKm: medium.earth.equatorKm,
    flattening: medium.earth.flattening,
    equatorAboveOriginKm: medium.earth.equatorKm - origin.radiusKm,
    pole: medium.field?.pole ?? [0, 0, 1],
    dipoleMHzKm3: medium.field?.dipoleMHzKm3 ?? 0,
    nodesPerUnit: [1 / ground[0].spacing, 1 / ground[1].spacing, 1 / heights.baseStepKm],
    baseKm: heights.baseKm,
    stretchPerKm: heights.stretchPerKm,
    firstNode: ground.map(({ first, count }) => (count > 1 ? first + MARGIN_NODES : 0)),
    // A cell needs four nodes along the ground.
    lastCell: [Math.max(columns - 4, 0), Math.max(rows - 4, 0), heightCells(shape) - 1],
    rowsPerMoment: baked.density.size[2] > rows ? rows : 0,
    sideTexel: texels - 1,
    capFromRad: Math.PI / 2 - (capRad ?? 0),
    perCapRad: capRad ? 1 / capRad : 0,
    fieldFirst: field?.first ?? [0, 0, 0],
    fieldLast: field?.last ?? [0, 0, 0],
    fieldStepKm: FIELD_STEP_KM,
    txHeightKm: baked.tx.heightKm,
    floorKm: baked.floorKm,
    ceilingKm: baked.ceilingKm,
    receiverKm: batch.receiverKm ?? 0,
    stepKm: batch.stepKm ?? 0,
    toleranceKm: batch.toleranceKm,
    maxStepKm: maxStepKmOf(baked),
    latticeError: baked.latticeError,
    maxHopKm: batch.maxHopKm,
    maxPathKm: batch.maxPathKm ?? UNBOUNDED_KM,
    pathStepKm: batch.path?.stepKm ?? 0,
    glidePieces: batch.path?.glidePieces ?? 1,
    allowedErrorKm: batch.allowedErrorKm ?? ALLOWED_ERROR_KM,
    gridTopKm: Math.min(medium.density.extent?.topKm ?? Infinity, UNBOUNDED_KM),
    txUp: localFrame(baked.tx).up,
    axisStride: axes.map(({ stride }) => stride),
    axisPhase: axes.map(({ phase }) => phase),
    axisEntries: axes.map(({ entries }) => entries),
    sporadicMHz2: [0, 1, 2, 3].map((i) => layers[i]?.peakMHz2 ?? 0),
    sporadicKm: ofLayers((layer) => layer.crestKm),
    sporadicPerKm: ofLayers((layer) => layer.perWidthKm),
    patchX: ofLayers((layer) => layer.center[0]),
    patchY: ofLayers((layer) => layer.center[1]),
    patchZ: ofLayers((layer) => layer.center[2]),
    patchPerSpread2: ofLayers((layer) => layer.perSpread2),
    splineRows: 4,
    hasPathValues: Number(batch.path?.hasValues ?? false),
    isRetrace: Number(isRetrace),
    rays,
    hops: batch.hops,
    endsPerRay: endsPerRay(batch),
    pathPoints: batch.path?.points ?? 0,
  });
}

/** The values of the shader's `override` constants. Each set is a variant with no code for the rest. */
export function variantOf(baked: BakedMedium, tracing: Tracing): Record<string, number> {
  const { medium, parts, chart, field, marksSides, isRough } = baked;
  const drawsPaths = tracing.path !== undefined && !tracing.path.isSampled;
  // A search's last rays are absorbed and sampled, and share its variant.
  const maySample = isRough && !drawsPaths;
  // A fixed step then needs a second variant to trace rays again. A volume's would take long to compile, and gain little.
  const repaysVariant = chart.kind !== 'volume' && !drawsPaths;
  return {
    FIELD: field ? 2 : Number(medium.field !== undefined),
    ELLIPSOID: Number(medium.earth.flattening > 0),
    // Absorption is a few percent of a volume's step, which is less than a second variant takes to compile.
    COLLISIONS: Number((medium.collisions !== undefined && (maySample || !isRough)) || chart.kind === 'volume'),
    WAVES: parts.waves.length,
    SPORADIC: Number(parts.layers.length > 0),
    BOUNDED: Number(marksSides),
    ALL_FIXED: Number(repaysVariant && (tracing.stepKm ?? Infinity) <= safeStepOf(baked).km),
    SOFT_FLOOR: Number(baked.hasSoftFloor),
    PATHS: Number(drawsPaths),
    SAMPLES: Number(maySample),
    ALOFT: Number(tracing.receiverKm !== undefined),
    ...(chart.kind === 'slice' && { AROUND: Number(chart.around) }),
    ...(chart.kind === 'volume' && { COMPACT: Number(baked.shape.isCompact) }),
  };
}

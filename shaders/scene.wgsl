// What every part of the fan shader shares. Positions are km from the ground below the transmitter, in Earth-fixed
// axes: near that origin single precision resolves centimetres, where from the centre it resolves half a metre.

struct Scene {
  // Unit vector from the centre to the origin, and the distance.
  outward: vec3f, originKm: f32,
  // The chart's axes: its pole, and where its longitude is 0° and 90°.
  chartPole: vec3f, equatorKm: f32,
  chartZero: vec3f, flattening: f32,
  chartAhead: vec3f, equatorAboveOriginKm: f32,
  // The dipole's pole, and its gyrofrequency on the equator times r³.
  pole: vec3f, dipoleMHzKm3: f32,
  // The density lattice: nodes per unit of each ground coordinate and per km at the base, first node, last cell.
  nodesPerUnit: vec3f, baseKm: f32,
  firstNode: vec3f, stretchPerKm: f32,
  lastCell: vec3f,
  // The textures may hold several moments, one after the other. A volume has so many rows for each; 0 where they share its rows.
  rowsPerMoment: f32,
  // The latitude at which a polar cap begins, and one over its width; 0 for no cap.
  capFromRad: f32, perCapRad: f32,
  // The field lattice: first and last node, and the spacing of its nodes.
  fieldFirst: vec3f, fieldStepKm: f32,
  fieldLast: vec3f, txHeightKm: f32,
  floorKm: f32, ceilingKm: f32, receiverKm: f32,
  // The fixed step, or 0 for adaptive ones.
  stepKm: f32,
  // The error allowed in an adaptive step, the longest one, and the density lattice's own relative error.
  toleranceKm: f32, maxStepKm: f32, latticeError: f32,
  // A ray is given up after this group path in one hop, or in all.
  maxHopKm: f32, maxPathKm: f32,
  // The usual group path between a path's points, and the pieces of each of its straight stretches.
  pathStepKm: f32, glidePieces: f32,
  // Where each column of the density has its distance beyond the grid's sides.
  sideTexel: f32,
  // A hop is in doubt if it may err by more than this, and has left the grid above this height.
  allowedErrorKm: f32, gridTopKm: f32,
  // The vertical at the transmitter.
  txUp: vec3f,
  // For each axis of the launches: the rays that share an entry, how many of the first entry's are past, and the entries.
  axisStride: vec3f, axisPhase: vec3f, axisEntries: vec3f,
  // Up to four sporadic layers, and the centres of their patches.
  sporadicMHz2: vec4f, sporadicKm: vec4f, sporadicPerKm: vec4f,
  patchX: vec4f, patchY: vec4f, patchZ: vec4f, patchPerSpread2: vec4f,
  // Always 4. A compiler that knew it would unroll the loop over a volume's rows, and take twice as long.
  splineRows: u32,
  // 1 where each point of a path is followed by the ray's values there.
  hasPathValues: u32,
  // 1 where only the rays in `picks` are traced.
  isRetrace: u32,
  rays: u32, hops: u32, endsPerRay: u32, pathPoints: u32,
}

// 0: no field. 1: a centred dipole. 2: a lattice of Taylor series.
override FIELD: u32;
override ELLIPSOID: bool;
override COLLISIONS: bool;
override SPORADIC: bool;
// The density has sides, and rays beyond them are marked.
override BOUNDED: bool;
// Every step is `stepKm`, and that is known to be short enough, so nothing is spent on choosing or checking it.
override ALL_FIXED: bool;
// Every ray enters the plasma where it has faded to nothing, so none is refracted there. It saves a fifth of the compiling.
override SOFT_FLOOR: bool;
override PATHS: bool;
// In place of a path, each step leaves its `Step.sample`, from which the host sums a Doppler shift.
override SAMPLES: bool;
// Rays are reported where they cross `receiverKm`, and not where they land.
override ALOFT: bool;

// Sizes and axes, from `packScene`.
@group(0) @binding(0) var<uniform> givenScene: Scene;
// Each entry point copies it first. llvmpipe makes far more code of a uniform that is read within a branch.
var<private> scene: Scene;
// That of the thread's ray, counted from 0.
var<private> moment: f32;

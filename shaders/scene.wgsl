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
  // The latitude at which a polar cap begins, and one over its width; 0 for no cap.
  capFromRad: f32, perCapRad: f32,
  // The field lattice: first and last node, and the spacing of its nodes.
  fieldFirst: vec3f, fieldStepKm: f32,
  fieldLast: vec3f, txHeightKm: f32,
  floorKm: f32, ceilingKm: f32, receiverKm: f32,
  // The error allowed in one step, the longest step, and the density lattice's own relative error.
  toleranceKm: f32, maxStepKm: f32, latticeError: f32,
  // A ray is given up after this group path in one hop, or this far from the origin.
  maxHopKm: f32, reachKm: f32,
  pathStepKm: f32,
  // Where each column of the density has its distance beyond the grid's sides.
  sideTexel: f32,
  rays: u32, hops: u32, endsPerRay: u32, pathPoints: u32,
}

// 0: no field. 1: a centred dipole. 2: a lattice of Taylor series.
override FIELD: u32;
override ELLIPSOID: bool;
override COLLISIONS: bool;
// The density has sides, and rays beyond them are marked.
override BOUNDED: bool;
override PATHS: bool;
// Rays are reported where they cross `receiverKm`, and not where they land.
override ALOFT: bool;

// Sizes and axes, from `packScene`.
@group(0) @binding(0) var<uniform> scene: Scene;

struct Place {
  heightKm: f32,
  // The gradient of height.
  up: vec3f,
  // Unit vector from the centre, and the reciprocal of the distance.
  radial: vec3f,
  perRadiusKm: f32,
}

fn locate(position: vec3f) -> Place {
  let excess2 = dot(position, position + 2.0 * scene.originKm * scene.outward);
  let radiusKm = sqrt(excess2 + scene.originKm * scene.originKm);
  let perRadiusKm = 1.0 / radiusKm;
  let radial = (position + scene.originKm * scene.outward) * perRadiusKm;
  var place = Place(excess2 / (radiusKm + scene.originKm), radial, radial, perRadiusKm);
  if (ELLIPSOID) {
    // The ground's radius to second order in the flattening: good to 0.2 m.
    let sin2 = radial.z * radial.z;
    let dropKm = scene.equatorKm * scene.flattening;
    let series = 1.5 * scene.flattening * (1.0 - sin2);
    place.heightKm += dropKm * sin2 * (1.0 + series) - scene.equatorAboveOriginKm;
    let lean = 2.0 * dropKm * radial.z * (1.0 + series - 1.5 * scene.flattening * sin2) * perRadiusKm;
    // The normal is shorter than the radius by the cosine of the angle between them.
    let cosine = 1.0 - 0.5 * lean * lean * (1.0 - sin2);
    place.up = cosine * (radial + lean * (vec3f(0.0, 0.0, 1.0) - radial.z * radial));
    place.heightKm *= cosine;
  }
  return place;
}

// Distances at which a line comes down to a height and rises through it, and the discriminant: negative for a miss.
fn levelCrossings(position: vec3f, direction: vec3f, heightKm: f32) -> vec3f {
  let place = locate(position);
  let radiusKm = 1.0 / place.perRadiusKm;
  let aboveKm = place.heightKm - heightKm;
  var stretch = 0.0;
  if (ELLIPSOID) {
    let squash = scene.flattening * scene.equatorKm / (scene.equatorKm + heightKm);
    stretch = squash * (2.0 - squash) / ((1.0 - squash) * (1.0 - squash));
  }
  let a = 1.0 + stretch * direction.z * direction.z;
  let b = radiusKm * (dot(place.radial, direction) + stretch * place.radial.z * direction.z);
  let c = aboveKm * (2.0 * radiusKm - aboveKm) * (1.0 + stretch * place.radial.z * place.radial.z);
  let discriminant = b * b - a * c;
  let sum = sqrt(max(discriminant, 0.0)) + abs(b) + 1e-12;
  return vec3f(c / sum, select(sum / a, -c / sum, b > 0.0), discriminant);
}

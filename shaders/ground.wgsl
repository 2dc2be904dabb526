// Where on the ground a position is, and how far that is from the transmitter.

const DEG_PER_RAD = 57.2957795131;

fn arcTangent(y: f32, x: f32) -> f32 {
  return arcTangents(vec2f(y), vec2f(x)).x;
}

// The normal to the ground below a position, by one step of Bowring's (1985), as in `Earth.complete`.
fn verticalAt(position: vec3f) -> vec3f {
  let centred = position + scene.originKm * scene.outward;
  let squash = 1.0 - scene.flattening;
  let eccentricity2 = scene.flattening * (2.0 - scene.flattening);
  let bulgeKm = eccentricity2 * scene.equatorKm / squash;
  let reduced = normalize(vec3f(centred.xy, centred.z * squash * (1.0 + bulgeKm / length(centred))));
  let inwardKm = eccentricity2 * scene.equatorKm * dot(reduced.xy, reduced.xy);
  return normalize(vec3f(centred.xy - inwardKm * reduced.xy, centred.z + bulgeKm * reduced.z * reduced.z * reduced.z));
}

// The unit vector in the equator's plane at a vertical's longitude.
fn meridianOf(up: vec3f) -> vec2f {
  let axial = length(up.xy);
  return select(vec2f(1.0, 0.0), up.xy / axial, axial > 0.0);
}

// Each pass of Vincenty's gains two digits, but only half a digit at this cosine of the arc, 2° from the antipode.
const ANTIPODAL_COSINE = -0.9994;
const MAX_PASSES = 12;
const SETTLED_RAD = 3e-8;

// A vertical's place on the auxiliary sphere, in axes whose first lies in a meridian.
fn onAuxiliarySphere(up: vec3f, meridian: vec2f) -> vec3f {
  return normalize(vec3f(dot(up.xy, meridian), up.y * meridian.x - up.x * meridian.y, (1.0 - scene.flattening) * up.z));
}

// Vincenty's (1975) inverse formulae, as in `GroundRange`, less the terms that single precision cannot hold.
fn groundRangeKm(up: vec3f) -> f32 {
  let f = scene.flattening;
  let txUp = verticalAt(vec3f(0.0));
  let meridian = meridianOf(txUp);
  let start = onAuxiliarySphere(txUp, meridian);
  let end = onAuxiliarySphere(up, meridian);
  var shiftRad = 0.0;
  var rangeKm = 0.0;
  for (var turn = 0; turn < MAX_PASSES; turn++) {
    let cosShift = 1.0 - 0.5 * shiftRad * shiftRad;
    let sinShift = shiftRad * (1.0 - shiftRad * shiftRad / 6.0);
    let x = end.x * cosShift - end.y * sinShift;
    let y = end.y * cosShift + end.x * sinShift;
    let sine = length(vec2f(y, start.x * end.z - start.z * x));
    let cosine = start.z * end.z + start.x * x;
    let arcRad = arcTangent(sine, cosine);
    let sinAlpha = start.x * y / (sine + 1e-20);
    let cos2Alpha = 1.0 - sinAlpha * sinAlpha;
    let mid = clamp(cosine - 2.0 * start.z * end.z / max(cos2Alpha, 1e-12), -1.0, 1.0);
    let u2 = cos2Alpha * f * (2.0 - f) / ((1.0 - f) * (1.0 - f));
    let b = u2 * (0.25 - 0.125 * u2);
    let reducedRad = arcRad - b * sine * (mid + 0.25 * b * cosine * (2.0 * mid * mid - 1.0));
    rangeKm = scene.equatorKm * (reducedRad + reducedRad * ((1.0 - f) * u2 * (0.25 - 0.046875 * u2) - f));
    let c = 0.0625 * f * cos2Alpha * (4.0 + f * (4.0 - 3.0 * cos2Alpha));
    let nextRad = (1.0 - c) * f * sinAlpha * (arcRad + c * sine * mid);
    if (abs(nextRad - shiftRad) < SETTLED_RAD) {
      break;
    }
    shiftRad = nextRad;
  }
  return rangeKm;
}

// An estimate of how far a ray lands from the true one. Of fans through IRI and grids, 19 rays in 20 err by less.

// What one crossing of the plasma has gathered so far.
struct ErrorSums {
  // The steps' errors have either sign, so they add in squares.
  stepErrors2Km2: f32,
  // So do the errors of k along the ground, which no projection removes.
  levelErrors2: f32,
  // Neighbouring rays diverge exponentially about a peak: the exponent of this stretch, and the growth in earlier ones.
  exponent: f32,
  growth: f32,
}

// Single precision changes k along the ground by about this in each step.
const ROUNDING_PER_STEP = 1e-7;
// Beyond this exponent a ray is lost anyway, and its power would overflow.
const MAX_EXPONENT = 30.0;
// A ray that lingers at a peak magnifies an error by about this times its growth there.
const LINGERING = 0.02;
// Nothing bounds the error of a fixed step, and shorter steps can mend it. So it counts this many times over.
const FIXED_STEP_WEIGHT = 4.0;
// The climb, squared, below which a flatter ray is no more sensitive: the Earth's curvature steepens it.
const LEAST_CLIMB2 = 0.02;
// A landing at an elevation e magnifies an error by this over sin e, and has this much error from rounding to magnify.
const GRAZING = 0.04;
const ROUNDING_KM = 0.03;
// Rounding alone can make up this much of (R·sin e)², which is e = 0.13°.
const ROUNDING_DISCRIMINANT_KM2 = 200.0;

// Under a wave a peak is rippled, and a ray that runs along it meets crest after crest. Their growths multiply, until the ray
// turns upward. Those of a ducted ray only add, as its tube swings rather than grows.
fn withStep(sums: ErrorSums, end: Point, stepKm: f32, errorKm: f32, isDucted: bool) -> ErrorSums {
  let force = end.slope.force;
  let upward = dot(force, end.place.up);
  // Where the force is vertical, rounding could make this negative, and the estimate no number.
  let tilt2 = max(1.0 - upward * upward / (dot(force, force) + 1e-20), 0.0);
  let endsStretch = (end.slope.divergence2 < 0.0) & ((WAVES == 0) | isDucted | (abs(end.climb) < end.bendPerKm * stepKm));
  let exponent = min(sums.exponent + stepKm * sqrt(max(end.slope.divergence2, 0.0)), MAX_EXPONENT);
  return ErrorSums(
    sums.stepErrors2Km2 + errorKm * errorKm,
    sums.levelErrors2 + tilt2 * end.slope.drift * end.slope.drift + ROUNDING_PER_STEP * ROUNDING_PER_STEP,
    select(exponent, 0.0, endsStretch),
    sums.growth + select(0.0, exp(sums.exponent) - 1.0, endsStretch));
}

fn crossingErrorKm(sums: ErrorSums, entryClimb: f32, pathKm: f32) -> f32 {
  let relativeError = sqrt(sums.levelErrors2) / (entryClimb * entryClimb + LEAST_CLIMB2) + scene.latticeError;
  let lingering = 1.0 + LINGERING * (sums.growth + exp(sums.exponent));
  let stepsWeight = select(1.0, FIXED_STEP_WEIGHT * lingering, scene.stepKm > 0.0);
  return sqrt(sums.stepErrors2Km2) * stepsWeight + relativeError * pathKm * lingering;
}

// `discriminant` is that of `levelCrossings` for the ground: (R·sin e)².
fn landingErrorKm(errorKm: f32, discriminant: f32) -> f32 {
  let perSine = scene.originKm * inverseSqrt(max(abs(discriminant) - ROUNDING_DISCRIMINANT_KM2, 1.0));
  return errorKm + (errorKm + ROUNDING_KM) * GRAZING * perSine;
}

// One step through the plasma: RK4, its error, and the length of the next.
// On llvmpipe a step is one long chain of instructions, each of which waits for the one before. That chain bounds a fan's rate.

// A ray's state, and its motion there.
struct Point {
  position: vec3f,
  k: vec3f,
  slope: Slope,
  place: Place,
  maxClimbKm: f32,
  // First and second derivatives of height by group path.
  climb: f32,
  bendPerKm: f32,
}

fn pointAt(near: Vicinity, position: vec3f, k: vec3f, wave: Wave) -> Point {
  let here = slope(near, position, k, wave);
  var place = near.place;
  place.heightKm += dot(position - near.position, place.up);
  let climb = dot(here.velocity, place.up);
  let bendPerKm = dot(here.force, place.up) + (here.phase - climb * dot(k, place.up)) * place.perRadiusKm;
  return Point(position, k, here, place, near.maxClimbKm, climb, bendPerKm);
}

struct Step {
  end: Point,
  phasePathKm: f32,
  absorptionDb: f32,
  // The step's middle, and the km of phase path that it loses for each MHz² more of plasma.
  sample: vec4f,
  // The step's change of k, less that of the embedded third-order formula.
  embeddedError: f32,
  isBaked: bool,
}

// The classical formula. The second and third stages share one reading of the medium, and so do the fourth and the end.
fn rungeKutta(start: Point, stepKm: f32, wave: Wave) -> Step {
  let a = start.slope;
  let halfKm = 0.5 * stepKm;
  let sixthKm = stepKm * (1.0 / 6.0);
  let middle = vicinityOf(start.position + halfKm * (a.velocity + 0.5 * halfKm * a.force));
  let b = slope(middle, start.position + halfKm * a.velocity, start.k + halfKm * a.force, wave);
  let c = slope(middle, start.position + halfKm * b.velocity, start.k + halfKm * b.force, wave);
  let last = vicinityOf(start.position + stepKm * c.velocity);
  let d = slope(last, last.position, start.k + stepKm * c.force, wave);
  let position = start.position + sixthKm * (a.velocity + 2.0 * (b.velocity + c.velocity) + d.velocity);
  let k = start.k + sixthKm * (a.force + 2.0 * (b.force + c.force) + d.force);
  let end = pointAt(last, position, k, wave);
  return Step(
    end,
    sixthKm * (a.phase + 2.0 * (b.phase + c.phase) + d.phase),
    sixthKm * (a.absorptionDb + 2.0 * (b.absorptionDb + c.absorptionDb) + d.absorptionDb),
    vec4f(middle.position, sixthKm * (a.phaseLossPerMHz2 + 2.0 * (b.phaseLossPerMHz2 + c.phaseLossPerMHz2) + d.phaseLossPerMHz2)),
    sixthKm * length(d.force - end.slope.force),
    middle.isBaked & last.isBaked);
}

// Single precision alone leaves about this much in H.
const ROUNDING_DRIFT = 2e-7;
// A ray flatter than this (3°) is moved no further by an error than one this flat.
const LEAST_SPEED2 = 0.003;

// The square of the speed with which a ray's height and climb change, in units of the climb.
fn verticalSpeed2(point: Point, stepKm: f32) -> f32 {
  let swing = 0.5 * stepKm * point.bendPerKm;
  return point.climb * point.climb + swing * swing;
}

// How far the step moves the ray's landing. An error in k lasts for half a step, as `projected` then removes it.
// H shows that error across a corner of the profile, and the embedded formula where the profile is smooth.
fn stepErrorKm(step: Step, stepKm: f32) -> f32 {
  let perSpeed = inverseSqrt(verticalSpeed2(step.end, stepKm) + LEAST_SPEED2);
  let kError = max((abs(step.end.slope.drift) - ROUNDING_DRIFT) * perSpeed, step.embeddedError);
  return 0.5 * stepKm * kError * perSpeed;
}

// Below this speed H is mostly rounding, which must not be made into motion.
const LEAST_PROJECTED_SPEED2 = 1e-5;

// Puts a ray back on H = 0 by a vertical change, as `src/ray/dispersion-surface.ts` does and explains.
fn projected(point: Point, stepKm: f32) -> Point {
  let up = point.place.up;
  let share = point.slope.drift / (verticalSpeed2(point, stepKm) + LEAST_PROJECTED_SPEED2);
  let liftKm = 0.25 * stepKm * stepKm * share * point.bendPerKm;
  let turn = -share * point.climb;
  var result = point;
  result.position += liftKm * up;
  result.k += turn * up - liftKm * point.place.perRadiusKm * (point.k - dot(point.k, up) * up);
  result.slope.velocity += turn * up;
  return result;
}

// The usual bounds of step control: Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, II.4.
const SAFETY = 0.8;
const LEAST_GROWTH = 0.25;
const MOST_GROWTH = 2.0;
// The cusp at the spitze is the sharpest turn that a ray takes.
const LEAST_STEP_KM = 0.01;
// The projection is of first order, so even a step that errs little must leave less drift than about this.
const TOLERATED_DRIFT = 0.001;

// A step's error, in tolerances.
fn excessOf(step: Step, errorKm: f32) -> f32 {
  return max(errorKm / scene.toleranceKm, abs(step.end.slope.drift) * (1.0 / TOLERATED_DRIFT));
}

fn nextStepKm(stepKm: f32, excess: f32) -> f32 {
  let growth = SAFETY * inverseSqrt(sqrt(excess + 1e-6));
  return max(stepKm * clamp(growth, LEAST_GROWTH, MOST_GROWTH), LEAST_STEP_KM);
}

// The least s > 0 at which speed·s + bend·s²/2 equals a distance; very large where the parabola turns back first.
// A negative speed needs a positive bend.
fn pathToKm(distanceKm: f32, speed: f32, bendPerKm: f32) -> f32 {
  let arrival2 = speed * speed + 2.0 * bendPerKm * distanceKm;
  let sum = abs(speed) + sqrt(max(arrival2, 0.0));
  let isAway = speed < 0.0;
  return select(1e9, select(2.0 * distanceKm, sum, isAway) / (select(sum, abs(bendPerKm), isAway) + 1e-12), arrival2 >= 0.0);
}

// Where the ray turns down within a step, Hermite's cubic gives the height. Elsewhere it is the height at the end.
fn highestKm(start: Point, end: Point, stepKm: f32) -> f32 {
  let t = select(1.0, start.climb / (start.climb - end.climb), (start.climb > 0.0) & (end.climb < 0.0));
  let bulgeKm = stepKm * t * (1.0 - t) * (start.climb * (1.0 - t) - end.climb * t);
  return mix(start.place.heightKm, end.place.heightKm, t * t * (3.0 - 2.0 * t)) + bulgeKm;
}

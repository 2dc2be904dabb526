// One thread traces one ray: straight through empty space, and by fixed-step RK4 through the plasma.

// `src/gpu/kernel.ts` describes these two records.
struct Launch {
  direction: vec3f, signedPerMHz: f32,
  lowStepKm: f32, highStepKm: f32, splitKm: f32,
}

struct HopEnd {
  position: vec3f, groupPathKm: f32,
  k: vec3f, phasePathKm: f32,
  apexKm: f32, absorptionDb: f32, errorKm: f32, status: f32,
}

// One for each ray.
@group(0) @binding(4) var<storage, read> launches: array<Launch>;
// `hops` for each ray, written up to the first that does not end on the ground.
@group(0) @binding(5) var<storage, read_write> ends: array<HopEnd>;
// `pathPoints` for each ray: position and height. The last point fills the rest.
@group(0) @binding(6) var<storage, read_write> paths: array<vec4f>;

const FLYING = 0.0;
const GROUND = 1.0;
const ESCAPED = 2.0;
const UNFINISHED = 3.0;
const LEFT_GRID = 4.0;
const PER_PATH_POINT = 8.0;
// llvmpipe ends a shader's loops after 65,535 turns in all, and real GPUs reset on a long dispatch.
const MAX_LEGS = 24;
const MAX_STEPS = 2000;
// Above the split, the step grows by its low value over this height.
const RAMP_KM = 20.0;
// The texture's own relative error, which no drift shows.
const TEXTURE_ERROR = 2e-5;
// Rays that linger at a peak magnify errors by about this times e to the power of their parting.
const LINGERING = 0.02;
// Near X = 1 an O ray's direction turns on a small error.
const SPITZE_MAGNIFICATION = 4.0;

struct Ray {
  position: vec3f,
  k: vec3f,
  groupPathKm: f32,
  phasePathKm: f32,
  absorptionDb: f32,
  apexKm: f32,
  errorKm: f32,
  leftGrid: bool,
  steps: i32,
}

var<private> ray: Ray;
var<private> pathStart: u32;
var<private> recorded: u32;

fn record(heightKm: f32) {
  if (PATHS) {
    paths[pathStart + min(recorded, scene.pathPoints - 1u)] = vec4f(ray.position, heightKm);
    recorded++;
  }
}

fn glide(distanceKm: f32, toHeightKm: f32) {
  ray.position += distanceKm * ray.k;
  ray.groupPathKm += distanceKm;
  ray.phasePathKm += distanceKm;
  record(toHeightKm);
}

// The grid begins below the floor, in plasma too thin to step through. A ray may be beyond its sides there alone.
fn markAtBase(distanceKm: f32) {
  if (BOUNDED) {
    let node = groundNode(locate(ray.position + distanceKm * ray.k));
    let onLattice = clamp(node, scene.firstNode.xy, scene.firstNode.xy + scene.lastCell.xy + 1.0);
    ray.leftGrid = ray.leftGrid || beyondGridKm(onLattice) > 0.0;
  }
}

fn stage(first: Slope, stepKm: f32, wave: Wave, field: Field) -> Slope {
  let position = ray.position + stepKm * first.velocity;
  return slope(position, locate(position), ray.k + stepKm * first.force, wave, field);
}

// Returns FLYING where the ray comes down to the floor.
fn crossPlasma(launch: Launch, wave: Wave) -> f32 {
  var status = UNFINISHED;
  var drift = 0.0;
  var parting = 0.0;
  var magnification = 0.0;
  let entryKm = ray.groupPathKm;
  let entryClimb = dot(ray.k, locate(ray.position).up);
  var lastClimb = 0.0;
  var lastHeightKm = 0.0;
  var stepKm = launch.lowStepKm;
  var velocity = ray.k;
  var recordedAtKm = ray.groupPathKm;
  for (; ray.steps < MAX_STEPS; ray.steps++) {
    let place = locate(ray.position);
    let lastStepKm = stepKm;
    // The step is short among the thin layers below the split, and long above them.
    let ramp = 1.0 + (place.heightKm - launch.splitKm) * (1.0 / RAMP_KM);
    stepKm = clamp(launch.lowStepKm * ramp, launch.lowStepKm, launch.highStepKm);
    let field = fieldAbout(ray.position + 0.5 * stepKm * velocity);
    let a = slope(ray.position, place, ray.k, wave, field);
    let climb = dot(a.velocity, place.up);
    let bend = dot(a.force, place.up) + (dot(a.velocity, a.velocity) - climb * climb) * place.perRadiusKm;
    drift = max(drift, abs(a.hamiltonian) * select(1.0, SPITZE_MAGNIFICATION, FIELD != 0u && a.plasma > 0.9));
    // Neighbouring rays part exponentially about each peak, and what they gain at one peak adds to the next.
    let isClear = a.parting < 0.0;
    magnification += select(0.0, exp(parting) - 1.0, isClear);
    parting = select(min(parting + stepKm * scene.nodesPerUnit.z * sqrt(max(a.parting, 0.0)), 30.0), 0.0, isClear);

    // Hermite's cubic through the last step gives the height at which the ray turned.
    let t = select(1.0, lastClimb / (lastClimb - climb), lastClimb > 0.0 && climb < 0.0);
    let bulgeKm = lastStepKm * t * (1.0 - t) * (lastClimb * (1.0 - t) - climb * t);
    ray.apexKm = max(ray.apexKm, mix(lastHeightKm, place.heightKm, t * t * (3.0 - 2.0 * t)) + bulgeKm);
    lastClimb = climb;
    lastHeightKm = place.heightKm;

    let node = groundNode(place);
    if (isOffLattice(node) || !field.known || !(abs(a.hamiltonian) < 0.5)) {
      break;
    }
    if (BOUNDED) {
      ray.leftGrid = ray.leftGrid || beyondGridKm(node) > 0.0;
    }
    // The last step is cut to end on the floor or the ceiling, as a parabola predicts it.
    let rising = climb > 0.0;
    let roomKm = max(select(place.heightKm - scene.floorKm, scene.ceilingKm - place.heightKm, rising), 0.0);
    let arrival2 = climb * climb + 2.0 * select(-bend, bend, rising) * roomKm;
    let toEndKm = 2.0 * roomKm / (abs(climb) + sqrt(max(arrival2, 0.0)) + 1e-12);
    let leaves = arrival2 >= 0.0 && toEndKm <= stepKm;
    stepKm = select(stepKm, toEndKm, leaves);

    let b = stage(a, 0.5 * stepKm, wave, field);
    let c = stage(b, 0.5 * stepKm, wave, field);
    let d = stage(c, stepKm, wave, field);
    let sixthKm = stepKm * (1.0 / 6.0);
    ray.position += sixthKm * (a.velocity + 2.0 * (b.velocity + c.velocity) + d.velocity);
    ray.k += sixthKm * (a.force + 2.0 * (b.force + c.force) + d.force);
    ray.phasePathKm += sixthKm * (a.phase + 2.0 * (b.phase + c.phase) + d.phase);
    ray.absorptionDb += sixthKm * (a.absorptionDb + 2.0 * (b.absorptionDb + c.absorptionDb) + d.absorptionDb);
    ray.groupPathKm += stepKm;
    velocity = d.velocity;
    if (PATHS && (leaves || ray.groupPathKm - recordedAtKm >= scene.pathStepKm)) {
      record(locate(ray.position).heightKm);
      recordedAtKm = ray.groupPathKm;
    }
    if (leaves) {
      status = select(FLYING, ESCAPED, rising);
      break;
    }
  }
  // A ray's upward motion is what H is a balance of, so errors count against that.
  let relativeError = drift / (entryClimb * entryClimb + 0.02) + TEXTURE_ERROR;
  ray.errorKm += relativeError * (ray.groupPathKm - entryKm) * (1.0 + LINGERING * (magnification + exp(parting)));
  return status;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= scene.rays) {
    return;
  }
  let launch = launches[id.x];
  let wave = Wave(abs(launch.signedPerMHz), sign(launch.signedPerMHz));
  pathStart = id.x * scene.pathPoints;
  ray.position = scene.txHeightKm * normalize(locate(vec3f(0.0)).up);
  ray.k = launch.direction;
  ray.apexKm = scene.txHeightKm;
  record(scene.txHeightKm);

  var hop = 0u;
  var immersed = scene.txHeightKm >= scene.floorKm;
  for (var leg = 0; leg <= MAX_LEGS; leg++) {
    // One turn of this loop climbs to the floor, crosses the plasma and comes down.
    var status = select(FLYING, UNFINISHED, leg == MAX_LEGS);
    let launchedDown = leg == 0 && !immersed && dot(ray.k, locate(ray.position).up) < -1e-6;
    if (status == FLYING && !launchedDown) {
      if (!immersed) {
        markAtBase(levelCrossings(ray.position, ray.k, scene.baseKm).y);
        glide(levelCrossings(ray.position, ray.k, scene.floorKm).y, scene.floorKm);
      }
      let axis = select(normalize(locate(ray.position).up), ray.k, immersed);
      let inside = refracted(ray.position, ray.k, axis, wave, fieldAbout(ray.position).gyroMHz);
      immersed = false;
      status = UNFINISHED;
      if (inside.w > 0.0) {
        ray.k = inside.xyz;
        status = crossPlasma(launch, wave);
      }
    }
    if (status == FLYING) {
      // Snell's law keeps the level part of k. The ray then lands, unless the ground curves away.
      ray.k = select(ray.k, turnedVertically(-1.0), scene.floorKm > 0.0);
      markAtBase(levelCrossings(ray.position, ray.k, scene.baseKm).x);
      let ground = levelCrossings(ray.position, ray.k, 0.0);
      // A grazing landing magnifies every error, rounding too.
      ray.errorKm += (ray.errorKm + 0.12) * 0.04 * scene.originKm * inverseSqrt(abs(ground.z) + 1.0);
      if (ground.z <= 0.0) {
        continue;
      }
      glide(ground.x, 0.0);
      status = GROUND;
    }
    let marks = status + select(0.0, LEFT_GRID, ray.leftGrid) + PER_PATH_POINT * f32(recorded);
    let apexKm = select(ray.apexKm, scene.ceilingKm, status == ESCAPED);
    ends[id.x * scene.hops + hop] =
      HopEnd(ray.position, ray.groupPathKm, ray.k, ray.phasePathKm, apexKm, ray.absorptionDb, ray.errorKm, marks);
    hop++;
    if (status != GROUND || hop == scene.hops) {
      break;
    }
    ray.apexKm = 0.0;
    ray.k = turnedVertically(1.0);
  }
  if (PATHS) {
    let last = vec4f(ray.position, locate(ray.position).heightKm);
    for (var point = recorded; point < scene.pathPoints; point++) {
      paths[pathStart + point] = last;
    }
  }
}

// The unit vector that has the level part of k, and points up (+1) or down (−1).
fn turnedVertically(way: f32) -> vec3f {
  let up = normalize(locate(ray.position).up);
  let level = ray.k - dot(ray.k, up) * up;
  return level + way * sqrt(max(1.0 - dot(level, level), 0.0)) * up;
}

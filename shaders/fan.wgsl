// One thread traces one ray: straight through empty space, and by RK4 through the plasma. Its steps are all
// `scene.stepKm` long, or where that is 0 each follows from the last one's error.
//
// Conditions are joined by & and |. Each && or || would be a branch, and SwiftShader's compiling grows steeply with those.

// `endsPerRay` for each ray, written up to the first that is no arrival.
@group(0) @binding(5) var<storage, read_write> ends: array<HopEnd>;
// `pathPoints` for each ray: position and height, of which the last fills the rest; or else samples.
@group(0) @binding(6) var<storage, read_write> paths: array<vec4f>;
// The rays that are to be traced again, as `hop-end.wgsl` lays them out.
@group(0) @binding(7) var<storage, read> picks: array<u32>;

// False for gpu.js, whose host makes a list of those rays.
override ON_WEBGPU: bool = true;

// These bound a dispatch's time, and still take a ducted ray round the Earth.
const MAX_LEGS = 48;
const MAX_STEPS = 6000;
const FIRST_STEP_KM = 10.0;
// A step is taken again only where it errs by this many tolerances, as a second try costs as much as a step.
const REJECTED_EXCESS = 3.0;
// A fixed step may be this many times the longest that an adaptive ray would take, before a layer can hide in it.
const FIXED_LENIENCY = 2.0;
// A fixed step that ends further than this below the floor has felt plasma that is not there.
const MOST_UNDERSHOOT_KM = 0.05;
// A ray with this much drift after its shortest step has left its dispersion surface.
const MAX_DRIFT = 0.01;
// Beyond these the O mode has passed the window to the Z mode, and the X mode is below the gyrofrequency.
const MAX_ORDINARY_X = 1.001;
const MAX_EXTRAORDINARY_X = 0.99;
// Passing the first counts as this many tolerances, which halves the step and more.
const OVERSHOOT_EXCESS = 16.0;
// A path's chords stay within this of the ray.
const PATH_SAG_KM = 0.4;
// A path has a point wherever the ray has turned by the angle of this cosine (14°), so that a cusp stays sharp.
const PATH_TURN_COSINE = 0.97;
// Of a ray that does not land it is chiefly the fate that matters, and its end may be this many times less exact.
const UNLANDED_LENIENCY = 20.0;

struct Ray {
  position: vec3f,
  k: vec3f,
  groupPathKm: f32,
  phasePathKm: f32,
  absorptionDb: f32,
  apexKm: f32,
  errorKm: f32,
  // The group path at which this hop is given up.
  lastKm: f32,
  reachKm: f32,
  turns: f32,
  leftGrid: bool,
  steps: i32,
}

var<private> ray: Ray;
var<private> thread: u32;
var<private> endsWritten: u32;
var<private> pointsWritten: u32;

fn record(point: vec4f) {
  paths[thread * scene.pathPoints + min(pointsWritten, scene.pathPoints - 1u)] = point;
  pointsWritten++;
}

fn recordPoint(heightKm: f32) {
  if (PATHS) {
    record(vec4f(ray.position, heightKm));
    if (scene.hasPathValues == 1u) {
      record(vec4f(ray.groupPathKm, ray.phasePathKm, ray.absorptionDb, length(ray.k)));
    }
  }
}

fn doubtOf(status: f32) -> f32 {
  let hops = max(f32(endsWritten + 1u), ray.groupPathKm / USUAL_HOP_KM);
  return ray.errorKm / (scene.allowedErrorKm * hops * select(UNLANDED_LENIENCY, 1.0, status == ARRIVED));
}

// Writes the ray as it is, or as it was or will be after a move with a change of group path.
fn recordEnd(status: f32, moved: vec3f, movedKm: f32) {
  if (endsWritten < scene.endsPerRay) {
    let apexKm = select(ray.apexKm, scene.ceilingKm, status == ESCAPED);
    ray.leftGrid = ray.leftGrid | (apexKm > scene.gridTopKm);
    ends[thread * scene.endsPerRay + endsWritten] = HopEnd(
      ray.position + moved, ray.groupPathKm + movedKm, ray.k, ray.phasePathKm,
      apexKm, ray.absorptionDb, doubtOf(status), status, select(0.0, 1.0, ray.leftGrid), f32(pointsWritten), ray.turns, f32(ray.steps));
    endsWritten++;
  }
}

// The height that a ray starts from is not one that it crosses.
fn crossesReceiver(fromKm: f32, toKm: f32) -> bool {
  let isFirst = (ray.groupPathKm == 0.0) & (scene.txHeightKm == scene.receiverKm);
  return ALOFT & !isFirst & ((fromKm < scene.receiverKm) != (toKm < scene.receiverKm));
}

fn glide(distanceKm: f32, fromKm: f32, toKm: f32) {
  if (crossesReceiver(fromKm, toKm)) {
    let crossings = levelCrossings(ray.position, ray.k, scene.receiverKm);
    let toReceiverKm = select(crossings.x, crossings.y, toKm > fromKm);
    recordEnd(ARRIVED, toReceiverKm * ray.k, toReceiverKm);
  }
  if (PATHS) {
    // Only a path for drawing has pieces, and it has no values.
    for (var piece = 1.0; piece < scene.glidePieces; piece += 1.0) {
      let position = ray.position + (distanceKm * piece / scene.glidePieces) * ray.k;
      record(vec4f(position, locate(position).heightKm));
    }
  }
  ray.position += distanceKm * ray.k;
  ray.groupPathKm += distanceKm;
  ray.phasePathKm += distanceKm;
  recordPoint(toKm);
}

// The grid begins below the floor, in plasma too thin to step through. A ray may be beyond its sides there alone.
fn markAtBase(distanceKm: f32) {
  if (BOUNDED) {
    let node = groundNode(locate(ray.position + distanceKm * ray.k));
    let onLattice = clamp(node, scene.firstNode.xy, scene.firstNode.xy + scene.lastCell.xy + 1.0);
    ray.leftGrid = ray.leftGrid | (beyondGridKm(onLattice) > 0.0);
  }
}

// Moves the ray to the end of a step, and notes what it passed.
fn advance(start: Point, end: Point, step: Step, stepKm: f32) {
  let isCrossing = crossesReceiver(start.place.heightKm, end.place.heightKm);
  ray.position = end.position;
  ray.k = end.k;
  ray.groupPathKm += stepKm;
  ray.phasePathKm += step.phasePathKm;
  ray.absorptionDb += step.absorptionDb;
  let topKm = highestKm(start, end, stepKm);
  ray.turns += select(0.0, 1.0, ALOFT & (start.climb * end.climb < 0.0));
  if (isCrossing) {
    let way = select(-1.0, 1.0, end.place.heightKm > start.place.heightKm);
    let backKm = min(pathToKm(abs(end.place.heightKm - scene.receiverKm), way * end.climb, -way * end.bendPerKm), stepKm);
    ray.apexKm = max(ray.apexKm, select(topKm, scene.receiverKm, way > 0.0));
    recordEnd(ARRIVED, -backKm * (end.slope.velocity - 0.5 * backKm * end.slope.force), -backKm);
  }
  ray.apexKm = max(ray.apexKm, topKm);
}

// Why tracing stops at the end of a step, or FLYING. A ray whose numbers are lost may fly on; `verdict.wgsl` catches it.
fn statusAfter(step: Step, wave: Wave) -> f32 {
  let node = groundNode(step.end.place);
  let mostX = select(MAX_ORDINARY_X, MAX_EXTRAORDINARY_X, (FIELD != 0u) & (wave.sign > 0.0));
  var status = select(FLYING, TRAPPED, ray.groupPathKm > ray.lastKm);
  status = select(UNFINISHED, status, (abs(step.end.slope.drift) < MAX_DRIFT) & (step.end.slope.X < mostX));
  status = select(status, OFF_LATTICE, isOffLattice(node));
  let isDone = (dot(ray.position, ray.position) > ray.reachKm * ray.reachKm) | (endsWritten == scene.endsPerRay);
  if (BOUNDED) {
    ray.leftGrid = ray.leftGrid | (beyondGridKm(node) > 0.0);
  }
  return select(status, OUT_OF_REACH, isDone);
}

// Returns FLYING where the ray comes down to the floor.
fn crossPlasma(entry: Point, wave: Wave) -> f32 {
  let entryKm = ray.groupPathKm;
  var status = UNFINISHED;
  var here = entry;
  var errorSums: ErrorSums;
  var wantedKm = FIRST_STEP_KM;
  var recordedAtKm = entryKm;
  var recordedHeading = entry.k;
  let isFixed = ALL_FIXED | (scene.stepKm > 0.0);
  for (; ray.steps < MAX_STEPS; ray.steps++) {
    let safeKm = min(scene.maxStepKm, pathToKm(here.maxClimbKm, abs(here.climb), abs(here.bendPerKm)));
    var stepKm = min(wantedKm, safeKm);
    if (PATHS) {
      stepKm = min(stepKm, sqrt(8.0 * PATH_SAG_KM / (abs(here.bendPerKm) + 1e-9)));
    }
    stepKm = select(stepKm, scene.stepKm, isFixed);
    // The last step is cut to end on the floor or the ceiling. Just above a sharp floor, a ray can turn and leave in one step.
    let aboveKm = max(here.place.heightKm - scene.floorKm, 0.0);
    let belowKm = max(scene.ceilingKm - here.place.heightKm, 0.0);
    let rising = here.climb > select(0.0, max(-here.bendPerKm * stepKm, 0.0), aboveKm < belowKm);
    let way = select(-1.0, 1.0, rising);
    let toEndKm = pathToKm(select(aboveKm, belowKm, rising), way * here.climb, way * here.bendPerKm);
    let leaves = toEndKm <= stepKm;
    stepKm = min(stepKm, toEndKm);

    let step = rungeKutta(here, stepKm, wave);
    if (!step.isBaked) {
      status = OFF_LATTICE;
      break;
    }
    let errorKm = stepErrorKm(step, stepKm);
    // A long step can jump the cusp at the spitze, and shorter ones show whether the ray truly passes X = 1.
    let overshoots = (wave.sign < 0.0) & (step.end.slope.X > MAX_ORDINARY_X);
    let excess = max(excessOf(step, errorKm), select(0.0, OVERSHOOT_EXCESS, overshoots));
    wantedKm = nextStepKm(stepKm, excess);
    if (isFixed | (excess < REJECTED_EXCESS) | (stepKm <= LEAST_STEP_KM)) {
      let end = projected(step.end, stepKm);
      advance(here, end, step, stepKm);
      errorSums = withStep(errorSums, end, stepKm, errorKm, ray.groupPathKm - entryKm > USUAL_HOP_KM);
      here = end;
      if (SAMPLES & ON_WEBGPU) {
        if (scene.pathPoints > 0u) {
          record(step.sample);
        }
      }
      if (PATHS) {
        let heading = normalize(end.slope.velocity);
        if (leaves | (ray.groupPathKm - recordedAtKm >= scene.pathStepKm) | (dot(heading, recordedHeading) < PATH_TURN_COSINE)) {
          recordPoint(end.place.heightKm);
          recordedAtKm = ray.groupPathKm;
          recordedHeading = heading;
        }
      }
      let isTooLong = (!ALL_FIXED & (stepKm > FIXED_LENIENCY * safeKm))
        | (abs(step.end.slope.drift) > REJECTED_EXCESS * TOLERATED_DRIFT)
        | (end.place.heightKm < scene.floorKm - MOST_UNDERSHOOT_KM);
      let stop = select(statusAfter(step, wave), UNFINISHED, isFixed & isTooLong);
      if (leaves | (stop != FLYING)) {
        status = select(stop, ESCAPED, rising & (stop == FLYING));
        break;
      }
    }
  }
  ray.errorKm += crossingErrorKm(errorSums, entry.climb, ray.groupPathKm - entryKm);
  return status;
}

// The unit vector that has the level part of k, and points up (+1) or down (−1).
fn turnedVertically(way: f32) -> vec3f {
  let up = normalize(locate(ray.position).up);
  let level = ray.k - dot(ray.k, up) * up;
  return level + way * sqrt(max(1.0 - dot(level, level), 0.0)) * up;
}

// After 65,535 turns of a thread's loops in all, llvmpipe silently ends every loop at its first turn.
fn loopsStillRun() -> bool {
  var turns = 0u;
  for (; turns < scene.splineRows; turns++) {}
  return turns == scene.splineRows;
}

// Successive values of z take hands that lie this share of `HANDS` apart: 0, 7, 14, 5 and so on. The first few hands, which
// hold all the rays of a small batch, then fall to different threads of llvmpipe too.
const HAND_STRIDE_SHARE = 0.4375;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  scene = givenScene;
  thread = id.x + WORKGROUP_SIZE * (HANDS * id.y + u32(HANDS * fract(HAND_STRIDE_SHARE * f32(id.z))));
  var count = scene.rays;
  var lastHop = scene.hops;
  if (ON_WEBGPU) {
    count = select(count, picks[PICKED_COUNT], scene.isRetrace == 1u);
  }
  if (thread >= count) {
    return;
  }
  if (ON_WEBGPU) {
    if (scene.isRetrace == 1u) {
      let pick = picks[FIRST_PICK + thread];
      let spared = pick / PICK_PER_SPARED_HOP;
      thread = pick - spared * PICK_PER_SPARED_HOP;
      lastHop -= spared;
    }
  }
  let entries = entriesOf(thread);
  moment = launches[entries.x].moment;
  let signedPerMHz = launches[entries.x].signedPerMHz;
  let wave = Wave(abs(signedPerMHz), sign(signedPerMHz));
  ray.position = scene.txHeightKm * scene.txUp;
  ray.k = launches[entries.y].level * launches[entries.z].heading + launches[entries.y].upward * scene.txUp;
  ray.apexKm = scene.txHeightKm;
  ray.lastKm = scene.maxHopKm;
  ray.reachKm = launches[entries.x].reachKm;
  recordPoint(scene.txHeightKm);

  var hop = 0u;
  var heightKm = scene.txHeightKm;
  for (var leg = 0; leg <= MAX_LEGS; leg++) {
    // One turn of this loop climbs to the floor, crosses the plasma and comes down.
    var status = select(FLYING, UNFINISHED, leg == MAX_LEGS);
    let immersed = (leg == 0) & (heightKm >= scene.floorKm);
    let launchedDown = (leg == 0) & !immersed & (dot(ray.k, locate(ray.position).up) < -1e-6);
    if ((status == FLYING) & !launchedDown) {
      if (!immersed) {
        markAtBase(levelCrossings(ray.position, ray.k, scene.baseKm).y);
        glide(levelCrossings(ray.position, ray.k, scene.floorKm).y, heightKm, scene.floorKm);
      }
      var near = emptyVicinityOf(ray.position);
      var inside = vec4f(ray.k, 1.0);
      if (!SOFT_FLOOR) {
        near = vicinityOf(ray.position);
        inside = refracted(near, ray.k, select(near.place.up, ray.k, immersed), wave);
      }
      status = select(UNFINISHED, OFF_LATTICE, isOffLattice(groundNode(near.place)) | !near.isBaked);
      if ((inside.w > 0.0) & (status == UNFINISHED)) {
        status = crossPlasma(pointAt(near, ray.position, inside.xyz, wave), wave);
      }
      heightKm = scene.floorKm;
    }
    if (status == FLYING) {
      // Snell's law keeps the level part of k. The ray then lands, unless the ground curves away.
      ray.k = select(ray.k, turnedVertically(-1.0), scene.floorKm > 0.0);
      markAtBase(levelCrossings(ray.position, ray.k, scene.baseKm).x);
      let ground = levelCrossings(ray.position, ray.k, 0.0);
      ray.errorKm = landingErrorKm(ray.errorKm, ground.z);
      ray.turns += 1.0;
      if (ground.z <= 0.0) {
        continue;
      }
      glide(ground.x, heightKm, 0.0);
      heightKm = 0.0;
      hop++;
      status = select(ARRIVED, select(FLYING, OUT_OF_REACH, hop == lastHop), ALOFT);
    }
    if (status != FLYING) {
      recordEnd(status, vec3f(0.0), 0.0);
    }
    if ((status > ARRIVED) | (hop == lastHop) | (endsWritten == scene.endsPerRay)) {
      break;
    }
    ray.apexKm = 0.0;
    ray.lastKm = min(ray.groupPathKm + scene.maxHopKm, scene.maxPathKm);
    ray.k = turnedVertically(1.0);
  }
  if (ON_WEBGPU) {
    if (!loopsStillRun()) {
      ends[thread * scene.endsPerRay].status = UNFINISHED;
    }
  }
  if (PATHS) {
    let last = vec4f(ray.position, locate(ray.position).heightKm);
    for (var point = pointsWritten; point < scene.pathPoints; point++) {
      paths[thread * scene.pathPoints + point] = last;
    }
  }
}

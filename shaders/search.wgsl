// The echo search's queues, which stay on the device from the first launches to the homed roots.
//
//   seed → (turn → trace → keep → judge → split) for each level → (aim → turn → trace) for each of Newton's rounds
//
// `src/link/host-search.ts` does the same with its queues on the host.

// One wave's link, moment and first launches.
struct Plan {
  // At the transmitter: forward, left and up. At the receiver: its place from the origin, onward, left and up.
  forward: vec3f, freeFlux: f32,
  left: vec3f, mastKm: f32,
  up: vec3f, receiverRadiusKm: f32,
  receiver: vec3f, isPolar: u32,
  onward: vec3f, isAirborne: u32,
  leftward: vec3f, signedPerMHz: f32,
  zenith: vec3f, moment: f32,
  straying: vec2f, mostHalves: f32, reachKm: f32,
  // The first launches, and where their rays and patches start among those of all the waves.
  fromDeg: vec2f, stepDeg: vec2f, pitchPatches: u32, yawPatches: u32,
  firstRay: u32, firstCell: u32,
}

// What the waves of a dispatch have in common.
struct Batch {
  waves: u32, arrivals: u32,
  // The room for one level's cells and rays, for all levels' rays, and for roots.
  cellRoom: u32, rayRoom: u32, nodeRoom: u32, rootRoom: u32,
  // Always 3. A compiler that knew it would unroll the loops over a patch's rays, and take half as long again.
  patchSide: u32,
}

// A patch in a queue. Its nine rays are in `cellRays`.
struct Cell {
  aimDeg: vec2f, stepDeg: vec2f,
  // Its verdict: for each half, the open arrivals and the class of its power; and the axis.
  halvesOpen: vec2u, halvesClass: vec2u, axis: u32,
  wave: u32,
  // A bit for each arrival that is still sought here.
  open: u32,
  // The class by which it was ranked as a half.
  rank: u32,
}

// Only `turn` writes these, so that the passes between two turns agree on them.
struct Stage {
  // The workgroups of a pass with a thread for each ray, or for each cell.
  rayGroups: vec3u, turns: u32,
  cellGroups: vec3u, rays: u32,
  cells: u32, firstNode: u32,
}

struct Tallies {
  rays: atomic<u32>, cells: atomic<u32>, roots: atomic<u32>, allRays: atomic<u32>,
  // For each wave: its flags and its unfinished rays, and then two counts for each class.
  ofWaves: array<atomic<u32>>,
}

const SEARCH_WORKGROUP = 64;
const DB_PER_DOUBLING = 3.0103;
const TALLY_WORDS = 4u;
const CROWDED_AT = 0u;
const UNFINISHED_AT = 1u;
const DROPPED_AT = 2u;
const WANTED_AT = DROPPED_AT + CLASSES;
const WAVE_WORDS = WANTED_AT + CLASSES;

@group(0) @binding(4) var<storage, read_write> launches: array<Launch>;
@group(0) @binding(5) var<storage, read> ends: array<HopEnd>;
// The fan shader traces the rays of this list, which is here 0, 1, 2 and so on.
@group(0) @binding(7) var<storage, read_write> picks: array<u32>;
@group(0) @binding(13) var<uniform> batch: Batch;
// Each arrival of each ray of all levels.
@group(0) @binding(14) var<storage, read_write> nodes: array<Node>;
// Two queues of `cellRoom` each, for this level and the next in turn.
@group(0) @binding(15) var<storage, read_write> cells: array<Cell>;
@group(0) @binding(16) var<storage, read_write> cellRays: array<u32>;
@group(0) @binding(17) var<storage, read_write> tallies: Tallies;
// In any order.
@group(0) @binding(18) var<storage, read_write> roots: array<Root>;
// One buffer, which a pass that takes its size from it may only read.
@group(0) @binding(19) var<storage, read> stage: Stage;
@group(0) @binding(20) var<storage, read_write> nextStage: Stage;
// One for each wave. A thread copies that of its own.
@group(0) @binding(21) var<storage, read> plans: array<Plan>;
var<private> plan: Plan;

// `open` has a bit for each arrival that is wanted. On the ground, later hops are not traced.
fn launch(ray: u32, wave: u32, aimDeg: vec2f, open: u32) {
  let pitch = cosineAndSine(aimDeg.x / 360.0);
  let yaw = cosineAndSine(aimDeg.y / 360.0);
  let shares = select(vec2f(1.0, yaw.x), vec2f(pitch.x, 1.0), plan.isPolar == 1u);
  let heading = yaw.x * pitch.x * plan.forward + shares.x * yaw.y * plan.left + shares.y * pitch.y * plan.up;
  // No row is made of these rays, so the wave's number takes the place of its frequency.
  launches[ray] = Launch(normalize(heading), plan.signedPerMHz, 1.0, 0.0, vec2u(wave), vec2u(), vec2u(), plan.moment, plan.reachKm);
  picks[FIRST_PICK + ray] = ray + PICK_PER_SPARED_HOP * select(batch.arrivals - 1u - firstLeadingBit(open), 0u, plan.isAirborne == 1u);
}

// Ends after the first that is no arrival mean nothing.
fn arrivesUpTo(ray: u32, arrival: u32) -> bool {
  var arrives = true;
  for (var end = 0u; end < arrival; end++) {
    arrives &= ends[ray * scene.endsPerRay + end].status == ARRIVED;
  }
  return arrives;
}

// As `Link.measure` does it.
fn nodeOf(ray: u32, arrival: u32) -> Node {
  let end = ends[ray * scene.endsPerRay + arrival];
  let centred = end.position + scene.originKm * scene.outward;
  let fallKm = -dot(end.k, centred);
  // The kernel lands its rays on the ground; a receiver on a mast or a mountain meets the ray a little earlier.
  let backKm = select(0.0, sqrt(fallKm * fallKm + 2.0 * length(centred) * plan.mastKm) - fallKm, plan.mastKm > 0.0);
  let toReceiver = transpose(mat3x3f(plan.onward, plan.leftward, plan.zenith));
  let place = toReceiver * (end.position - backKm * end.k - plan.receiver) + vec3f(0.0, 0.0, plan.receiverRadiusKm);
  let k = toReceiver * end.k;
  let asideKm = length(place.xy) + 1e-9;
  let offsetKm = place.xy * (plan.receiverRadiusKm * arcTangents(vec2f(asideKm), place.zz).x / asideKm);
  let ownKm = length(place);
  let heading = k.xy - place.xy * ((dot(k, place) / ownKm + k.z) / (ownKm + place.z + 1e-3));
  let apexKm = end.apexKm + select(0.0, KM_PER_TURN * end.turns, plan.isAirborne == 1u);
  if (end.status != ARRIVED || !isSound(end)) {
    return Node(vec2f(), vec2f(), select(0.0, JUMP_KM, end.status == ESCAPED), 0.0);
  }
  return Node(offsetKm, heading, apexKm, end.groupPathKm - backKm);
}

fn tally(wave: u32, word: u32) {
  atomicAdd(&tallies.ofWaves[wave * WAVE_WORDS + word], 1u);
}

fn tallyOf(wave: u32, word: u32) -> u32 {
  return atomicLoad(&tallies.ofWaves[wave * WAVE_WORDS + word]);
}

fn addRoot(root: Root) {
  let index = atomicAdd(&tallies.roots, 1u);
  if (index < batch.rootRoom) {
    roots[index] = root;
  } else {
    tally(root.wave, CROWDED_AT);
  }
}

// One thread for each first launch, and a row of them for each wave. Yaw runs fastest, so that the rays of a workgroup are
// alike and finish together.
@compute @workgroup_size(SEARCH_WORKGROUP)
fn seed(@builtin(global_invocation_id) id: vec3u) {
  let wave = id.y;
  plan = plans[wave];
  let counts = 2u * vec2u(plan.pitchPatches, plan.yawPatches) + 1u;
  let node = vec2u(id.x / counts.y, id.x % counts.y);
  let aimDeg = plan.fromDeg + vec2f(node) * plan.stepDeg;
  if (wave >= batch.waves || node.x >= counts.x) {
    return;
  }
  let open = (1u << batch.arrivals) - 1u;
  let ray = plan.firstRay + id.x;
  launch(ray, wave, aimDeg, open);
  if (all(node % 2u == vec2u(1u))) {
    let index = plan.firstCell + (node.x / 2u) * plan.yawPatches + node.y / 2u;
    cells[index] = Cell(aimDeg, plan.stepDeg, vec2u(), vec2u(), 0u, wave, open, CLASSES);
    for (var at = 0u; at < 9u; at++) {
      cellRays[9u * index + at] = ray + (at % 3u) * counts.y + at / 3u - counts.y - 1u;
    }
  }
}

fn groupsFor(threads: u32, size: u32) -> u32 {
  return (threads + size - 1u) / size;
}

// How many cells the next level has room for.
fn roomAfter(now: Stage) -> u32 {
  return min(batch.cellRoom, min(batch.rayRoom, batch.nodeRoom - now.firstNode - now.rays) / 3u);
}

// Sizes the next passes. One thread for each class of each wave, whose count it clears.
@compute @workgroup_size(SEARCH_WORKGROUP)
fn turn(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < batch.waves * CLASSES) {
    atomicStore(&tallies.ofWaves[(id.x / CLASSES) * WAVE_WORDS + WANTED_AT + id.x % CLASSES], 0u);
  }
  if (id.x == 0u) {
    let last = nextStage;
    let count = min(atomicExchange(&tallies.cells, 0u), select(roomAfter(last), batch.cellRoom, last.turns == 0u));
    // The first launches and Newton's rays are counted by themselves, and a later cell has three.
    let rays = atomicExchange(&tallies.rays, 0u) + select(3u * count, 0u, last.turns == 0u);
    nextStage = Stage(
      vec3u(groupsFor(rays, SEARCH_WORKGROUP), 1u, 1u), last.turns + 1u,
      vec3u(groupsFor(count, SEARCH_WORKGROUP), 1u, 1u), rays, count, last.firstNode + last.rays);
    picks[0] = 1u;
    picks[1] = groupsFor(rays, WORKGROUP_SIZE * HANDS);
    picks[2] = HANDS;
    picks[PICKED_COUNT] = rays;
    atomicAdd(&tallies.allRays, rays);
  }
}

// One thread for each ray just traced.
@compute @workgroup_size(SEARCH_WORKGROUP)
fn keep(@builtin(global_invocation_id) id: vec3u) {
  scene = givenScene;
  let wave = launches[id.x].frequencyMHz.x;
  plan = plans[wave];
  // The ends of spared hops are stale, and so are their nodes. No patch that has this ray is open for them.
  var arrives = true;
  var node = Node();
  for (var arrival = 0u; id.x < stage.rays && arrival < batch.arrivals; arrival++) {
    if (arrives) {
      node = nodeOf(id.x, arrival);
      arrives = node.pathKm > 0.0;
      let status = ends[id.x * scene.endsPerRay + arrival].status;
      if (!arrives && (status == UNFINISHED || status == ARRIVED) && stage.turns == 1u) {
        tally(wave, UNFINISHED_AT);
      }
    }
    nodes[(stage.firstNode + id.x) * batch.arrivals + arrival] = node;
  }
}

fn queued(cell: u32, turns: u32) -> u32 {
  return cell + batch.cellRoom * ((turns + 1u) % 2u);
}

fn rankOf(cell: Cell, half: u32) -> u32 {
  // The first level comes after one turn.
  let promotion = min(TRUSTED_LEVEL - min(stage.turns - 1u, TRUSTED_LEVEL), cell.halvesClass[half]);
  return min(cell.halvesClass[half] - promotion, cell.rank + MOST_DEMOTION);
}

// One thread for each cell.
@compute @workgroup_size(SEARCH_WORKGROUP)
fn judge(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= stage.cells) {
    return;
  }
  let index = queued(id.x, stage.turns);
  var cell = cells[index];
  plan = plans[cell.wave];
  let verdict = judged(cell, index);
  let decibels = DB_PER_DOUBLING * log2(verdict.flux / plan.freeFlux + 1e-20);
  let isLast = stage.turns > LEVELS || cell.stepDeg[verdict.axis] < 2.0 * FINEST_DEG;
  cell.axis = verdict.axis;
  cell.halvesOpen = select(verdict.open, vec2u(), isLast);
  cell.halvesClass = vec2u(clamp((TOP_CLASS_DB - decibels) / CLASS_DB, vec2f(0.0), vec2f(f32(CLASSES - 1u))));
  cells[index] = cell;
  for (var half = 0u; half < 2u; half++) {
    if (verdict.open[half] > 0u) {
      tally(cell.wave, select(WANTED_AT + rankOf(cell, half), DROPPED_AT + cell.halvesClass[half], isLast));
    }
  }
}

// As in `src/link/budget.ts`.
fn keptClasses(wave: u32) -> u32 {
  var kept = 0u;
  for (var halves = 0u; kept < CLASSES; kept++) {
    halves += tallyOf(wave, WANTED_AT + kept);
    let gain = exp2((TOP_CLASS_DB - (f32(kept) + 0.5) * CLASS_DB) / DB_PER_DOUBLING);
    if (f32(halves) > clamp(gain / WORTH_PER_HALF, f32(FREE_HALVES), plan.mostHalves)) {
      break;
    }
  }
  return kept;
}

// One thread for each half of each cell. A half keeps six of its parent's rays, and gets three across its middle.
// Two halves take threads side by side, so that neighbouring rays stay together in the queue, and finish together.
@compute @workgroup_size(SEARCH_WORKGROUP, 2)
fn split(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let half = thread % 2u;
  let cell = group.x * SEARCH_WORKGROUP + thread / 2u;
  let index = queued(min(cell, stage.cells - 1u), stage.turns);
  let parent = cells[index];
  plan = plans[parent.wave];
  if (cell >= stage.cells || parent.halvesOpen[half] == 0u || tallyOf(parent.wave, CROWDED_AT) > 0u) {
    return;
  }
  if (rankOf(parent, half) >= keptClasses(parent.wave)) {
    tally(parent.wave, DROPPED_AT + parent.halvesClass[half]);
    return;
  }
  let slot = atomicAdd(&tallies.cells, 1u);
  if (slot >= roomAfter(stage)) {
    tally(parent.wave, CROWDED_AT);
    return;
  }
  let halved = select(vec2f(0.0, 0.5), vec2f(0.5, 0.0), parent.axis == 0u) * parent.stepDeg;
  let aimDeg = parent.aimDeg + (2.0 * f32(half) - 1.0) * halved;
  let child = queued(slot, stage.turns + 1u);
  cells[child] = Cell(aimDeg, parent.stepDeg - halved, vec2u(), vec2u(), 0u, parent.wave, parent.halvesOpen[half], rankOf(parent, half));
  let strides = select(vec2u(3u, 1u), vec2u(1u, 3u), parent.axis == 0u);
  for (var row = 0u; row < batch.patchSide; row++) {
    launch(3u * slot + row, parent.wave, aimDeg + (f32(row) - 1.0) * (parent.stepDeg - 2.0 * halved), parent.halvesOpen[half]);
    let kept = 9u * index + row * strides.y + half * strides.x;
    let at = 9u * child + row * strides.y;
    cellRays[at] = cellRays[kept];
    cellRays[at + strides.x] = stage.firstNode + stage.rays + 3u * slot + row;
    cellRays[at + 2u * strides.x] = cellRays[kept + strides.x];
  }
}

// One thread for each root. It reads the round just traced, if there was one, and launches the next.
@compute @workgroup_size(SEARCH_WORKGROUP)
fn aim(@builtin(global_invocation_id) id: vec3u) {
  scene = givenScene;
  if (id.x >= min(atomicLoad(&tallies.roots), batch.rootRoom) || roots[id.x].slowRounds >= SLOW_ROUNDS) {
    return;
  }
  var root = roots[id.x];
  plan = plans[root.wave];
  if (stage.turns > LEVELS + 1u) {
    root = stepped(root);
  }
  if (root.slowRounds < SLOW_ROUNDS) {
    root.firstRay = atomicAdd(&tallies.rays, CROSS_RAYS);
    for (var ray = 0u; ray < CROSS_RAYS; ray++) {
      launch(root.firstRay + ray, root.wave, crossAimDeg(root, ray), 1u << root.arrival);
    }
  }
  roots[id.x] = root;
}

// The rule that decides where the launches are split. `src/link/patch.ts` is the same rule, and has a picture of a patch.

// What is kept of each arrival of a ray. Where there is none `pathKm` is 0, and `apexKm` is `JUMP_KM` if the ray
// has escaped and else 0, so that an edge lies between the two fates.
struct Node {
  // Beyond the receiver and to its left, and the level part of the wave vector in those axes.
  offsetKm: vec2f, heading: vec2f,
  apexKm: f32, pathKm: f32,
}

// The arrival at hand of the patch at hand.
var<private> nine: array<Node, 9>;
// Second differences of the landing along the three lines of pitch, and then of yaw.
var<private> bends: array<vec2f, 6>;
// From 0 to 1: how surely an edge crosses each of those lines, and each quarter. An edge lasts for all later hops.
var<private> lineEdges: array<f32, 6>;
var<private> edges: vec4f;

// A quarter's first corner, its margins, and the direction in which pitch moves its landings.
struct Quarter {
  first: u32,
  lingerKm: f32,
  noiseKm: f32,
  mirrorKm: vec2f,
  onward: vec2f,
  mayHide: bool,
}

// Also a quarter's first corner, from its number.
fn cornerOf(index: u32) -> u32 {
  return index + (index >> 1u);
}

fn cross2(a: vec2f, b: vec2f) -> f32 {
  return a.x * b.y - a.y * b.x;
}

// The change of launch that moves the landing by this much.
fn solved(slopes: mat2x2f, offsetKm: vec2f) -> vec2f {
  let area = cross2(slopes[0], slopes[1]);
  return vec2f(cross2(offsetKm, slopes[1]), cross2(slopes[0], offsetKm)) / select(area, 1e-20, area == 0.0);
}

fn readLines() {
  for (var line = 0u; line < 6u; line++) {
    let isPitch = line < 3u;
    let row = select(line - 3u, line, isPitch);
    let stride = select(3u, 1u, isPitch);
    let at = select(row + 3u, 3u * row + 1u, isPitch);
    let before = nine[at - stride];
    let middle = nine[at];
    let after = nine[at + stride];
    let endsArrive = vec2f(before.pathKm, after.pathKm) > vec2f(0.0);
    let isWhole = all(endsArrive) & (middle.pathKm > 0.0);
    bends[line] = select(vec2f(0.0), before.offsetKm - 2.0 * middle.offsetKm + after.offsetKm, isWhole);
    let riseKm = vec2f(before.apexKm, after.apexKm) - middle.apexKm;
    let usualKm = select(vec2f(0.0), -riseKm.yx, isWhole);
    let jump = select(riseKm - usualKm, vec2f(0.0), 2.0 * abs(riseKm) < abs(usualKm)) / JUMP_KM;
    let edge = select(vec2f(1.0), min(jump * jump, vec2f(1.0)), endsArrive == vec2<bool>(middle.pathKm > 0.0));
    lineEdges[line] = max(lineEdges[line], max(edge.x, edge.y));
    let sides = vec2f(f32(row < 2u), f32(row > 0u));
    edges = max(edges, select(edge.xxyy * sides.xyxy, edge.xyxy * sides.xxyy, isPitch));
  }
}

// The widths of a quarter's padded image and of its core, along a direction; 0 where the receiver lies outside.
fn widthsKmOf(quarter: Quarter, direction: vec2f) -> vec2f {
  let axis = normalize(direction);
  // The lowest and, negated, the highest: of the landings, and then of where lingering may take them.
  var least = vec4f(1e9);
  for (var corner = 0u; corner < 4u; corner++) {
    let node = nine[quarter.first + cornerOf(corner)];
    let km = vec2f(1.0, -1.0) * dot(axis, node.offsetKm);
    let drift = min(vec2f(1.0, -1.0) * dot(axis, node.heading) - length(axis * plan.straying), vec2f(0.0));
    least = select(least, min(least, vec4f(km, km + quarter.lingerKm * drift)), node.pathKm > 0.0);
  }
  let bendKm = max(
    max(abs(vec2f(dot(axis, bends[0]), dot(axis, bends[3]))), abs(vec2f(dot(axis, bends[1]), dot(axis, bends[4])))),
    abs(vec2f(dot(axis, bends[2]), dot(axis, bends[5]))));
  let mirrorKm = dot(quarter.mirrorKm, abs(vec2f(dot(axis, quarter.onward), cross2(axis, quarter.onward))));
  let marginsKm = quarter.noiseKm - OVERHANG * (least.x + least.y) + vec2f(mirrorKm, 0.0) + vec2f(BULGE, PARABOLA_BULGE) * (bendKm.x + bendKm.y);
  return select(2.0 * marginsKm - least.zx - least.wy, vec2f(0.0), max(least.zx, least.wy) > marginsKm);
}

// The share of a quarter's rays that may land on a km² at the receiver; 0 where its padded image is clear of that.
fn perImageKm2(given: Quarter) -> f32 {
  var quarter = given;
  // The corners that arrive, on each side in yaw.
  var counts = vec2f(0.0);
  var heading = vec2f(0.0);
  var nearestKm = 1e9;
  var apexesKm = 0.0;
  for (var corner = 0u; corner < 4u; corner++) {
    let node = nine[quarter.first + cornerOf(corner)];
    counts += f32(node.pathKm > 0.0) * vec2f(f32(corner < 2u), f32(corner >= 2u));
    heading += node.heading;
    apexesKm += node.apexKm;
    nearestKm = select(nearestKm, min(nearestKm, length(node.offsetKm)), node.pathKm > 0.0);
  }
  let count = counts.x + counts.y;
  if (nearestKm > FAR_SIDE_KM) {
    return f32(quarter.mayHide & (count == 0.0) & (apexesKm > 0.0) & (apexesKm < 4.0 * JUMP_KM)) / HIDDEN_KM2;
  }
  let level = length(heading) / count + 1e-9;
  let ahead = heading / (count * level) + vec2f(1e-9, 0.0);
  let left = vec2f(-ahead.y, ahead.x);
  quarter.onward = select(vec2f(1.0, 0.0), ahead, plan.isPolar == 1u);
  let perSine = inverseSqrt(max(1.0 - level * level, 0.0) + LEAST_SINE * LEAST_SINE);
  // Corners on both sides span the yaw by themselves.
  quarter.mirrorKm *= vec2f(perSine, f32(counts.x * counts.y == 0.0));
  quarter.lingerKm *= perSine;
  let back = min(plan.straying.y / level, 1.0);
  let aside = sqrt(1.0 - back * back);
  let diagonal = nine[quarter.first + 4u].offsetKm - nine[quarter.first].offsetKm;
  let other = nine[quarter.first + 1u].offsetKm - nine[quarter.first + 3u].offsetKm;
  let byPitch = diagonal + other + vec2f(1e-9, 0.0);
  let byYaw = diagonal - other + vec2f(0.0, 1e-9);
  // The image is convex, so it is clear of the receiver if any direction shows a gap. These are its likeliest sides.
  var directions = array(
    ahead, left, back * ahead + aside * left, back * ahead - aside * left, vec2f(-byPitch.y, byPitch.x), vec2f(-byYaw.y, byYaw.x));
  var widthsKm: array<vec2f, 6>;
  var shares = vec2f(1.0 - CORE_SHARE, CORE_SHARE);
  for (var i = 0u; i < select(4u, 6u, count == 4.0); i++) {
    let widthKm = widthsKmOf(quarter, directions[i]);
    if (widthKm.x == 0.0) {
      return 0.0;
    }
    shares *= sign(widthKm);
    widthsKm[i] = widthKm;
  }
  let perBoxKm2 = 0.25 * count / (widthsKm[0] * widthsKm[1] + 1e-20);
  let skew = abs(cross2(normalize(byPitch), normalize(byYaw)));
  return dot(shares, select(perBoxKm2, max(perBoxKm2, skew / (widthsKm[4] * widthsKm[5] + 1e-20)), count == 4.0));
}

// In km a step.
fn centralSlopes() -> mat2x2f {
  return mat2x2f(nine[5].offsetKm - nine[3].offsetKm, nine[7].offsetKm - nine[1].offsetKm) * 0.5;
}

// The mixed second difference of the landing.
fn twistKm() -> vec2f {
  return 0.25 * (nine[0].offsetKm - nine[2].offsetKm - nine[6].offsetKm + nine[8].offsetKm);
}

// Whether a whole patch has nothing more to show, as it is flat, or bends by less than its rays err. Adds its root.
fn settles(cell: Cell, arrival: u32, leastNoiseKm: f32) -> bool {
  let slopes = centralSlopes();
  let noiseKm = leastNoiseKm + NOISE_DEG * length(slopes[0]) / cell.stepDeg.x;
  var worstSteps = vec2f(0.0);
  var worstKm = 0.0;
  for (var node = 0u; node < 9u; node++) {
    let offKm = nine[node].offsetKm - nine[4].offsetKm - slopes * (vec2f(vec2u(node % 3u, node / 3u)) - 1.0);
    worstSteps = max(worstSteps, abs(solved(slopes, offKm)));
    worstKm = max(worstKm, length(offKm));
  }
  let isCertain = all(worstSteps < vec2f(FLATNESS));
  var toRoot = solved(slopes, -nine[4].offsetKm);
  let isInside = all(abs(toRoot) < vec2f(ROOT_REACH_STEPS));
  for (var turn = 0u; turn < BENT_STEPS; turn++) {
    let bentKm = 0.5 * mat2x2f(bends[1], bends[4]) * (toRoot * toRoot) + twistKm() * toRoot.x * toRoot.y;
    toRoot = select(toRoot, solved(slopes, -nine[4].offsetKm - bentKm), isCertain & isInside);
  }
  if (select(worstKm <= noiseKm, isInside, isCertain)) {
    let steps = select(vec2f(0.0), clamp(toRoot, vec2f(-1.0), vec2f(1.0)), isInside);
    let pathSlopes = 0.5 * vec2f(nine[5].pathKm - nine[3].pathKm, nine[7].pathKm - nine[1].pathKm);
    let aimDeg = cell.aimDeg + steps * cell.stepDeg;
    addRoot(Root(
      aimDeg, aimDeg, slopes[0] / cell.stepDeg.x, slopes[1] / cell.stepDeg.y, pathSlopes / cell.stepDeg,
      nine[4].pathKm + dot(steps, pathSlopes), max(cell.stepDeg.x, cell.stepDeg.y), NO_MISS_KM, 0.0,
      cell.wave, arrival, u32(isCertain), 0u, 0u));
  }
  return isCertain | (worstKm <= noiseKm);
}

struct Verdict {
  // 0 to halve the pitch, 1 the yaw.
  axis: u32,
  // For each half: the arrivals that it may hold, and the flux that they may bring, in square degrees a km².
  open: vec2u,
  flux: vec2f,
}

fn judged(cell: Cell, index: u32) -> Verdict {
  var open = vec4u(0u);
  var flux = vec4f(0.0);
  var needsKm = vec2f(0.0);
  var apexesKm = 0.0;
  let halvings = max(log2(min(cell.stepDeg.x, cell.stepDeg.y) / FINEST_DEG), 0.0) + 1.0;
  let mayHide = min(cell.stepDeg.x, cell.stepDeg.y) > HIDDEN_DEG;
  let quarterDeg2 = abs(cell.stepDeg.x * cell.stepDeg.y * cos(radians(select(cell.aimDeg.y, cell.aimDeg.x, plan.isPolar == 1u))));
  for (var arrival = 0u; (cell.open >> arrival) > 0u; arrival++) {
    var arrived = 0u;
    var least = vec2f(1e9);
    var isAlike = true;
    for (var at = 0u; at < batch.patchSide * batch.patchSide; at++) {
      let node = nodes[cellRays[9u * index + at] * batch.arrivals + arrival];
      nine[at] = node;
      arrived += u32(node.pathKm > 0.0);
      isAlike &= node.apexKm == nine[0].apexKm;
      least = select(least, min(least, vec2f(node.apexKm, node.pathKm)), node.pathKm > 0.0);
    }
    if (arrived == 0u && (isAlike || !mayHide)) {
      break;
    }
    readLines();
    apexesKm += select(least.x, JUMP_KM, arrived == 0u);
    if (((cell.open >> arrival) & 1u) == 0u) {
      continue;
    }
    let longestKm = LINGERING_APEXES * apexesKm * halvings;
    let noiseKm = NOISE_KM + NOISE_SHARE * least.y;
    let roughness = max(max(edges.x, edges.y), max(edges.z, edges.w));
    var perKm2 = vec4f(0.0);
    for (var quarter = 0u; quarter < 4u; quarter++) {
      let mirrorKm = radians(cell.stepDeg) * least.y * max(edges[quarter], BESIDE_EDGE * roughness);
      perKm2[quarter] = perImageKm2(Quarter(cornerOf(quarter), longestKm * edges[quarter], noiseKm, mirrorKm, vec2f(0.0), mayHide));
    }
    if (all(perKm2 == vec4f(0.0)) || (arrived == 9u && roughness <= FLATNESS * FLATNESS && settles(cell, arrival, noiseKm))) {
      continue;
    }
    open |= select(vec4u(0u), vec4u(1u << arrival), perKm2 > vec4f(0.0));
    flux += quarterDeg2 * perKm2;
    for (var line = 0u; line < 3u; line++) {
      needsKm += vec2f(length(bends[line]), length(bends[line + 3u])) + longestKm * vec2f(lineEdges[line], lineEdges[line + 3u]);
    }
    // A twist is undone by halving either axis, and the one with the longer image has more to give.
    let slopes = centralSlopes();
    needsKm += select(0.0, length(twistKm()), arrived == 9u) * select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), length(slopes[1]) > length(slopes[0]));
  }
  let isYaw = (needsKm.y > needsKm.x) | ((needsKm.y == needsKm.x) & (cell.stepDeg.y > cell.stepDeg.x));
  return Verdict(u32(isYaw), select(open.xy | open.zw, open.xz | open.yw, isYaw), select(flux.xy + flux.zw, flux.xz + flux.yw, isYaw));
}

// From the ends of hops to a fan's finished columns, with a row for each hop that a ray begins.
//
//   trace → gather → trace again → count → place → finish
//
// A ray that is still in doubt gets one row, whose fate tells the host to trace it. One hop needs no count and no place.

// `hops` for each ray.
@group(0) @binding(5) var<storage, read> ends: array<HopEnd>;
// How many rays are to be traced again, and then their numbers, in any order.
@group(0) @binding(7) var<storage, read_write> picks: array<atomic<u32>>;
// The rows of each block of rays.
@group(0) @binding(8) var<storage, read_write> blockRows: array<u32>;
// For each row, the index of its end.
@group(0) @binding(9) var<storage, read_write> sources: array<u32>;
// The number of rows, and after the head each column in turn, with room for every hop. `rows-pass.ts` names them.
@group(0) @binding(10) var<storage, read_write> columns: array<u32>;

const ROWS_WORKGROUP = 64;
// Each block sums the rows of all before it, so there must be few: 2,048 in the largest batch.
const BLOCK_RAYS = 256;
const HEAD_WORDS = 2;
// The launch's three columns come first, and take two words a row.
const LAUNCH_WORDS = 6;
// In place of a fate.
const FOR_THE_CPU = 254;
const BEYOND_THE_LATTICE = 255;

struct Verdict {
  rows: u32,
  doubt: f32,
  isOffLattice: bool,
}

fn verdictOf(ray: u32) -> Verdict {
  var hops = 0u;
  var doubt = 0.0;
  var status = ARRIVED;
  while (hops < scene.hops && status == ARRIVED) {
    let at = ray * scene.hops + hops;
    let cosine = dot(normalize(ends[at].position + scene.originKm * scene.outward), scene.outward);
    status = ends[at].status;
    let isHopeless = status > TRAPPED || (cosine < ANTIPODAL_COSINE && scene.flattening > 0.0);
    doubt = max(doubt, select(ends[at].doubt, HOPELESS, isHopeless));
    hops++;
  }
  return Verdict(select(1u, hops, doubt < 1.0), doubt, status == OFF_LATTICE);
}

// One thread for each ray.
@compute @workgroup_size(ROWS_WORKGROUP)
fn gather(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < scene.rays) {
    let doubt = verdictOf(id.x).doubt;
    if (doubt >= 1.0 && doubt < CURABLE_DOUBT) {
      atomicStore(&picks[atomicAdd(&picks[0], 1u) + 1u], id.x);
    }
  }
}

// One thread for each block.
@compute @workgroup_size(ROWS_WORKGROUP)
fn count(@builtin(global_invocation_id) id: vec3u) {
  var rows = 0u;
  for (var ray = id.x * BLOCK_RAYS; ray < min((id.x + 1u) * BLOCK_RAYS, scene.rays); ray++) {
    rows += verdictOf(ray).rows;
  }
  if (rows > 0u) {
    blockRows[id.x] = rows;
  }
}

// One thread for each block.
@compute @workgroup_size(ROWS_WORKGROUP)
fn place(@builtin(global_invocation_id) id: vec3u) {
  let firstRay = id.x * BLOCK_RAYS;
  if (firstRay >= scene.rays) {
    return;
  }
  var row = 0u;
  for (var block = 0u; block < id.x; block++) {
    row += blockRows[block];
  }
  for (var ray = firstRay; ray < min(firstRay + BLOCK_RAYS, scene.rays); ray++) {
    let rows = verdictOf(ray).rows;
    for (var hop = 0u; hop < rows; hop++) {
      sources[row] = ray * scene.hops + hop;
      row++;
    }
  }
  if (firstRay + BLOCK_RAYS >= scene.rays) {
    columns[0] = row;
  }
}

var<private> row: u32;

fn putLaunch(column: u32, bits: vec2u) {
  let at = HEAD_WORDS + 2u * (column * scene.rays * scene.hops + row);
  columns[at] = bits.x;
  columns[at + 1u] = bits.y;
}

fn putCode(column: u32, code: u32) {
  columns[HEAD_WORDS + (LAUNCH_WORDS + column) * scene.rays * scene.hops + row] = code;
}

fn put(column: u32, value: f32) {
  putCode(column, bitcast<u32>(value));
}

// One thread for each row.
@compute @workgroup_size(ROWS_WORKGROUP)
fn finish(@builtin(global_invocation_id) id: vec3u) {
  row = id.x;
  if (row >= select(columns[0], scene.rays, scene.hops == 1u)) {
    return;
  }
  var source = row;
  if (scene.hops > 1u) {
    source = sources[row];
  }
  let ray = source / scene.hops;
  let entries = entriesOf(ray);
  putLaunch(0u, launches[entries.x].frequencyMHz);
  putLaunch(1u, launches[entries.y].elevationDeg);
  putLaunch(2u, launches[entries.z].azimuthDeg);

  let end = ends[source];
  let verdict = verdictOf(ray);
  let handOver = select(FOR_THE_CPU, BEYOND_THE_LATTICE, verdict.isOffLattice);
  putCode(0u, u32(launches[entries.x].signedPerMHz > 0.0));
  putCode(1u, source - ray * scene.hops + 1u);
  putCode(2u, select(u32(handOver), u32(end.status - ARRIVED), verdict.doubt < 1.0));
  putCode(3u, u32(end.leftGrid));

  // Latitude and longitude, and where an antenna sees the wave come from, as in `Arrival`.
  let up = verticalAt(end.position);
  let meridian = meridianOf(up);
  let axial = length(up.xy);
  let outward = dot(end.k.xy, meridian);
  let toward = vec2f(end.k.x * meridian.y - end.k.y * meridian.x, outward * up.z - end.k.z * axial);
  let placeDeg = DEG_PER_RAD * arcTangents(vec2f(up.z, meridian.y), vec2f(axial, meridian.x));
  let arrivalDeg = DEG_PER_RAD * arcTangents(vec2f(-dot(end.k, up), toward.x), vec2f(length(toward), toward.y));
  put(4u, placeDeg.x);
  put(5u, placeDeg.y);
  put(6u, groundRangeKm(up));
  put(7u, end.groupPathKm);
  put(8u, end.phasePathKm);
  put(9u, max(end.absorptionDb, 0.0));
  put(10u, end.apexKm);
  put(11u, arrivalDeg.x);
  put(12u, select(arrivalDeg.y, min(arrivalDeg.y + 360.0, 359.99997), arrivalDeg.y < 0.0));
}

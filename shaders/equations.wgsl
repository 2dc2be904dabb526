// Haselgrove's equations over group path, with H = k² − 1 + X·g. `src/ray/equations.ts` has them in double precision.

// From `packHeightNodes`: collisions with neutrals, the longest safe climb, and collisions with ions.
@group(0) @binding(3) var heightNodes: Sheet;

// Decibels in a neper, over the speed of light.
const DB_S_PER_KM = 8.685889638 / 299792.458;
const RAD_PER_S_PER_MHZ = 6283185.3;
// Snell's law is solved by this many of Newton's steps, the last of which must be this small.
const REFRACTION_TURNS = 6;
const REFRACTION_SETTLED = 1e-4;

// A column that was left out holds `UNBAKED_MHZ2`, which takes any spline that touches it below this.
const LEAST_BAKED_MHZ2 = -100.0;

struct Wave {
  perMHz: f32,
  // +1 for the extraordinary mode, −1 for the ordinary.
  sign: f32,
}

// The medium about one position. Texture reads are most of a step's cost, so stages that lie close share one of these.
struct Vicinity {
  position: vec3f,
  place: Place,
  density: Density,
  field: Field,
  collisionsPerS: f32,
  maxClimbKm: f32,
  // False where the density or the field was left out of its texture.
  isBaked: bool,
}

// The texel of `heightNodes` at a height, with the logarithm of the collision frequency made that at the height itself.
fn heightCellAt(heightKm: f32) -> vec4f {
  let node = clamp(heightNode(heightKm).x, 0.0, scene.lastCell.z);
  let cell = sheetTexel(heightNodes, vec2i(i32(node), i32(moment)));
  return vec4f(cell.x + cell.y * fract(node), cell.yzw);
}

// Where there is no plasma, the field does not matter either.
fn emptyVicinityOf(position: vec3f) -> Vicinity {
  var near: Vicinity;
  near.position = position;
  near.place = locate(position);
  near.maxClimbKm = heightCellAt(near.place.heightKm).z;
  near.isBaked = true;
  return near;
}

fn vicinityOf(position: vec3f) -> Vicinity {
  let place = locate(position);
  let cell = heightCellAt(place.heightKm);
  var density = densityAt(place);
  let hasDensity = density.plasmaMHz2 > LEAST_BAKED_MHZ2;
  var maxClimbKm = cell.z;
  if (WAVES > 0) {
    for (var row = 0; row < WAVES; row++) {
      density = withWave(density, place, row + WAVES * i32(moment));
    }
  }
  if (SPORADIC) {
    density = withSporadicE(density, place);
    maxClimbKm = min(maxClimbKm, sporadicClimbKm(place.heightKm));
  }
  let collisionsPerS = exp(cell.x) + cell.w * density.plasmaMHz2;
  let field = fieldAbout(position);
  return Vicinity(position, place, density, field, collisionsPerS, maxClimbKm, hasDensity & field.known);
}

// g, and the factor ±X/√(discriminant) that the derivatives of X·g share.
struct Dispersion {
  g: f32,
  share: f32,
}

fn dispersion(wave: Wave, X: f32, Y2: f32, W: f32) -> Dispersion {
  if (FIELD == 0u) {
    return Dispersion(1.0, 0.0);
  }
  let u = 1.0 - X;
  let T = Y2 - W;
  let root = sqrt(max(T * T + 4.0 * u * W, 1e-20));
  let extraordinary = wave.sign > 0.0;
  let g = (root + select(T, 2.0 * u - T, extraordinary)) / select(root + Y2 + W, 2.0 * (u - Y2), extraordinary);
  return Dispersion(g, wave.sign * X / root);
}

// Derivatives by group path, and what else a step needs of the same point.
struct Slope {
  velocity: vec3f,
  force: vec3f,
  phase: f32,
  absorptionDb: f32,
  // The phase path that is lost for each MHz² more of plasma.
  phaseLossPerMHz2: f32,
  // H, scaled so that its derivative by k is the velocity. Zero along a true ray.
  drift: f32,
  X: f32,
  // The square of the rate at which neighbouring rays diverge in height, per km. Positive about a peak.
  divergence2: f32,
}

fn slope(near: Vicinity, position: vec3f, k: vec3f, wave: Wave) -> Slope {
  let density = near.density;
  let field = near.field;
  let offset = position - near.position;
  let liftKm = dot(offset, near.place.up);
  let upwardPerKm = density.upwardPerKm + density.curvaturePerKm2 * liftKm;
  // The vertical at the position itself. The reading's own would tilt a steep layer, and move a grazing ray by kilometres.
  let up = near.place.up + (offset - liftKm * near.place.up) * near.place.perRadiusKm;
  let perMHz2 = wave.perMHz * wave.perMHz;
  let X = (density.plasmaMHz2 + 0.5 * liftKm * (density.upwardPerKm + upwardPerKm) + dot(density.level, offset)) * perMHz2;
  let k2 = dot(k, k);
  var result: Slope;
  var g = 1.0;
  var dHdX = 1.0;
  var fieldTerms = 0.0;
  var perGroup = 1.0 / (k2 + X);
  result.velocity = k;
  if (FIELD != 0u) {
    let gyro = field.gyroMHz + field.gradient * offset;
    let along = dot(k, gyro) * perMHz2;
    let Y2 = dot(gyro, gyro) * perMHz2;
    let W = dot(k, gyro) * along;
    let local = dispersion(wave, X, Y2, W);
    g = local.g;
    let dHdW = local.share * g;
    let dHdY2 = dHdW * (g - 1.0);
    dHdX = g + local.share * (g - 1.0) * (g - 1.0);
    fieldTerms = Y2 * dHdY2 + W * dHdW;
    perGroup = 1.0 / (k2 + X * dHdX + fieldTerms + W * dHdW);
    result.velocity += dHdW * along * gyro;
    result.force = field.gradient * (dHdY2 * perMHz2 * gyro + dHdW * along * k);
  }
  let pull = 0.5 * dHdX * perMHz2;
  result.velocity *= perGroup;
  result.force = -(result.force + pull * (upwardPerKm * up + density.level)) * perGroup;
  result.phase = dot(k, result.velocity);
  result.phaseLossPerMHz2 = pull * perGroup;
  result.drift = 0.5 * (k2 - 1.0 + X * g) * perGroup;
  result.X = X;
  result.divergence2 = -pull * density.curvaturePerKm2 * perGroup;
  if (COLLISIONS) {
    let damping = near.collisionsPerS * wave.perMHz * g / RAD_PER_S_PER_MHZ;
    let loss = (0.5 * X * dHdX + fieldTerms) * perGroup;
    result.absorptionDb = DB_S_PER_KM * near.collisionsPerS * loss / (1.0 + damping * damping);
  }
  return result;
}

// Moves k along an axis until H = 0: Snell's law where the axis is the vertical, the refractive index where it is k.
// The last component is negative where the mode does not get in, or where only the CPU can follow it.
fn refracted(near: Vicinity, incident: vec3f, axis: vec3f, wave: Wave) -> vec4f {
  let X = near.density.plasmaMHz2 * wave.perMHz * wave.perMHz;
  let Y = near.field.gyroMHz * wave.perMHz;
  var k = incident;
  var change = 0.0;
  for (var turn = 0; turn < REFRACTION_TURNS; turn++) {
    let along = dot(k, Y);
    let local = dispersion(wave, X, dot(Y, Y), along * along);
    change = (dot(k, k) - 1.0 + X * local.g) / (2.0 * dot(k + local.share * local.g * along * Y, axis));
    k -= change * axis;
  }
  let cutoff = 1.0 - select(0.0, length(Y), wave.sign > 0.0);
  return vec4f(k, select(-1.0, 1.0, (abs(change) < REFRACTION_SETTLED) & (dot(k, axis) > 0.0) & (X < cutoff)));
}

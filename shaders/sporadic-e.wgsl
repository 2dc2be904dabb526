// Layers too thin for a lattice, one in each component: the formula of `src/medium/sporadic-e.ts`.

// A step climbs this many widths within a layer, and further out half of the way to it.
const SPORADIC_CLIMB_WIDTHS = 0.6;
const SPORADIC_REACH_WIDTHS = 2.0;

fn withSporadicE(smoothed: Density, place: Place) -> Density {
  let z = (place.heightKm - scene.sporadicKm) * scene.sporadicPerKm;
  let x = place.radial.x - scene.patchX;
  let y = place.radial.y - scene.patchY;
  let w = place.radial.z - scene.patchZ;
  let away2 = (x * x + y * y + w * w) * scene.patchPerSpread2;
  let value = scene.sporadicMHz2 * exp(max(-z * z - away2 * away2, vec4f(-60.0)));
  let perKm = value * scene.sporadicPerKm;
  let pull = -4.0 * place.perRadiusKm * away2 * scene.patchPerSpread2 * value;
  let level = vec3f(dot(pull, x), dot(pull, y), dot(pull, w));
  return Density(
    smoothed.plasmaMHz2 + dot(value, vec4f(1.0)),
    smoothed.upwardPerKm - 2.0 * dot(perKm, z),
    smoothed.curvaturePerKm2 + dot(perKm * scene.sporadicPerKm, 4.0 * z * z - 2.0),
    smoothed.level + level - dot(level, place.radial) * place.radial);
}

fn sporadicClimbKm(heightKm: f32) -> f32 {
  let beyond = max(abs(heightKm - scene.sporadicKm) * scene.sporadicPerKm - SPORADIC_REACH_WIDTHS, vec4f(0.0));
  let climbsKm = (SPORADIC_CLIMB_WIDTHS + 0.5 * beyond) / scene.sporadicPerKm;
  return min(min(climbsKm.x, climbsKm.y), min(climbsKm.z, climbsKm.w));
}

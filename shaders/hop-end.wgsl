// What the fan shader reports of a ray. `src/gpu/kernel.ts` reads the layout and the codes from this text.

// Positions are km from the ground below the transmitter, in Earth-fixed axes.
struct HopEnd {
  position: vec3f, groupPathKm: f32,
  k: vec3f, phasePathKm: f32,
  // `doubt` is the estimated error over the allowed one. Under 1, the hop is trusted.
  apexKm: f32, absorptionDb: f32, doubt: f32, status: f32,
  // 0 or 1; then counts so far, of the path's points, of the ray's turns and bounces, and of steps tried.
  leftGrid: f32, pathPoints: f32, turns: f32, steps: f32,
}

const FLYING = 0.0;
// On the ground, or at the height of a receiver aloft. Every later status ends the ray.
const ARRIVED = 1.0;
const ESCAPED = 2.0;
const TRAPPED = 3.0;
// It went further than the caller cares about.
const OUT_OF_REACH = 4.0;
// It left the part of the medium that was baked.
const OFF_LATTICE = 5.0;
// Only the CPU can follow it.
const UNFINISHED = 6.0;

// A ducted ray is allowed the error of one hop for each such path.
const USUAL_HOP_KM = 2000.0;
// The doubt of a hop that only the CPU can give.
const HOPELESS = 1000.0;
// A ray with less doubt is traced again with shorter steps, which leave about this many times less error.
const CURABLE_DOUBT = 3.0;

// The list of those rays starts with the three sizes of their dispatch. Then come their count, and their numbers.
const PICKED_COUNT = 3u;
const FIRST_PICK = 4u;
// A number in that list may add this for each of the last hops that its ray can do without.
const PICK_PER_SPARED_HOP = 1048576u;

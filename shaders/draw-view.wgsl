// What the passes that draw a section share. The picture is a plane through the Earth's centre, laid out as
// `src/api/live/projection.ts` says. Its origin is the ground at the middle of the picture.

struct View {
  // Rightward and upward in Earth-fixed axes, each with the distance of the transmitter's ground along it from the centre.
  right: vec3f, txRightKm: f32,
  up: vec3f, txUpKm: f32,
  // Half the picture's width and height, the height of its middle, and the Earth's radius as drawn.
  halfKm: vec2f, middleKm: f32, radiusKm: f32,
  // The true radius over that.
  curvature: f32,
  // Colours, each with a number that has no other home.
  ordinary: vec3f, rayGain: f32,
  extraordinary: vec3f, landingKm: f32,
  ground: vec3f, ceilingKm: f32,
  ink: vec3f, contours: f32,
  // The batch: the O rays come first. Every `accentEvery`-th ray of a mode is drawn as a line of its own; 0 for none.
  ordinaryRays: u32, pathPoints: u32, hops: u32, accentEvery: u32,
}

// One for the frame; `src/api/live/view-record.ts` fills it.
@group(0) @binding(0) var<uniform> view: View;

// Height and vertical at a position, and where a straight line meets a height.

struct Place {
  heightKm: f32,
  // The gradient of height.
  up: vec3f,
  // Unit vector from the centre, and the reciprocal of the distance.
  radial: vec3f,
  perRadiusKm: f32,
}

fn locate(position: vec3f) -> Place {
  let excess2 = dot(position, position + 2.0 * scene.originKm * scene.outward);
  let radiusKm = sqrt(excess2 + scene.originKm * scene.originKm);
  let perRadiusKm = 1.0 / radiusKm;
  let radial = (position + scene.originKm * scene.outward) * perRadiusKm;
  var place = Place(excess2 / (radiusKm + scene.originKm), radial, radial, perRadiusKm);
  if (ELLIPSOID) {
    // The ground's radius to second order in the flattening: good to 0.2 m.
    let sin2 = radial.z * radial.z;
    let dropKm = scene.equatorKm * scene.flattening;
    let series = 1.5 * scene.flattening * (1.0 - sin2);
    place.heightKm += dropKm * sin2 * (1.0 + series) - scene.equatorAboveOriginKm;
    let lean = 2.0 * dropKm * radial.z * (1.0 + series - 1.5 * scene.flattening * sin2) * perRadiusKm;
    // The normal is shorter than the radius by the cosine of the angle between them.
    let cosine = 1.0 - 0.5 * lean * lean * (1.0 - sin2);
    place.up = cosine * (radial + lean * (vec3f(0.0, 0.0, 1.0) - radial.z * radial));
    place.heightKm *= cosine;
  }
  return place;
}

// Distances at which a line comes down to a height and rises through it, and the discriminant: negative for a miss.
fn levelCrossings(position: vec3f, direction: vec3f, heightKm: f32) -> vec3f {
  let place = locate(position);
  let radiusKm = 1.0 / place.perRadiusKm;
  let aboveKm = place.heightKm - heightKm;
  var stretch = 0.0;
  if (ELLIPSOID) {
    let squash = scene.flattening * scene.equatorKm / (scene.equatorKm + heightKm);
    stretch = squash * (2.0 - squash) / ((1.0 - squash) * (1.0 - squash));
  }
  let a = 1.0 + stretch * direction.z * direction.z;
  let b = radiusKm * (dot(place.radial, direction) + stretch * place.radial.z * direction.z);
  let c = aboveKm * (2.0 * radiusKm - aboveKm) * (1.0 + stretch * place.radial.z * place.radial.z);
  let discriminant = b * b - a * c;
  let sum = sqrt(max(discriminant, 0.0)) + abs(b) + 1e-12;
  return vec3f(c / sum, select(sum / a, -c / sum, b > 0.0), discriminant);
}

import { Earth } from '../earth/earth.ts';
import { AtmosphereCollisions, ExponentialCollisions } from './collisions.ts';
import { DensitySample } from './density.ts';
import { DipoleField } from './dipole.ts';
import { FieldSample } from './field.ts';
import { FlooredDensity } from './floor.ts';
import { SplineBasis } from './grid/basis.ts';
import { CellFinder } from './grid/cells.ts';
import { AlongTrack, Colatitude, Latitude } from './grid/coordinates.ts';
import { GridDensity, GridSides } from './grid/grid-density.ts';
import { GridSpline } from './grid/spline.ts';
import { HarmonicSum } from './igrf/harmonics.ts';
import { IgrfField } from './igrf/igrf.ts';
import { BuiltInMap } from './iri/built-in-map.ts';
import { IriModel } from './iri/model.ts';
import { NumericalMap } from './iri/numerical-map.ts';
import { ChapmanLayer, QuasiParabolicLayer } from './layers.ts';
import type { Medium } from './medium.ts';
import { NequickModel } from './nequick/model.ts';
import { Modip } from './nequick/modip.ts';
import { ProfileLattice } from './profile-lattice.ts';
import { RateLattice } from './rate-lattice.ts';
import { SporadicLayer } from './sporadic-e.ts';
import { DensitySum, WithSporadicE } from './sum.ts';
import { DisturbedDensity } from './wave.ts';

/** Every class that a medium is made of. Their fields must be data, and no functions. */
const PROTOTYPES: readonly object[] = [
  [Object, Earth, AtmosphereCollisions, ExponentialCollisions, DensitySample, FieldSample],
  [DipoleField, IgrfField, HarmonicSum],
  [ChapmanLayer, QuasiParabolicLayer, SporadicLayer, DensitySum, WithSporadicE, FlooredDensity, DisturbedDensity],
  [ProfileLattice, RateLattice, IriModel, NequickModel, Modip, NumericalMap, BuiltInMap],
  [GridDensity, GridSides, GridSpline, SplineBasis, CellFinder, Latitude, Colatitude, AlongTrack],
].flatMap((classes) => classes.map(({ prototype }) => prototype));

/** A class with a cache leaves it out, or shares it. */
interface Portable {
  portableFields?(): object;
}

/** A medium as `postMessage` can send it, so that a worker thread reads no file and has the very same numbers. */
export interface PortableMedium {
  readonly medium: Medium;
  /** Each object within the medium, and the number of its class. */
  readonly classes: readonly (readonly [object, number])[];
}

export function toPortable(medium: Medium): PortableMedium {
  const copies = new Map<object, object>();
  const classes: [object, number][] = [];
  const copyOf = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
    if (Array.isArray(value)) return value.map(copyOf);
    if (copies.has(value)) return copies.get(value);
    const index = PROTOTYPES.indexOf(Object.getPrototypeOf(value));
    if (index < 0)
      throw new Error(`${value.constructor.name} is not among the classes that a worker thread can be sent`);
    const fields = Object.entries((value as Portable).portableFields?.() ?? value);
    const copy = Object.fromEntries(fields.map(([key, field]) => [key, copyOf(field)]));
    copies.set(value, copy);
    classes.push([copy, index]);
    return copy;
  };
  return { medium: copyOf(medium) as Medium, classes };
}

export function fromPortable({ medium, classes }: PortableMedium): Medium {
  for (const [object, index] of classes) Object.setPrototypeOf(object, PROTOTYPES[index]);
  return medium;
}

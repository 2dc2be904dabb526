import { range, sort } from 'd3-array';
import { InputError } from '../../base/errors.ts';
import { AXIS_NAMES } from '../../base/grid.ts';
import type { Warn } from '../../base/host.ts';
import { checkLimit } from '../limits.ts';
import { GridQuestion, quoted } from '../messages.ts';
import { parseLabel } from '../table/label.ts';
import {
  baseName,
  type Dataset,
  longDimensions,
  offsetsAlong,
  type ReadSpec,
  type Role,
  type Variable,
} from './dataset.ts';
import { type Meaning, meaningAs, meaningOf, roleOf } from './meaning.ts';
import { soleDimension, spreadOver } from './mesh.ts';
import { keyOfVariable, roleOfKey } from './names.ts';
import { evenCoordinate } from './strided.ts';
import { readInto } from './values.ts';

/** Values for each index along one of the density's dimensions. In a list of nodes, several share a dimension. */
export interface Coordinate extends Meaning {
  readonly dimension: number;
  readonly variable: Variable;
  readonly values: Float64Array;
  /** Whether the scenario's `axes` gave its role, and with it a unit. */
  readonly isStated: boolean;
  readonly isInRadians?: boolean;
  /** Heights that differ from column to column, as an array of the density's shape. `values` then counts the levels. */
  readonly spread?: Variable;
}

/** A variable that varies along one of the density's dimensions only; which one, lengths alone may not tell. */
interface Placed {
  readonly variable: Variable;
  readonly dimensions: readonly number[];
  /** Its own dimension along which it varies. */
  readonly along: number;
  readonly spread?: Variable;
}

type AxisSpec = NonNullable<ReadSpec['axes']>[number];

const groupOf = ({ name }: Variable): string => name.slice(0, -baseName(name).length);

class AxisFinder {
  readonly #density: Variable;
  readonly #others: readonly Variable[];
  readonly #file: string;
  readonly #warn: Warn;
  readonly #timeComesLast: boolean;
  readonly #curved: Variable[] = [];
  /** Coordinates of the density that cannot serve, each with its cause. */
  readonly #refused: { role: Role; message: string }[] = [];

  constructor(dataset: Dataset, density: Variable, file: string, warn: Warn) {
    this.#warn = warn;
    this.#timeComesLast = dataset.format.startsWith('MATLAB');
    this.#density = density;
    this.#file = file;
    // What needs no conversion comes first; then a dimension's own variable, the density's neighbours, and a telling name.
    const closeness = (other: Variable): number =>
      8 * Number(!meaningOf(other)?.conversion) +
      4 * Number(density.dimensions?.includes(other.name) ?? false) +
      2 * Number(groupOf(other) === groupOf(density)) +
      Number(!/^[hz]$/.test(keyOfVariable(other)));
    const others = dataset.variables.filter((other) => other.name !== density.name && longDimensions(other).length > 0);
    this.#others = sort(others, (other) => -closeness(other));
  }

  /** The density's dimensions that one of another variable's could be. */
  #matches(other: Variable, own: number): number[] {
    const { shape, dimensions } = this.#density;
    const name = other.dimensions?.[own];
    const sameLength = longDimensions(this.#density).filter((d) => shape[d] === other.shape[own]);
    const sameName = sameLength.filter((d) => name !== undefined && dimensions?.[d] === name);
    return sameName.length > 0
      ? sameName
      : sameLength.filter((d) => name === undefined || dimensions?.[d] === undefined);
  }

  async #place(variable: Variable, role: Role): Promise<Placed | undefined> {
    const own = longDimensions(variable);
    if (own.some((d) => this.#matches(variable, d).length === 0)) return undefined;
    const along = own.length === 1 ? own[0] : await soleDimension(variable, this.#file);
    if (along === undefined) {
      const { shape } = this.#density;
      const isAlike = variable.shape.join() === shape.join() && !variable.dimensions?.[own[0]];
      const matches = own.map((d) => (isAlike ? [d] : this.#matches(variable, d)));
      if (role === 'heightKm' && matches.every((found) => found.length === 1)) {
        const spread = spreadOver(variable, shape, new Map(own.map((d, i) => [d, matches[i][0]])));
        return { variable, along: -1, dimensions: matches.flat(), spread };
      }
      if (role !== 'rangeKm') this.#curved.push(variable);
      return undefined;
    }
    const dimensions = this.#matches(variable, along);
    const isMesh = !variable.dimensions?.[along] && variable.shape.join() === this.#density.shape.join();
    return { variable, along, dimensions: isMesh ? [along] : dimensions };
  }

  async #read(
    role: Role,
    dimension: number,
    { variable, along, spread }: Placed,
    isStated: boolean,
  ): Promise<Coordinate> {
    const meaning = isStated ? meaningAs(variable, role, '`axes`') : (meaningOf(variable) as Meaning);
    const cause =
      meaning.role === role
        ? meaning.refusal
        : `is a magnetic latitude, and not ${role}; name it geomagColatDeg in \`axes\``;
    if (cause) throw new InputError(`${this.#file}: ${quoted(variable.name)} ${cause}`);
    const values = spread ? Float64Array.from(range(spread.shape[dimension])) : new Float64Array(variable.shape[along]);
    if (!spread) await readInto(variable, values, offsetsAlong(variable.shape, along));
    return { ...meaning, dimension, variable, values, isStated, ...(spread && { spread }) };
  }

  /** The variable that has each role. */
  async #byRole(): Promise<Map<Role, Placed>> {
    const found = new Map<Role, Placed>();
    for (const variable of this.#others) {
      const { role, refusal } = meaningOf(variable) ?? {};
      const placed = role && !found.has(role) ? await this.#place(variable, role) : undefined;
      if (role && placed && refusal)
        this.#refused.push({ role, message: `${this.#file}: ${quoted(variable.name)} ${refusal}` });
      else if (role && placed) found.set(role, placed);
    }
    // Heights that differ from column to column run along the dimension that no other coordinate has.
    const heights = found.get('heightKm');
    if (heights?.spread) {
      const others = [...found.values()].filter((placed) => placed !== heights && placed.dimensions.length === 1);
      const free = heights.dimensions.filter((d) => !others.some(({ dimensions }) => dimensions[0] === d));
      found.set('heightKm', { ...heights, dimensions: free.length > 0 ? free : heights.dimensions });
    }
    const time = found.get('time');
    if (!time || time.dimensions.length === 1) return found;
    // `axes` cannot name time, so where lengths leave its dimension open, the format's custom settles it.
    const long = longDimensions(this.#density);
    const [end, d] = this.#timeComesLast ? ['last', long[long.length - 1]] : ['first', long[0]];
    if (!time.dimensions.includes(d)) return found;
    this.#warn(
      `${this.#file}: ${quoted(time.variable.name)} fits more than one dimension, and is taken to be the ${end}`,
    );
    for (const [role, placed] of found) {
      found.set(role, {
        ...placed,
        dimensions: placed.dimensions.filter((other) => (other === d) === (role === 'time')),
      });
    }
    return new Map([...found].filter(([, placed]) => placed.dimensions.length > 0));
  }

  /** Variables of no known role that could lie along a dimension. */
  #unnamed(dimension: number): Placed[] {
    const placed = this.#others
      .filter(
        (variable) => longDimensions(variable).length === 1 && (!roleOf(variable) || meaningOf(variable)?.refusal),
      )
      .map((variable) => ({ variable, along: longDimensions(variable)[0], dimensions: [dimension] }))
      .filter(({ variable, along }) => this.#matches(variable, along).includes(dimension));
    const own = placed.filter(({ variable }) => variable.name === this.#density.dimensions?.[dimension]);
    return own.length > 0 ? own : placed;
  }

  #question(cause: string, byRole: Map<Role, Placed>): GridQuestion {
    const { name, shape: fullShape } = this.#density;
    const timed = byRole.get('time')?.dimensions;
    const spatial = longDimensions(this.#density).filter(
      (d, _, all) => all.length === 1 || timed?.length !== 1 || timed[0] !== d,
    );
    const shape = spatial.map((d) => fullShape[d]);
    const hasCoordinates = spatial.map(
      (d) => this.#unnamed(d).length === 1 || [...byRole.values()].some((placed) => placed.dimensions.includes(d)),
    );
    const example = ['latDeg', 'lonDeg', 'heightKm']
      .filter((axis) => axis === 'heightKm' || spatial.length > (axis === 'latDeg' ? 1 : 2))
      .map((axis, i) => (hasCoordinates[i] ? `"${axis}"` : `{"name": "${axis}", "from": …, "step": …}`));
    const curved = this.#curved.find((variable) => !byRole.has(roleOf(variable) as Role));
    const message = curved
      ? `${quoted(curved.name)} varies along more than one dimension, so the grid is curvilinear (as SAMI3's and IPE's field-line grids are). Its \`axes\` must be straight: interpolate it to latitude, longitude and height first`
      : `${cause}. Set \`axes\` for ${quoted(name)} (${shape.join(' × ')}) in that order, for example [${example.join(', ')}]; the names are ${AXIS_NAMES.join(', ')}`;
    return new GridQuestion(`${this.#file}: ${message}`, {
      missing: 'axes',
      shape,
      candidates: AXIS_NAMES,
      hasCoordinates,
    });
  }

  /** Where a coordinate is missing, one that cannot serve is the likely cause. */
  #lack(cause: string, byRole: Map<Role, Placed>): InputError {
    const refused = this.#refused.find(({ role }) => !byRole.has(role));
    return refused ? new InputError(refused.message) : this.#question(cause, byRole);
  }

  async fromFile(needsHeights: boolean): Promise<Coordinate[]> {
    const byRole = await this.#byRole();
    const coordinates: Coordinate[] = [];
    for (const [role, placed] of byRole) {
      if (placed.dimensions.length > 1) {
        const cause = placed.spread
          ? "differs along a dimension of no known place or time, such as a radar's beams; save one of those"
          : 'fits more than one dimension';
        throw this.#lack(`${quoted(placed.variable.name)} ${cause}`, byRole);
      }
      coordinates.push(await this.#read(role, placed.dimensions[0], placed, false));
    }
    const long = longDimensions(this.#density);
    // A list of nodes with no coordinates at all lacks its heights above all.
    for (const d of long.length > 1 ? long : []) {
      if (coordinates.some(({ dimension }) => dimension === d)) continue;
      const name = this.#density.dimensions?.[d];
      const isTime = roleOfKey(parseLabel(baseName(name ?? '')).key) === 'time';
      const cause = isTime
        ? 'its time dimension has no times'
        : `the file does not say what dimension ${name ? quoted(baseName(name)) : d + 1} is`;
      throw this.#lack(cause, byRole);
    }
    // Heights that cannot serve are a fault even where none are needed.
    const lacksHeights = !byRole.has('heightKm') && (needsHeights || byRole.size === 0 || this.#refused.length > 0);
    if (lacksHeights) throw this.#lack('found no heights', byRole);
    return coordinates;
  }

  async fromScenario(axes: readonly AxisSpec[]): Promise<Coordinate[]> {
    const byRole = await this.#byRole();
    const { shape } = this.#density;
    const names = axes.map((axis) => (typeof axis === 'string' ? axis : axis.name));
    const twice = names.find((name, i) => names.indexOf(name) !== i);
    if (twice) throw this.#question(`\`axes\` has ${twice} twice`, byRole);
    const long = longDimensions(this.#density);
    const time = byRole.get('time');
    const timeDimension = time?.dimensions.length === 1 ? time.dimensions[0] : undefined;
    const isSpatial = (d: number): boolean => d !== timeDimension;
    const isList = long.length === 1 && axes.every((axis) => typeof axis === 'string');
    const readings = [
      long.filter(isSpatial),
      [...shape.keys()].filter(isSpatial),
      long,
      ...(isList ? [axes.map(() => long[0])] : []),
    ];
    const dimensions = readings.find((reading) => reading.length === axes.length);
    if (!dimensions) throw this.#question(`\`axes\` has ${axes.length} entries, which does not fit the array`, byRole);

    const coordinates: Coordinate[] = [];
    if (time && timeDimension !== undefined && (isList || !dimensions.includes(timeDimension))) {
      coordinates.push(await this.#read('time', timeDimension, time, false));
    }
    for (const [i, axis] of axes.entries()) {
      const [role, d] = [names[i], dimensions[i]];
      if (shape[d] === 1) continue;
      let placed: Placed | undefined;
      if (typeof axis === 'string') {
        const named = byRole.get(role);
        const free = this.#unnamed(d).filter(({ variable }) => !coordinates.some((used) => used.variable === variable));
        // A column called z or h may well be something else, if the scenario says so.
        const misnamed = [...byRole].filter(
          ([other, { dimensions }]) => other !== 'time' && !names.includes(other) && dimensions.join() === `${d}`,
        );
        placed = named?.dimensions.includes(d)
          ? named
          : free.length === 1 || (isList && free.length > 0)
            ? free[0]
            : misnamed[0]?.[1];
        if (!placed) {
          throw this.#lack(`the file has no coordinates for ${role}, so it needs \`from\` and \`step\``, byRole);
        }
      } else {
        if (axis.step === 0) throw this.#question(`the step of ${role} is 0`, byRole);
        checkLimit(this.#file, 'axisNodes', shape[d]);
        const units = role.endsWith('Km') ? 'km' : 'degrees';
        placed = {
          variable: evenCoordinate(role, axis.from, axis.step, shape[d], { units }),
          along: 0,
          dimensions: [d],
        };
      }
      coordinates.push(await this.#read(role, d, placed, true));
    }
    return coordinates;
  }
}

/** The density's coordinates in the file's own units: those that `axes` states, or else those that the file names. */
export function findAxes(
  dataset: Dataset,
  density: Variable,
  { file, axes, isFactor }: ReadSpec,
  warn: Warn,
): Promise<Coordinate[]> {
  const finder = new AxisFinder(dataset, density, file, warn);
  return axes ? finder.fromScenario(axes) : finder.fromFile(!isFactor);
}

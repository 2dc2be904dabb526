import { InputError } from '../../base/errors.ts';
import { keyOf } from '../table/label.ts';
import { withCalendarTime } from './calendar.ts';
import {
  baseName,
  type Dataset,
  type Floats,
  longDimensions,
  type Offsets,
  type ReadSpec,
  sizeOf,
  type Variable,
} from './dataset.ts';
import { DENSITY, descriptionKeys, keyOfVariable, PLASMA_FREQUENCY, unitOf } from './names.ts';
import { evenCoordinate } from './strided.ts';
import { readAll, readInto } from './values.ts';

/** Arrays whose programs fix their unit and do not store it: PHaRLAP's and SAMI3's. */
const FIXED_UNITS: readonly (readonly [RegExp, string])[] = [
  [/^(?:ionoengrid5?|dene0?)$/, 'cm-3'],
  [/^ionopfgrid5?$/, 'MHz'],
];
const PHARLAP_GRID = /^iono(?:en|pf)grid5?$/;
/** WAM-IPE stores each ion, as in `O_plus_density` and `O_plus_2D_density`, and may leave out the electrons. */
const ION = /^(?:o|h|he|n|no|o2|n2)plus(?:2[dp])?density$/;

/** The same for the Madrigal database, whose tables are known by these names of heights and times. */
const MADRIGAL_NAMES = /^(?:gdalt|ut1unix|kindat)$/;
const MADRIGAL_UNITS: typeof FIXED_UNITS = [
  [/^(?:ne|pop)$/, 'm-3'],
  [/^(?:nel|popl)$/, 'log10 m-3'],
  [/^(?:gdalt|range)$/, 'km'],
];

function withFixedUnits(dataset: Dataset): Dataset {
  const keys = dataset.variables.map(keyOfVariable);
  const known = keys.some((key) => MADRIGAL_NAMES.test(key)) ? [...FIXED_UNITS, ...MADRIGAL_UNITS] : FIXED_UNITS;
  const hasBeam = keys.some((key) => /^(?:elm|el[12]?|elev(?:ation)?|gdalt)$/.test(key));
  const variables = dataset.variables.map((variable, i) => {
    const units = unitOf(variable) ? undefined : known.find(([names]) => names.test(keys[i]))?.[1];
    // Beside a beam's elevation, a range is along that beam.
    const said = { ...(units && { units }), ...(hasBeam && keys[i] === 'range' && { long_name: 'slant range' }) };
    return { ...variable, attributes: { ...variable.attributes, ...said } };
  });
  return { ...dataset, variables };
}

/** Adds the sum of the ions, where a file has those and no electrons. */
function withElectrons(dataset: Dataset): Dataset {
  const ions = dataset.variables.filter((variable) => ION.test(keyOfVariable(variable)));
  const kinds = new Set(ions.map((ion) => `${ion.shape} ${unitOf(ion)}`));
  const keys = dataset.variables.flatMap((variable) => [keyOfVariable(variable), ...descriptionKeys(variable)]);
  if (ions.length < 2 || kinds.size > 1 || keys.some((key) => DENSITY.test(key) || PLASMA_FREQUENCY.test(key))) {
    return dataset;
  }
  const sum: Variable = {
    ...ions[0],
    name: `sum of ${ions.length} ions`,
    attributes: { long_name: 'electron density', units: unitOf(ions[0]) ?? 'm-3' },
    async copyTo(destination: Floats, offsets: Offsets): Promise<void> {
      const term = destination.slice();
      await readInto(ions[0], destination, offsets);
      for (const ion of ions.slice(1)) {
        await readInto(ion, term.fill(NaN), offsets);
        for (let i = 0; i < term.length; i++) destination[i] += term[i];
      }
    },
  };
  return { ...dataset, variables: [...dataset.variables, sum] };
}

/** PHaRLAP keeps a grid's axes in other variables: `iono_grid_parms` for a volume, and single numbers for a slice. */
async function withPharlapAxes(dataset: Dataset, { file, axes }: ReadSpec): Promise<Dataset> {
  const grid = dataset.variables.find((variable) => PHARLAP_GRID.test(keyOfVariable(variable)));
  if (!grid) return dataset;
  const numbers = async (count: number, ...names: string[]): Promise<number[]> => {
    const found = dataset.variables.find(
      ({ name, shape }) => names.includes(baseName(name)) && sizeOf(shape) === count,
    );
    return found ? [...(await readAll(found, file))] : [];
  };
  const scalar = async (...names: string[]): Promise<number> => (await numbers(1, ...names))[0] ?? NaN;
  const attributes = {
    origin_lat_deg: [await scalar('origin_lat')],
    origin_lon_deg: [await scalar('origin_long', 'origin_lon')],
    bearing_deg: [await scalar('ray_bear', 'bearing')],
    ...dataset.attributes,
  };
  const parms = await numbers(9, 'iono_grid_parms');
  const isVolume = grid.shape.length === 3;
  const layout: [name: string, units: string, from: number, step: number][] = isVolume
    ? [
        ['lat', 'degrees', parms[0], parms[1]],
        ['lon', 'degrees', parms[3], parms[4]],
        ['height', 'km', parms[6], parms[7]],
      ]
    : [
        ['height', 'km', await scalar('start_height'), await scalar('height_inc')],
        ['range', 'km', 0, await scalar('range_inc')],
      ];
  if (axes || layout.length !== grid.shape.length || layout.some(([, , from, step]) => !Number.isFinite(from + step))) {
    return { ...dataset, attributes };
  }
  const counts = [parms[2], parms[5], parms[8]].join(' × ');
  if (isVolume && counts !== grid.shape.join(' × ')) {
    throw new InputError(
      `${file}: iono_grid_parms describes ${counts} nodes and the grid has ${grid.shape.join(' × ')}; set \`axes\``,
    );
  }
  const dimensions = layout.map(([name]) => `PHaRLAP/${name}`);
  const coordinates = layout.map(([, units, from, step], d) =>
    evenCoordinate(dimensions[d], from, step, grid.shape[d], { units }),
  );
  const isGrid = (variable: Variable): boolean => variable.shape.join() === grid.shape.join();
  // The workspace's other arrays, such as ray paths, may have any names and lengths.
  const grids = dataset.variables.filter(isGrid).map((variable) => ({ ...variable, dimensions }));
  return { ...dataset, attributes, variables: [...coordinates, ...grids] };
}

/** Fills in what the programs of the field leave unsaid in their files. */
export function applyConventions(dataset: Dataset, spec: ReadSpec): Promise<Dataset> {
  return withPharlapAxes(withElectrons(withCalendarTime(withFixedUnits(dataset))), spec);
}

/** A matrix that `axes` shows to be a list of nodes, such as heights beside densities, as a table of its columns. */
export function splitColumns(dataset: Dataset, matrix: Variable, { axes }: ReadSpec): Dataset | undefined {
  if (
    !axes?.every((axis) => typeof axis === 'string') ||
    matrix.shape.length !== 2 ||
    longDimensions(matrix).length < 2
  ) {
    return undefined;
  }
  const across = matrix.shape.lastIndexOf(axes.length + 1);
  const couldBeSlice = axes.length === 2 && dataset.variables.length > 1;
  if (across < 0 || couldBeSlice || matrix.dimensions?.some((name) => name && keyOf(name) === 'time')) return undefined;
  const variables = Array.from({ length: axes.length + 1 }, (_, column): Variable => {
    const picked = new Int32Array(axes.length + 1).map((_, i) => (i === column ? 0 : -1));
    return {
      name: `column ${column + 1}`,
      shape: [matrix.shape[1 - across]],
      attributes: column === axes.length ? matrix.attributes : {},
      single: matrix.single,
      copyTo: (destination: Floats, [rows]: Offsets): void | Promise<void> =>
        matrix.copyTo(destination, across === 1 ? [rows, picked] : [picked, rows]),
    };
  });
  return { ...dataset, variables, isTable: true };
}

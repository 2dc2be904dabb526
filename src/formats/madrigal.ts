import type { Dataset } from './grid/dataset.ts';

const TABLE = 'Data/Table Layout/';

/**
 * The table of a file from the Madrigal database, with the units and the place that its metadata give. Its other layout
 * repeats the same numbers. `rowsOf` gives a table of metadata by its path.
 */
export function madrigalTable(dataset: Dataset, rowsOf: (path: string) => unknown[][]): Dataset | undefined {
  const columns = dataset.variables.filter(({ name }) => name.startsWith(TABLE));
  if (columns.length === 0) return undefined;
  const parameters = new Map(rowsOf('Metadata/Data Parameters').map((row) => [String(row[0]).toLowerCase(), row]));
  const experiment = new Map(rowsOf('Metadata/Experiment Parameters').map(([name, value]) => [name, String(value)]));
  const variables = columns.map((column) => {
    const name = column.name.slice(TABLE.length);
    const [, description, , units] = parameters.get(name) ?? [];
    return { ...column, name, attributes: description ? { long_name: String(description), units: String(units) } : {} };
  });
  const attributes = {
    latitude: experiment.get('instrument latitude'),
    longitude: experiment.get('instrument longitude'),
  };
  return { ...dataset, format: 'Madrigal HDF5', variables, attributes, isTable: true };
}

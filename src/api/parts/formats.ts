// Readers and writers of files, for clients.

export { isoTime } from '../../formats/date.ts';
export { describeGrid, descriptionRows } from '../../formats/describe-grid.ts';
export type { ReadSpec } from '../../formats/grid/dataset.ts';
export {
  INDICES_FILE,
  MAP_FAMILIES,
  MAX_IRI_FILE_BYTES,
  mapFile,
  parseIndicesFile,
  parseMapFile,
} from '../../formats/iri-data.ts';
export { checkLimit } from '../../formats/limits.ts';
export { GridQuestion } from '../../formats/messages.ts';
export { type NetcdfVariable, writeNetcdf } from '../../formats/netcdf-writer.ts';
export { writePhases } from '../../formats/phases.ts';
export { readGridInDetail } from '../../formats/read-grid.ts';
export { readSao, type SaoRecord } from '../../formats/sao.ts';
export { plainNumber } from '../../formats/table/number.ts';
export { decodeText } from '../../formats/text.ts';
export { writeGrid } from '../../formats/write-grid.ts';

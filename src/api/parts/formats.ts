// Readers and writers of files, for clients.

export * from '../../formats/date.ts';
export * from '../../formats/describe-grid.ts';
export * from '../../formats/echoes.ts';
export type * from '../../formats/grid/assemble.ts';
export type * from '../../formats/grid/dataset.ts';
export * from '../../formats/iri-data.ts';
export * from '../../formats/limits.ts';
export * from '../../formats/messages.ts';
export * from '../../formats/netcdf-writer.ts';
export * from '../../formats/phases.ts';
export * from '../../formats/read-grid.ts';
export * from '../../formats/sao.ts';
export type * from '../../formats/sounding.ts';
export * from '../../formats/table/number.ts';
export * from '../../formats/text.ts';
export * from '../../formats/write-grid.ts';

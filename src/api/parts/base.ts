// Errors, constants and the types of results, for clients.

export * from '../../base/constants.ts';
export * from '../../base/errors.ts';
export * from '../../base/grid.ts';
export type * from '../../base/host.ts';
export * from '../../base/recent.ts';
export * from '../../base/results.ts';
export * from '../../base/vector.ts';
export * from '../../base/version.ts';
export type * from '../../jobs/types.ts';

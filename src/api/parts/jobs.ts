// What jobs take and give, for clients.

export type * from '../../jobs/coverage/survey.ts';
export * from '../../jobs/fan/arrays.ts';
export * from '../../jobs/fan/launches.ts';
export type * from '../../jobs/scan/pieces.ts';
export * from '../../jobs/scan/scan.ts';
export * from '../../jobs/terminals.ts';
export type * from '../../jobs/tomography/reconstruct.ts';
export type * from '../../medium/medium.ts';

// What jobs take and give, for clients.

export type { Coverage } from '../../jobs/coverage/coverage.ts';
export { launchesOf } from '../../jobs/fan/launches.ts';
export { SCAN_QUANTITIES, type ScanQuantity } from '../../jobs/scan/quantities.ts';
export type { ScanPiece, ScanValues } from '../../jobs/scan/scan.ts';
export { type Terminals, terminalsOf } from '../../jobs/terminals.ts';
export type { TomographySummary } from '../../jobs/tomography/reconstruct.ts';
export type { Medium } from '../../medium/medium.ts';

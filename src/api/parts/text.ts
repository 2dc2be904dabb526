// Results as tables, CSV and JSON, for clients.

export * from '../../jobs/fan/columns.ts';
export * from '../../output/text/fan-text.ts';
export * from '../../output/text/fit-text.ts';
export * from '../../output/text/output.ts';
export * from '../../output/text/result-text.ts';
export * from '../../output/text/scan-text.ts';
export * from '../../output/text/table.ts';

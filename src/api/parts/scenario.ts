// Reading and checking scenarios, for clients.

export * from '../../scenario/parse.ts';
export * from '../../scenario/path-keys.ts';
export * from '../../scenario/schema.ts';
export * from '../../scenario/series.ts';
export * from '../../scenario/time.ts';

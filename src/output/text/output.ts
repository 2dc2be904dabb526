export const FORMATS = ['table', 'json', 'csv'] as const;
export type Format = (typeof FORMATS)[number];

/** Settles once the data is written; the caller may then reuse its buffer. Only a file takes a position. */
export type Write = (data: string | Uint8Array, position?: number) => Promise<void>;

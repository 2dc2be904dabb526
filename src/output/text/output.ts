export const FORMATS = ['table', 'json', 'csv'] as const;
export type Format = (typeof FORMATS)[number];

/** Settles once the data is written; the caller may then reuse its buffer. */
export type Write = (data: string | Uint8Array) => Promise<void>;

/** What the library needs from where it runs. `src/platform/node` has Node's; a page passes its dropped files. */
export interface Host {
  /** The bytes of a file that a scenario names. Throws an `InputError` that names it where it cannot be read. */
  readFile(name: string): Promise<Uint8Array>;
  /** A text that changes whenever the file does. Without it, nothing read from files is kept between runs. */
  fileStamp?(name: string): Promise<string>;
  /** Where IRI's maps are when a scenario has no `dataDir`. */
  readonly iriCacheDir?: string;
}

export type Warn = (message: string) => void;

import type { Warn } from '../../base/host.ts';
import { writeError } from './file-errors.ts';

/** Spells out control characters, so that text from a file cannot move the cursor or retitle the terminal. */
export function printable(text: string): string {
  return text.replace(
    /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A line on standard error. On a terminal it takes the place of a progress bar, which is then drawn below it. */
export function say(line: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${printable(line)}\n`);
}

/** Says each distinct warning once. */
export function warnOnce(): Warn {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) say(`warning: ${message}`);
    said.add(message);
  };
}

/** Settles once the data has left, so the caller may reuse its buffer and never outruns a slow reader. */
export function writeStdout(data: string | Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(data, (cause) => (cause ? reject(writeError('standard output', cause)) : resolve()));
  });
}

import { closeSync, fstatSync, openSync } from 'node:fs';
import { Socket } from 'node:net';
import { devNull } from 'node:os';
import type { Writable } from 'node:stream';

const STDOUT = 1;

/**
 * Takes standard output's pipe, and leaves the null device in its place, so that a driver's printing cannot land within
 * a message. Where the system cannot do that, the reader still skips whatever is printed between messages.
 */
export function privateStdout(): Writable {
  let fd: number;
  try {
    if (!fstatSync(STDOUT).isFIFO()) return process.stdout;
    fd = openSync(`/dev/fd/${STDOUT}`, 'w');
  } catch {
    return process.stdout;
  }
  closeSync(STDOUT);
  // A new descriptor gets the lowest free number.
  openSync(devNull, 'w');
  // A failed write is heard through its callback.
  return new Socket({ fd, readable: false }).on('error', () => undefined);
}

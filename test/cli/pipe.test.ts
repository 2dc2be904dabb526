// The calls themselves are tested from their caller, in python/tests.
import { Readable, Writable } from 'node:stream';
import { expect, test } from 'vitest';
import { readMessages, writeMessage } from '../../src/cli/commands/pipe/wire.ts';
import { rayfan } from '../support/cli.ts';

test.each([1, 7, 1000])('messages are whole again after being cut every %i bytes', async (pieceBytes) => {
  const shared = Float64Array.of(1, Number.NaN, -0.1);
  const messages = [
    { text: 'Tromsø\n', values: shared, again: shared, part: Int8Array.of(1, -2, 3).subarray(1) },
    {},
    { last: new Float32Array(0) },
  ];
  const written = [];
  const output = new Writable({ write: (bytes, _, done) => done(void written.push(bytes)) });
  for (const message of messages) await writeMessage(output, message);
  const bytes = Buffer.concat(written);
  const pieces = Array.from({ length: Math.ceil(bytes.length / pieceBytes) }, (_, i) =>
    bytes.subarray(i * pieceBytes, (i + 1) * pieceBytes),
  );
  const read = [];
  for await (const message of readMessages(Readable.from(pieces))) read.push(message);
  expect(read).toEqual(messages);
});

test.each([
  ['1', '', 0, /^$/],
  ['1', 'rayfan 100\n{"cut', 0, /^$/],
  ['1', 'help\n', 2, /no message of the Python package/],
  ['99', '', 2, /--protocol 99: rayfan \S+ speaks protocol 1/],
])('with protocol %s and the input %j, it ends with status %i', (protocol, input, status, said) => {
  expect(rayfan(['pipe', '--protocol', protocol], { input })).toMatchObject({
    status,
    stderr: expect.stringMatching(said),
  });
});

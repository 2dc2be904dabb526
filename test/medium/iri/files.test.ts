import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { parseIndicesFile, parseMapFile } from '../../../src/formats/iri-data.ts';
import { bytesOf, ccirText, indicesText, mapText } from './support.ts';

const coefficients = Array.from({ length: 1976 }, (_, i) => ((i % 7) - 3) / 8);
const map = mapText(coefficients);
const indices = indicesText(2000);
const readMap = (text: string) => parseMapFile(bytesOf(text), 'ursi11.asc', 'ursi');
const readIndices = (text: string) => parseIndicesFile(bytesOf(text), 'ig_rz.dat');

const RESAVED: Record<string, (text: string) => Uint8Array> = {
  'as it is': bytesOf,
  'with a byte-order mark and CRLF': (text) => bytesOf(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'in UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'under a title and a comment': (text) => bytesOf(`Saved on 3 May\n# 1 2 3\n${text}`),
  'with D exponents, semicolons and no last newline': (text) =>
    bytesOf(text.replaceAll('E', 'D').replaceAll(',', ';').trimEnd()),
};

describe.each(Object.entries(RESAVED))('a file %s', (_, resave) => {
  test('gives its coefficients, though minus signs touch the number before', () => {
    expect(map).toMatch(/\d-0\./);
    expect([...parseMapFile(resave(map), 'f', 'ursi').foF2]).toEqual(coefficients);
  });

  test('gives its indices', () => {
    const { firstMonth, ig12, r12 } = parseIndicesFile(resave(indices), 'f');
    expect([firstMonth, ig12[0], ig12[13], r12[0], r12[13]]).toEqual([12 * 1999 + 11, 60, 73, 40, 53]);
  });
});

test("CCIR's files hold M(3000)F2 after foF2", () => {
  const { foF2, m3000 } = parseMapFile(bytesOf(ccirText(6, 3, 2.5)), 'f', 'ccir');
  expect([foF2[0], m3000[0], m3000[441], m3000.length]).toEqual([6, 3, 2.5, 882]);
});

test('sunspot numbers from 2014 on return to the old scale, in files new enough to have the new one', () => {
  const { r12, ig12 } = readIndices(indicesText(2014, 60, 99));
  expect([r12[0], r12[1], ig12[1]]).toEqual([99, 70, 61]);
  expect(readIndices(indicesText(2014, 60, 99, '2,17,2015,')).r12[1]).toBe(100);
});

test.each([
  [() => readMap('<!DOCTYPE html><p>Not found'), /ursi11.asc: this is a web page/],
  [() => readMap(ccirText(6, 3)), /2858 numbers where a URSI map has 1976/],
  [() => readMap(map.replace('E+00', 'X+00')), /line 1: "-0.37500000X\+00" is not a number/],
  [() => readMap(map.replace('E+00', 'E+09')), /line 1: .* cannot be a map's coefficient/],
  [() => readMap(' '.repeat(2 ** 20 + 1)), /limit of 1 MiB/],
  [() => readIndices(''), /is empty/],
  [() => readIndices(map), /begin with a date/],
  [() => readIndices(indices.replace(' 45.0', '-99.0')), /line 10: -99.0 cannot be R12/],
  [() => readIndices(indices.replaceAll('.', ',')), /decimal commas/],
])('a wrong file is refused with its cause (%#)', (read, message) => {
  expect(read).toThrow(InputError);
  expect(read).toThrow(message);
});

test('a file cut anywhere before the end of its last number is refused', () => {
  for (let end = 0; end < indices.length - 2; end++)
    expect(() => readIndices(indices.slice(0, end))).toThrow(InputError);
  for (let lost = 2; lost < 70; lost++) expect(() => readMap(map.slice(0, -lost))).toThrow(InputError);
});

test('a corrupt byte is refused, or changes at most one value', () => {
  const clean = readIndices(indices);
  const rowsFrom = indices.indexOf(' 60.0');
  const corruption = fc.tuple(fc.integer({ min: rowsFrom, max: indices.length - 1 }), fc.nat(255));
  const property = fc.property(corruption, ([at, byte]) => {
    const bytes = bytesOf(indices);
    bytes[at] = byte;
    let table: typeof clean;
    try {
      table = parseIndicesFile(bytes, 'f');
    } catch (cause) {
      return cause instanceof InputError;
    }
    const before = [...clean.ig12, ...clean.r12];
    return [...table.ig12, ...table.r12].filter((value, i) => value !== before[i]).length <= 1;
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

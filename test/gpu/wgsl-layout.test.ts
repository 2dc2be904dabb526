import { expect, test } from 'vitest';
import { StructLayout } from '../../src/gpu/wgsl-layout.ts';

test("a struct's offsets follow the alignment rules of WGSL", () => {
  const code = 'struct A {\n  u: f32,\n  // not: u32\n  v: vec2f,\n  w: vec3f,\n  x: u32,\n  y: f32,\n}';
  const layout = new StructLayout(code, 'A');
  expect(layout.offsetsOf('u', 'v', 'w', 'x', 'y')).toEqual({ u: 0, v: 2, w: 4, x: 7, y: 8 });
  expect(layout.words).toBe(12);
  const record = layout.pack({ u: 1, v: [2, 3], w: [4, 5, 6], x: 7, y: 8 });
  expect([record[3], record[6], new Uint32Array(record.buffer)[7]]).toEqual([3, 6, 7]);
  expect(() => layout.pack({ u: 1 })).toThrow(/A\.v/);
});

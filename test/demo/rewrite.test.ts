import { expect, test } from 'vitest';
import { rewritten } from '../../demo/worker/rewrite.ts';
import { parseScenario } from '../../src/scenario/parse.ts';

const YAML = `# Rome, after the storm
density:
  - { model: chapman, foMHz: 7, hmKm: 280, scaleKm: 50 } # from the sounder
tx: &here { latDeg: 42, lonDeg: 12 }
rx: { latDeg: 50, lonDeg: 8 }
hops: 2
`;
const JSONC = `{
  // Rome, after the storm
  "density": [{ "model": "chapman", "foMHz": 7, "hmKm": 280, "scaleKm": 50 }], // from the sounder
  "tx": { "latDeg": 42, "lonDeg": 12 }, "rx": { "latDeg": 50, "lonDeg": 8 },
  "hops": 2,
}`;

test.each([
  ['YAML', YAML],
  ['JSON with comments', JSONC],
  ['YAML with an alias', YAML.replace(/rx: .*/, 'rx: *here')],
])('%s keeps its comments, and follows the controls', async (_, text) => {
  const { hops: _hops, ...scenario } = await parseScenario(text);
  expect(rewritten(text, await parseScenario(text))).toBe(text);
  const changed = {
    ...scenario,
    density: [{ ...scenario.density[0], foMHz: 9.5 }],
    tx: { latDeg: 41, lonDeg: 12 },
    antennas: { tx: { model: 'monopole' } },
  };
  const now = rewritten(text, changed);
  expect(now).toMatch(/Rome, after the storm.*from the sounder/s);
  expect(await parseScenario(now)).toEqual(changed);
});

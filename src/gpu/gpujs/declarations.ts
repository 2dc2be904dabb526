import type { Identifiers, Syntax } from 'gpu.js/src/backend/function-node.js';

const indices = new WeakMap<Identifiers, Map<Syntax, unknown>>();

/** gpu.js's `getDeclaration` searches a list for every name, which doubles the time to compile the fan. */
export function declarationOf(identifiers: Identifiers, identifier: Syntax): unknown {
  let index = indices.get(identifiers);
  if (index === undefined) {
    index = new Map(identifiers.map(({ ast, declaration }) => [ast, declaration]));
    indices.set(identifiers, index);
  }
  return index.get(identifier) ?? null;
}

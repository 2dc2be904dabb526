import { Earth } from '../earth/earth.ts';
import { SumOfProducts } from '../numeric/products.ts';
import type { Medium } from './medium.ts';

const MODULES = import.meta.glob<Record<string, { prototype?: object }>>('./**/*.ts', { eager: true });

/** A medium is made of the classes that this folder exports. Their fields must be data, and no functions. */
const PROTOTYPES: readonly object[] = [{ Object, Earth, SumOfProducts }, ...Object.values(MODULES)].flatMap(
  (exported) => Object.values(exported).flatMap(({ prototype }) => prototype ?? []),
);

/** A class with a cache leaves it out, or shares it. */
interface Portable {
  portableFields?(): object;
}

/** A medium as `postMessage` can send it, so that a worker thread reads no file and has the very same numbers. */
export interface PortableMedium {
  readonly medium: Medium;
  /** The number of the class of each object within the medium. */
  readonly classes: ReadonlyMap<object, number>;
}

/** Copies a value and all within it, by a function that copies one object. An object that is met twice is copied once. */
function copied<Value>(
  whole: Value,
  remake: (object: object, copyFields: (fields: object) => object) => object,
): Value {
  const copies = new Map<object, object>();
  const copyFields = (fields: object): object =>
    Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, copyOf(field)]));
  const copyOf = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
    if (Array.isArray(value)) return value.map(copyOf);
    if (!copies.has(value)) copies.set(value, remake(value, copyFields));
    return copies.get(value);
  };
  return copyOf(whole) as Value;
}

export function toPortable(medium: Medium): PortableMedium {
  const classes = new Map<object, number>();
  const plain = copied(medium, (object: Portable, copyFields) => {
    const index = PROTOTYPES.indexOf(Object.getPrototypeOf(object));
    if (index < 0)
      throw new Error(`${object.constructor.name} is not among the classes that a worker thread can be sent`);
    const copy = copyFields(object.portableFields?.() ?? object);
    classes.set(copy, index);
    return copy;
  });
  return { medium: plain, classes };
}

/**
 * Objects are made anew. With `setPrototypeOf`, V8 takes each medium's for new kinds, and throws its compiled code away.
 * With `Object.assign`, it keeps one of many fields as a slow dictionary.
 */
export const fromPortable = ({ medium, classes }: PortableMedium): Medium =>
  copied(medium, (plain, copyFields) =>
    Object.create(PROTOTYPES[classes.get(plain) ?? 0], Object.getOwnPropertyDescriptors(copyFields(plain))),
  );

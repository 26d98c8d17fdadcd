/** Stands for any typed array. */
type Numbers = Float64Array;

interface Copier {
  read(object: object): unknown[];
  write(object: object, values: unknown[]): void;
}

const NUMBERS: Copier = {
  read(array) {
    const numbers: number[] = [];
    for (let i = 0; i < (array as Numbers).length; i++) numbers.push((array as Numbers)[i]);
    return numbers;
  },
  write(array, numbers) {
    for (let i = 0; i < (array as Numbers).length; i++) (array as Numbers)[i] = numbers[i] as number;
  },
};

const LIST: Copier = {
  read: (list) => (list as unknown[]).slice(),
  write(list, items) {
    (list as unknown[]).length = items.length;
    for (let i = 0; i < items.length; i++) (list as unknown[])[i] = items[i];
  },
};

const copiers = new Map<unknown, Copier>();

/** Code that names a class's fields is several times as fast as a loop over them. Every field must be set from the start. */
function copierOf(object: object): Copier {
  let copier = copiers.get(object.constructor);
  if (copier) return copier;
  if (ArrayBuffer.isView(object)) copier = NUMBERS;
  else if (Array.isArray(object)) copier = LIST;
  else {
    const fields = Object.keys(object).map((name) => `object[${JSON.stringify(name)}]`);
    const assignments = fields.map((field, i) => `${field} = values[${i}];`);
    copier = {
      read: new Function('object', `return [${fields.join()}];`) as Copier['read'],
      write: new Function('object', 'values', assignments.join('')) as Copier['write'],
    };
  }
  copiers.set(object.constructor, copier);
  return copier;
}

/** The fields of every object that can be reached from a root, to be put back into the same objects. */
export class Snapshot {
  private readonly saved: { object: object; copier: Copier; values: unknown[] }[] = [];

  /** What `isOutside` picks is left as it is, with all that only it leads to. */
  constructor(root: object, isOutside: (object: object) => boolean) {
    const found = new Set<object>([root]);
    for (const object of found) {
      if (isOutside(object)) continue;
      const copier = copierOf(object);
      const values = copier.read(object);
      this.saved.push({ object, copier, values });
      if (copier === NUMBERS) continue;
      for (let i = 0; i < values.length; i++) {
        const value = values[i];
        if (typeof value === 'object' && value !== null) found.add(value);
      }
    }
  }

  restore(): void {
    for (const { object, copier, values } of this.saved) copier.write(object, values);
  }
}

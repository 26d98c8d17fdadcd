/** Stands for any typed array. */
type Numbers = Float64Array;

/** Moves the fields of one class to and from a list, at `start` onwards. */
interface Copier {
  size: number;
  read(object: object, values: unknown[], start: number): void;
  write(object: object, values: unknown[], start: number): void;
}

const copiers = new Map<unknown, Copier>();

/** Code that names a class's fields is several times as fast as a loop over them. Every field must be set from the start. */
function copierOf(object: object): Copier {
  let copier = copiers.get(object.constructor);
  if (copier) return copier;
  const fields = Object.keys(object).map((name, i) => [`object[${JSON.stringify(name)}]`, `values[start + ${i}]`]);
  const compiled = (pairs: string[][]): Copier['read'] =>
    new Function('object', 'values', 'start', pairs.map((pair) => pair.join(' = ')).join(';')) as Copier['read'];
  copier = { size: fields.length, read: compiled(fields.map((pair) => pair.toReversed())), write: compiled(fields) };
  copiers.set(object.constructor, copier);
  return copier;
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** The objects that could be reached from a root at one moment. */
class Inventory {
  readonly records: { object: object; copier: Copier; start: number }[] = [];
  readonly lists: unknown[][] = [];
  readonly arrays: Numbers[] = [];
  fieldCount = 0;
  numberCount = 0;
  private readonly found: Set<object>;
  /** Fields that are known to lead to nothing new. Most stay as they are, which spares them the search in `found`. */
  private checked: unknown[] = [];

  constructor(root: object, isOutside: (object: object) => boolean) {
    this.found = new Set([root]);
    for (const object of this.found) {
      if (isOutside(object)) continue;
      if (ArrayBuffer.isView(object)) {
        this.arrays.push(object as Numbers);
        this.numberCount += (object as Numbers).length;
        continue;
      }
      if (Array.isArray(object)) {
        this.lists.push(object);
      } else {
        const copier = copierOf(object);
        this.records.push({ object, copier, start: this.fieldCount });
        this.fieldCount += copier.size;
      }
      for (const value of Object.values(object)) if (isObject(value)) this.found.add(value);
    }
  }

  /** Whether these fields and items lead only to objects that it has. */
  covers(values: unknown[]): boolean {
    const { checked, found } = this;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (isObject(value) && value !== checked[i] && !found.has(value)) return false;
    }
    this.checked = values;
    return true;
  }
}

/** The contents of every object of an inventory. */
export class Snapshot {
  /** The fields, and then of each list its length and the place and value of each item that is not undefined. */
  readonly values: unknown[];
  private readonly numbers: number[];

  constructor(readonly inventory: Inventory) {
    const values = (this.values = new Array(inventory.fieldCount));
    for (const { object, copier, start } of inventory.records) copier.read(object, values, start);
    for (const list of inventory.lists) {
      values.push(list.length);
      for (let i = 0; i < list.length; i++) if (list[i] !== undefined) values.push(i, list[i]);
      values.push(-1);
    }
    const numbers = (this.numbers = new Array<number>(inventory.numberCount));
    let next = 0;
    for (const array of inventory.arrays) for (let i = 0; i < array.length; i++) numbers[next++] = array[i];
  }

  restore(): void {
    const { inventory, values, numbers } = this;
    for (const { object, copier, start } of inventory.records) copier.write(object, values, start);
    let next = inventory.fieldCount;
    for (const list of inventory.lists) {
      const length = values[next++] as number;
      if (list.length !== length) list.length = length;
      for (let i = 0; i < length; i++) if (list[i] !== undefined) list[i] = undefined;
      for (let place; (place = values[next++] as number) >= 0;) list[place] = values[next++];
    }
    next = 0;
    for (const array of inventory.arrays) for (let i = 0; i < array.length; i++) array[i] = numbers[next++];
  }
}

/**
 * Saves the fields of every object that can be reached from a root, to be put back into the same objects. It looks for
 * the objects anew only when one has been added, as when a buffer grows.
 */
export class StateKeeper {
  private inventory: Inventory;

  /** What `isOutside` picks is left as it is, with all that only it leads to. */
  constructor(
    private readonly root: object,
    private readonly isOutside: (object: object) => boolean,
  ) {
    this.inventory = new Inventory(root, isOutside);
  }

  save(): Snapshot {
    const snapshot = new Snapshot(this.inventory);
    if (this.inventory.covers(snapshot.values)) return snapshot;
    return new Snapshot((this.inventory = new Inventory(this.root, this.isOutside)));
  }

  restore(snapshot: Snapshot): void {
    snapshot.restore();
    this.inventory = snapshot.inventory;
  }
}

// First values for the fields of a class on a hot path. With the obvious ones V8 changes the layout later, and then
// compiles the kernel again and checks for both layouts. `REAL_ZERO` is the one for numbers.

/** For a field that is set before it is read. Left out of the constructor, it would be added to each object later. */
export const UNSET = undefined as never;

/** An empty array for objects. V8 lays out `[]` for integers. */
export function objectList<T>(): T[] {
  const list: T[] = [UNSET];
  list.pop();
  return list;
}

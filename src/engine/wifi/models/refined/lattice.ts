/** Whole numbers from 0 to `top`, ever further apart, on which a chain of a count is solved. */
export class Lattice {
  readonly values: number[] = [0];
  private readonly floors: Int32Array;

  /** The gap after a value is `growthAt` times the value, but at least 1. */
  constructor(
    readonly top: number,
    growthAt: (value: number) => number,
  ) {
    this.floors = new Int32Array(top + 1);
    for (let value = 0; value < top;) {
      const next = Math.min(top, value + Math.max(1, Math.floor(growthAt(value) * value)));
      this.floors.fill(this.values.length - 1, value, next);
      this.values.push((value = next));
    }
    this.floors[top] = this.values.length - 1;
  }

  /** The fractional index of x: to go to its two neighbours in these proportions keeps the mean. */
  position(x: number): number {
    if (x >= this.top) return this.values.length - 1;
    if (x <= 0) return 0;
    const below = this.floors[Math.floor(x)];
    return below + (x - this.values[below]) / (this.values[below + 1] - this.values[below]);
  }
}

/** The fractional index of x in a rising list, held within its ends. */
export function positionIn(rising: Float64Array, x: number): number {
  let low = 0;
  let high = rising.length - 1;
  if (x <= rising[low]) return low;
  if (x >= rising[high]) return high;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (rising[middle] <= x) low = middle;
    else high = middle;
  }
  return low + (x - rising[low]) / (rising[high] - rising[low]);
}

/** The list, interpolated at a fractional index. */
export function between(values: Float64Array, position: number): number {
  const below = Math.floor(position);
  const share = position - below;
  return share === 0 ? values[below] : values[below] + share * (values[below + 1] - values[below]);
}

/** One property of each item. */
export function column<Item>(items: readonly Item[], read: (item: Item) => number): Float64Array {
  const values = new Float64Array(items.length);
  for (let i = 0; i < items.length; i++) values[i] = read(items[i]);
  return values;
}

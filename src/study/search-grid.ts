/** What a search may choose for one parameter. With `listed`, the numbers index a list of values. */
export interface SearchRange {
  low: number;
  high: number;
  whole: boolean;
  listed?: boolean;
}

/** The values first tried in each interval, by the number of intervals; and how many whole numbers are all tried. */
const GRID = [17, 9, 5];
const EXHAUSTIVE = [64, 32, 16];
export const MOST_INTERVALS = GRID.length;
/** Ends this far apart get a geometric grid. */
const WIDE_RATIO = 100;

/** The positions that a search tries first, for each range. */
export function searchGrid(ranges: readonly SearchRange[]): number[][] {
  const intervals = ranges.filter(({ listed }) => !listed).length;
  return ranges.map(({ low, high, whole, listed }) => {
    if (listed || (whole && high - low < EXHAUSTIVE[intervals - 1]))
      return Array.from({ length: high - low + 1 }, (_, i) => low + i);
    const steps = GRID[intervals - 1] - 1;
    const at = (share: number): number =>
      low > 0 && high / low >= WIDE_RATIO ? low * (high / low) ** share : low + share * (high - low);
    const inner = Array.from({ length: steps - 1 }, (_, i) => at((i + 1) / steps));
    return [
      ...new Set([low, ...inner.map((value) => (whole ? Math.round(value) : Number(value.toPrecision(12)))), high]),
    ];
  });
}

export function gridSize(ranges: readonly SearchRange[]): number {
  return searchGrid(ranges).reduce((size, { length }) => size * length, 1);
}

/** Every way to take one of each; the first varies slowest. */
export function combinationsOf(choices: readonly (readonly number[])[]): number[][] {
  return choices.reduce<number[][]>(
    (heads, values) => heads.flatMap((head) => values.map((value) => [...head, value])),
    [[]],
  );
}

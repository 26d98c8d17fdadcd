export interface Bracket {
  low: number;
  high: number;
}

/** The search ends at the first of these that is met, and at the latest when the two ends are neighbours. */
export interface BisectionSettings {
  halvings?: number;
  /** The bracket's width, as it is and as a share of its upper end. */
  width?: number;
  relativeWidth?: number;
  /** `logarithmic` needs positive ends, and `whole` tries only whole numbers. */
  scale?: keyof typeof MIDDLES;
}

const MIDDLES = {
  linear: (low: number, high: number): number => (low + high) / 2,
  logarithmic: (low: number, high: number): number => Math.sqrt(low) * Math.sqrt(high),
  whole: (low: number, high: number): number => Math.floor((low + high) / 2),
};

/** Narrows down where `holds` turns from true to false. It is taken to hold at `low` and not at `high`, untried. */
export function bisect(
  holds: (x: number) => boolean,
  { low, high }: Bracket,
  { halvings = Infinity, width = 0, relativeWidth = 0, scale = 'linear' }: BisectionSettings = {},
): Bracket {
  for (let count = 0; count < halvings && high - low > Math.max(width, relativeWidth * high); count++) {
    const middle = MIDDLES[scale](low, high);
    if (!(middle > low && middle < high)) break;
    if (holds(middle)) low = middle;
    else high = middle;
  }
  return { low, high };
}

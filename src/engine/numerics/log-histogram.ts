// A bucket is the exponent and the leading mantissa bits of a double, so finding it takes no logarithm.
const MANTISSA_BITS = 9;
const SHIFT = 20 - MANTISSA_BITS;
const LOWEST_EXPONENT = -32;
const OCTAVES = 64;
const FIRST_KEY = (1023 + LOWEST_EXPONENT) << MANTISSA_BITS;
const LAST_BUCKET = (OCTAVES << MANTISSA_BITS) - 1;

const double = Float64Array.of(1);
const words = new Int32Array(double.buffer);
const HIGH_WORD = words[0] === 0 ? 1 : 0;

function bucketOf(value: number): number {
  double[0] = value;
  return bucketOfDouble();
}

function bucketOfDouble(): number {
  return Math.min(Math.max((words[HIGH_WORD] >> SHIFT) - FIRST_KEY, 0), LAST_BUCKET);
}

function lowerEdge(bucket: number): number {
  double[0] = 0;
  words[HIGH_WORD] = (bucket + FIRST_KEY) << SHIFT;
  return double[0];
}

/**
 * The distribution of non-negative values in fixed memory. A bucket is at most 0.2% wide between 2⁻³² and 2³², and
 * values are taken as even within it. Smaller values count as zero.
 */
export class LogHistogram {
  private readonly counts = new Float64Array(LAST_BUCKET + 1);
  private smallest = Infinity;
  private largest = -Infinity;
  private added = NaN;

  add(value: number): void {
    // V8 inlines a function this short, and so need not allocate the argument.
    this.added = value;
    this.record();
  }

  /** Takes in the values of another histogram. */
  merge(other: LogHistogram): void {
    const last = bucketOf(other.largest);
    for (let bucket = bucketOf(other.smallest); bucket <= last; bucket++) this.counts[bucket] += other.counts[bucket];
    this.smallest = Math.min(this.smallest, other.smallest);
    this.largest = Math.max(this.largest, other.largest);
  }

  get count(): number {
    return this.countFrom(bucketOf(this.smallest));
  }

  /** The value that a share `probability` of the values do not exceed. The histogram must not be empty. */
  quantile(probability: number): number {
    let rank = probability * this.count;
    const last = bucketOf(this.largest);
    let bucket = bucketOf(this.smallest);
    while (bucket < last && rank > this.counts[bucket]) rank -= this.counts[bucket++];
    const [low, high] = this.edges(bucket);
    return low + (high - low) * Math.min(rank / this.counts[bucket], 1);
  }

  /** The share of the values above `value`. The histogram must not be empty. */
  tail(value: number): number {
    if (value < this.smallest) return 1;
    if (value >= this.largest) return 0;
    const bucket = bucketOf(value);
    const [low, high] = this.edges(bucket);
    const shareAbove = high > low ? (high - value) / (high - low) : 0;
    return (shareAbove * this.counts[bucket] + this.countFrom(bucket + 1)) / this.count;
  }

  /** The standard deviation. The histogram must not be empty. */
  deviation(): number {
    const [first, last] = [bucketOf(this.smallest), bucketOf(this.largest)];
    const moment = (of: (middle: number) => number): number => {
      let total = 0;
      for (let bucket = first; bucket <= last; bucket++) {
        const [low, high] = this.edges(bucket);
        total += this.counts[bucket] * of((low + high) / 2);
      }
      return total / this.count;
    };
    const mean = moment((middle) => middle);
    return Math.sqrt(moment((middle) => (middle - mean) ** 2));
  }

  private record(): void {
    const value = (double[0] = this.added);
    this.counts[bucketOfDouble()]++;
    if (value < this.smallest) this.smallest = value;
    if (value > this.largest) this.largest = value;
  }

  private countFrom(first: number): number {
    let count = 0;
    for (let bucket = bucketOf(this.largest); bucket >= first; bucket--) count += this.counts[bucket];
    return count;
  }

  private edges(bucket: number): [low: number, high: number] {
    if (bucket === 0) return [0, 0];
    const high = bucket === LAST_BUCKET ? Infinity : lowerEdge(bucket + 1);
    return [Math.max(lowerEdge(bucket), this.smallest), Math.min(high, this.largest)];
  }
}

// A bucket is the exponent and the leading mantissa bits of a double, so finding it takes no logarithm.
const MANTISSA_BITS = 9;
const SHIFT = 20 - MANTISSA_BITS;
const LOWEST_EXPONENT = -32;
const OCTAVES = 64;
const FIRST_KEY = (1023 + LOWEST_EXPONENT) << MANTISSA_BITS;
const LAST_BUCKET = (OCTAVES << MANTISSA_BITS) - 1;

/** The counts reach this far past a value that lay outside them: two octaves. */
const MARGIN = 2 << MANTISSA_BITS;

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
 * The distribution of non-negative values in bounded memory. A bucket is at most 0.2% wide between 2⁻³² and 2³², and
 * values are taken as even within it. Smaller values count as zero.
 */
export class LogHistogram {
  /** Of the buckets from `first` on. All 64 octaves would cost a short run more than its frames. */
  private counts = new Float64Array(0);
  private first = 0;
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
    if (other.largest < other.smallest) return;
    const [first, last] = [bucketOf(other.smallest), bucketOf(other.largest)];
    this.cover(first, last);
    for (let bucket = first; bucket <= last; bucket++) this.counts[bucket - this.first] += other.countIn(bucket);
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
    while (bucket < last && rank > this.countIn(bucket)) rank -= this.countIn(bucket++);
    const [low, high] = this.edges(bucket);
    return low + (high - low) * Math.min(rank / this.countIn(bucket), 1);
  }

  /** The share of the values above `value`. The histogram must not be empty. */
  tail(value: number): number {
    if (value < this.smallest) return 1;
    if (value >= this.largest) return 0;
    const bucket = bucketOf(value);
    const [low, high] = this.edges(bucket);
    const shareAbove = high > low ? (high - value) / (high - low) : 0;
    return (shareAbove * this.countIn(bucket) + this.countFrom(bucket + 1)) / this.count;
  }

  /** The standard deviation. The histogram must not be empty. */
  deviation(): number {
    const [first, last] = [bucketOf(this.smallest), bucketOf(this.largest)];
    const moment = (of: (middle: number) => number): number => {
      let total = 0;
      for (let bucket = first; bucket <= last; bucket++) {
        const [low, high] = this.edges(bucket);
        total += this.countIn(bucket) * of((low + high) / 2);
      }
      return total / this.count;
    };
    const mean = moment((middle) => middle);
    return Math.sqrt(moment((middle) => (middle - mean) ** 2));
  }

  private record(): void {
    const value = (double[0] = this.added);
    const bucket = bucketOfDouble();
    if ((bucket - this.first) >>> 0 >= this.counts.length) this.cover(bucket, bucket);
    this.counts[bucket - this.first]++;
    if (value < this.smallest) this.smallest = value;
    if (value > this.largest) this.largest = value;
  }

  private cover(low: number, high: number): void {
    const { counts, first } = this;
    const [from, to] = counts.length > 0 ? [first, first + counts.length] : [Infinity, 0];
    if (low >= from && high < to) return;
    this.first = Math.max(0, low < from ? low - MARGIN : from) | 0;
    this.counts = new Float64Array(Math.min(LAST_BUCKET + 1, high < to ? to : high + MARGIN) - this.first);
    if (counts.length > 0) this.counts.set(counts, first - this.first);
  }

  private countIn(bucket: number): number {
    return this.counts[bucket - this.first] ?? 0;
  }

  private countFrom(first: number): number {
    let count = 0;
    for (let bucket = bucketOf(this.largest); bucket >= first; bucket--) count += this.countIn(bucket);
    return count;
  }

  private edges(bucket: number): [low: number, high: number] {
    if (bucket === 0) return [0, 0];
    const high = bucket === LAST_BUCKET ? Infinity : lowerEdge(bucket + 1);
    return [Math.max(lowerEdge(bucket), this.smallest), Math.min(high, this.largest)];
  }
}

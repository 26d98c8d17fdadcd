/** MurmurHash3's finalizer: a bijection on 32-bit words in which every input bit moves every output bit. */
function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

// Marsaglia and Tsang's ziggurat: 256 layers of equal area under exp(−x), of which the lowest includes the tail.
const LAYERS = 256;
const TAIL_START = 7.69711747013105;
/** Layer i is `EDGES[i]` wide, and lies wholly under the curve up to `EDGES[i + 1]`. */
const EDGES = zigguratEdges();
const HEIGHTS = EDGES.map((edge) => Math.exp(-edge));

function zigguratEdges(): Float64Array {
  const area = (TAIL_START + 1) * Math.exp(-TAIL_START);
  const edges = new Float64Array(LAYERS + 1);
  edges[0] = TAIL_START + 1;
  edges[1] = TAIL_START;
  for (let i = 1; i < LAYERS - 1; i++) edges[i + 1] = -Math.log(Math.exp(-edges[i]) + area / edges[i]);
  return edges;
}

/** Blackman and Vigna's xoshiro128** generator. Each list of keys, such as (seed, run, station), names its own stream. */
export class Random {
  drawn = NaN;
  private s0 = 0;
  private s1 = 0;
  private s2 = 0;
  private s3 = 0;

  constructor(...keys: number[]) {
    [this.s0, this.s1, this.s2, this.s3] = [1, 2, 3, 4].map((word) =>
      keys.reduce((hash, key) => mix(hash + mix(key) + 0x9e3779b9), mix(word)),
    );
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const { s0, s1 } = this;
    const s2 = this.s2 ^ s0;
    const s3 = this.s3 ^ s1;
    this.s0 = s0 ^ s3;
    this.s1 = s1 ^ s2;
    this.s2 = s2 ^ (s1 << 9);
    this.s3 = (s3 << 11) | (s3 >>> 21);
    const scaled = Math.imul(s1, 5);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9);
  }

  /** Uniform on (0, 1), both ends excluded. */
  uniform(): number {
    return ((this.bits() >>> 0) + 0.5) * 2 ** -32;
  }

  /** Uniform on 0 … count − 1. */
  below(count: number): number {
    const bits = this.bits();
    // For a power of two, such as a contention window, the leading bits give the same number sooner.
    if (count <= 2 ** 30 && (count & (count - 1)) === 0) return (bits >> Math.clz32(count - 1)) & (count - 1);
    return Math.floor(((bits >>> 0) + 0.5) * 2 ** -32 * count);
  }

  /** Exponential with mean 1. */
  exponential(): number {
    this.drawExponential();
    return this.drawn;
  }

  /** The same, into `drawn`. On a hot path this spares V8 from allocating the result of a call it has not inlined. */
  drawExponential(): void {
    for (;;) {
      const bits = this.bits();
      const layer = bits & (LAYERS - 1);
      this.drawn = ((bits >>> 8) + 0.5) * 2 ** -24 * EDGES[layer];
      if (this.drawn < EDGES[layer + 1] || this.acceptsEdge(layer)) return;
    }
  }

  /** Decides on a point past the part of its layer that lies under the curve. In the lowest layer that is the tail. */
  private acceptsEdge(layer: number): boolean {
    const height = this.uniform();
    if (layer > 0) return HEIGHTS[layer] + height * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < Math.exp(-this.drawn);
    this.drawn = TAIL_START - Math.log(height);
    return true;
  }
}

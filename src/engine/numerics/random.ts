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
  private readonly state = new Int32Array(4);

  constructor(...keys: number[]) {
    for (let word = 0; word < 4; word++) {
      this.state[word] = keys.reduce((hash, key) => mix(hash + mix(key) + 0x9e3779b9), mix(word + 1));
    }
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const s = this.state;
    const scaled = Math.imul(s[1], 5);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >>> 21);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9);
  }

  /** Uniform on (0, 1), both ends excluded. */
  uniform(): number {
    return ((this.bits() >>> 0) + 0.5) * 2 ** -32;
  }

  /** Uniform on 0 … count − 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Exponential with mean 1. */
  exponential(): number {
    for (;;) {
      const bits = this.bits();
      const layer = bits & (LAYERS - 1);
      const x = ((bits >>> 8) + 0.5) * 2 ** -24 * EDGES[layer];
      if (x < EDGES[layer + 1]) return x;
      if (layer === 0) return TAIL_START - Math.log(this.uniform());
      if (HEIGHTS[layer] + this.uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < Math.exp(-x)) return x;
    }
  }
}

/** MurmurHash3's finalizer: a bijection on 32-bit words in which every input bit moves every output bit. */
function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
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
    return ((this.bits() >>> 0) + 0.5) / 2 ** 32;
  }

  /** Uniform on 0 … count − 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Exponential with mean 1. */
  exponential(): number {
    return -Math.log(this.uniform());
  }
}

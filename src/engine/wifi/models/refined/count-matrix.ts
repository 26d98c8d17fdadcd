/**
 * A matrix by the phase at the start, and by a count of frames and the phase at the end: entry (i, n, j) is at
 * `i * stride + n * phases + j`. With a row in one piece, the loops over it are long. It is meant to be used again.
 */
export class CountMatrix {
  readonly data: Float64Array;
  readonly stride: number;
  /** Each row is 0 from this entry on. */
  end = 0;

  constructor(
    readonly phases: number,
    counts: number,
  ) {
    this.stride = counts * phases;
    this.data = new Float64Array(phases * this.stride);
  }

  static identity(phases: number): CountMatrix {
    const identity = new CountMatrix(phases, 1);
    for (let i = 0; i < phases; i++) identity.data[i * phases + i] = 1;
    identity.end = phases;
    return identity;
  }

  clear(): void {
    const { data, stride, end } = this;
    for (let row = 0; row < data.length; row += stride) data.fill(0, row, row + end);
    this.end = 0;
  }

  add(other: CountMatrix): void {
    const { data, stride, phases } = this;
    for (let i = 0; i < phases; i++)
      for (let x = 0; x < other.end; x++) data[i * stride + x] += other.data[i * other.stride + x];
    this.end = Math.max(this.end, other.end);
  }

  /** Becomes another, whose counts are lowered by `skipped`. */
  copy(other: CountMatrix, skipped = 0): void {
    const { data, phases, end } = this;
    const length = Math.max(0, other.end - skipped * phases);
    for (let i = 0; i < phases; i++) {
      const to = i * this.stride;
      const from = i * other.stride + skipped * phases;
      for (let x = 0; x < length; x++) data[to + x] = other.data[from + x];
      for (let x = length; x < end; x++) data[to + x] = 0;
    }
    this.end = length;
  }

  /** Lets this count stand for all higher ones too. */
  capAt(count: number): void {
    const { data, stride, phases } = this;
    const end = (count + 1) * phases;
    for (let row = 0; row < data.length; row += stride) {
      for (let at = row + this.end - 1; at >= row + end; at--) {
        data[at - phases] += data[at];
        data[at] = 0;
      }
    }
    this.end = Math.min(this.end, end);
  }

  /** Adds a row vector times this matrix, from its entry `first` on, to `sum`. Three rows at a time are the fastest. */
  addProductTo(sum: Float64Array, sumAt: number, vector: Float64Array, vectorAt: number, first: number): void {
    const { data, stride, phases } = this;
    const length = this.end - first;
    for (let i = 0; i < phases; i += 3) {
      const a = i * stride + first;
      const b = i + 1 < phases ? a + stride : a;
      const c = i + 2 < phases ? b + stride : a;
      const ofA = vector[vectorAt + i];
      const ofB = i + 1 < phases ? vector[vectorAt + i + 1] : 0;
      const ofC = i + 2 < phases ? vector[vectorAt + i + 2] : 0;
      for (let x = 0; x < length; x++) sum[sumAt + x] += ofA * data[a + x] + ofB * data[b + x] + ofC * data[c + x];
    }
  }
}

/** A small non-negative matrix, kept as entries times exp(`logScale`) so that high powers do not overflow. */
export class SquareMatrix {
  logScale = 0;
  private spare: Float64Array;

  constructor(
    readonly size: number,
    public entries: Float64Array,
  ) {
    this.spare = new Float64Array(entries.length);
  }

  /** exp(A·t), by a Taylor series over a short step and squaring. */
  static exponential(size: number, A: Float64Array, time: number): SquareMatrix {
    const norm = A.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    const halvings = Math.min(60, Math.max(0, Math.ceil(Math.log2(4 * norm * time))));
    const step = time / 2 ** halvings;
    const result = new SquareMatrix(size, A.slice());
    for (let order = 4; order > 0; order--) {
      if (order < 4) result.multiply(A);
      for (let i = 0; i < A.length; i++) result.entries[i] *= step / order;
      for (let i = 0; i < A.length; i += size + 1) result.entries[i]++;
    }
    for (let i = 0; i < halvings; i++) result.square();
    return result;
  }

  square(): void {
    this.multiply(this.entries);
    const { entries } = this;
    let total = 0;
    for (let i = 0; i < entries.length; i++) total += entries[i];
    const inverse = 1 / total;
    for (let i = 0; i < entries.length; i++) entries[i] *= inverse;
    this.logScale = 2 * this.logScale + Math.log(total);
  }

  /** log(start · M · e). */
  logTotalFrom(start: readonly number[]): number {
    const { size, entries } = this;
    let total = 0;
    for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) total += start[i] * entries[i * size + j];
    return Math.log(total) + this.logScale;
  }

  private multiply(right: Float64Array): void {
    const { size, entries: left, spare: product } = this;
    for (let row = 0; row < left.length; row += size) {
      for (let j = 0; j < size; j++) {
        let total = 0;
        for (let k = 0, at = j; k < size; k++, at += size) total += left[row + k] * right[at];
        product[row + j] = total;
      }
    }
    this.entries = product;
    this.spare = left;
  }
}

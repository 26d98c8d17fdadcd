import type { Rows } from './matrices.js';

/**
 * The coefficients of a matrix polynomial M0 + M1·z + …, in one flat array. The power of z usually counts frames.
 * A matrix is a series of one term, and a vector one of a single row or column.
 */
export class MatrixSeries {
  constructor(
    readonly length: number,
    readonly rows: number,
    readonly columns: number,
    readonly data: Float64Array = new Float64Array(length * rows * columns),
  ) {}

  static from(terms: readonly Rows[]): MatrixSeries {
    return new MatrixSeries(terms.length, terms[0].length, terms[0][0].length, Float64Array.from(terms.flat(2)));
  }

  static row(values: ArrayLike<number>): MatrixSeries {
    return new MatrixSeries(1, 1, values.length, Float64Array.from(values));
  }

  static column(values: ArrayLike<number>): MatrixSeries {
    return new MatrixSeries(1, values.length, 1, Float64Array.from(values));
  }

  static identity(size: number): MatrixSeries {
    const identity = new MatrixSeries(1, size, size);
    for (let i = 0; i < size; i++) identity.data[i * size + i] = 1;
    return identity;
  }

  /** The terms of one or more series of one shape, one after the other. */
  static concat(parts: readonly MatrixSeries[]): MatrixSeries {
    const length = parts.reduce((total, part) => total + part.length, 0);
    const whole = new MatrixSeries(length, parts[0].rows, parts[0].columns);
    let offset = 0;
    for (const { data } of parts) {
      whole.data.set(data, offset);
      offset += data.length;
    }
    return whole;
  }

  /** The number of entries in a term. */
  get area(): number {
    return this.rows * this.columns;
  }

  /** Terms `start` to `end` − 1. They share this series' memory. */
  slice(start: number, end = this.length): MatrixSeries {
    const data = this.data.subarray(start * this.area, end * this.area);
    return new MatrixSeries(data.length / this.area, this.rows, this.columns, data);
  }

  term(k: number): MatrixSeries {
    return this.slice(k, k + 1);
  }

  /** The first term. */
  toRows(): Rows {
    const { rows, columns, data } = this;
    return Array.from({ length: rows }, (_, i) => [...data.subarray(i * columns, (i + 1) * columns)]);
  }

  scaled(factor: number): MatrixSeries {
    return new MatrixSeries(this.length, this.rows, this.columns).add(this, factor);
  }

  /** Adds `weight · z^shift · other` in place. Terms beyond the last are added to the last. */
  add(other: MatrixSeries, weight = 1, shift = 0): this {
    const { area, data } = this;
    for (let k = 0; k < other.length; k++) {
      const target = Math.min(k + shift, this.length - 1) * area;
      for (let i = 0; i < area; i++) data[target + i] += weight * other.data[k * area + i];
    }
    return this;
  }

  /** This series and `weight` times another, as long as the longer. */
  plus(other: MatrixSeries, weight = 1): MatrixSeries {
    return this.resized(Math.max(this.length, other.length)).add(other, weight);
  }

  /** A copy with `length` terms, of which the last takes in all later ones. */
  resized(length: number): MatrixSeries {
    return new MatrixSeries(length, this.rows, this.columns).add(this);
  }

  /** The product. With `last`, that term takes in all later ones. */
  times(other: MatrixSeries, last = Infinity): MatrixSeries {
    const length = Math.min(this.length + other.length - 1, last + 1);
    const product = new MatrixSeries(length, this.rows, other.columns);
    const tails = other.tails();
    for (let k = 0; k < this.length; k++) {
      const room = Math.max(length - 1 - k, 0);
      for (let l = 0; l < Math.min(room, other.length); l++) product.addProduct(k + l, this, k, other, l);
      if (room < other.length) product.addProduct(length - 1, this, k, tails, room);
    }
    return product;
  }

  /** Adds `a[ka] · b[kb]` to term k in place. Taking four rows of b at a time makes it about twice as fast. */
  addProduct(k: number, a: MatrixSeries, ka: number, b: MatrixSeries, kb: number): void {
    const { rows, columns, data } = this;
    const inner = a.columns;
    const left = a.data;
    const right = b.data;
    for (let i = 0; i < rows; i++) {
      const target = (k * rows + i) * columns;
      const end = target + columns;
      let at = (ka * rows + i) * inner;
      let source = kb * inner * columns;
      let rest = inner;
      for (; rest >= 4; rest -= 4, at += 4, source += 4 * columns) {
        const f0 = left[at];
        const f1 = left[at + 1];
        const f2 = left[at + 2];
        const f3 = left[at + 3];
        if (f0 === 0 && f1 === 0 && f2 === 0 && f3 === 0) continue;
        for (let j = target, s = source; j < end; j++, s++) {
          data[j] +=
            f0 * right[s] + f1 * right[s + columns] + f2 * right[s + 2 * columns] + f3 * right[s + 3 * columns];
        }
      }
      for (; rest > 0; rest--, at++, source += columns) {
        const factor = left[at];
        if (factor !== 0) for (let j = target, s = source; j < end; j++, s++) data[j] += factor * right[s];
      }
    }
  }

  /** Term k is the sum of terms k and later. */
  tails(): MatrixSeries {
    const { area } = this;
    const data = this.data.slice();
    for (let i = data.length - area - 1; i >= 0; i--) data[i] += data[i + area];
    return new MatrixSeries(this.length, this.rows, this.columns, data);
  }

  /** Σ weight(k) · Mk. */
  total(weight: (k: number) => number = () => 1): MatrixSeries {
    const { area, data } = this;
    const total = new MatrixSeries(1, this.rows, this.columns);
    for (let k = 0; k < this.length; k++) {
      const factor = weight(k);
      for (let i = 0; i < area; i++) total.data[i] += factor * data[k * area + i];
    }
    return total;
  }

  /** Every term times a column of ones. */
  rowSums(): MatrixSeries {
    const sums = new MatrixSeries(this.length, this.rows, 1);
    for (let row = 0, i = 0; row < sums.data.length; row++) {
      for (let j = 0; j < this.columns; j++) sums.data[row] += this.data[i++];
    }
    return sums;
  }

  /** The largest row sum of each term. */
  norms(): Float64Array {
    const sums = this.rowSums().data;
    const norms = new Float64Array(this.length);
    for (let row = 0; row < sums.length; row++) {
      const k = Math.floor(row / this.rows);
      norms[k] = Math.max(norms[k], sums[row]);
    }
    return norms;
  }

  /** Scales the rows in place so that the sum of the terms is stochastic. Repeated squaring would double any excess. */
  normalize(): this {
    const sums = this.total().rowSums().data;
    for (let i = 0; i < this.data.length; i++) this.data[i] /= sums[Math.floor(i / this.columns) % this.rows];
    return this;
  }

  /** The Kronecker product, with terms that multiply as those of polynomials do. */
  kronecker(other: MatrixSeries): MatrixSeries {
    const product = new MatrixSeries(
      this.length + other.length - 1,
      this.rows * other.rows,
      this.columns * other.columns,
    );
    this.data.forEach((factor, at) => {
      if (factor === 0) return;
      const [k, i, j] = [Math.floor(at / this.area), Math.floor(at / this.columns) % this.rows, at % this.columns];
      for (let l = 0, next = 0; l < other.length; l++) {
        for (let row = 0; row < other.rows; row++) {
          const target = (k + l) * product.area + (i * other.rows + row) * product.columns + j * other.columns;
          for (let column = 0; column < other.columns; column++)
            product.data[target + column] += factor * other.data[next++];
        }
      }
    });
    return product;
  }

  /** The same numbers, in the same memory, as terms with this many columns. */
  reshaped(columns: number): MatrixSeries {
    return new MatrixSeries(this.length, this.area / columns, columns, this.data);
  }
}

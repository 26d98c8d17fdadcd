export class Complex {
  constructor(
    readonly re: number,
    readonly im = 0,
  ) {}

  plus(other: Complex): Complex {
    return new Complex(this.re + other.re, this.im + other.im);
  }

  minus(other: Complex): Complex {
    return new Complex(this.re - other.re, this.im - other.im);
  }

  scaled(factor: number): Complex {
    return new Complex(this.re * factor, this.im * factor);
  }

  times({ re, im }: Complex): Complex {
    return new Complex(this.re * re - this.im * im, this.re * im + this.im * re);
  }

  over(divisor: Complex): Complex {
    const size = divisor.abs();
    return this.times(new Complex(divisor.re / size, -divisor.im / size)).scaled(1 / size);
  }

  abs(): number {
    return Math.hypot(this.re, this.im);
  }

  /** exp(z) − 1, without cancellation near zero. */
  expm1(): Complex {
    const { re, im } = this;
    return new Complex(Math.expm1(re) * Math.cos(im) - 2 * Math.sin(im / 2) ** 2, Math.exp(re) * Math.sin(im));
  }
}

export const ZERO = new Complex(0);
export const ONE = new Complex(1);

/** Σ coefficients[first + k·stride]·z^k, by Horner's rule. */
export function polynomialAt(z: Complex, coefficients: ArrayLike<number>, first = 0, stride = 1): Complex {
  let [re, im] = [0, 0];
  for (let i = coefficients.length - stride + first; i >= 0; i -= stride) {
    const next = re * z.re - im * z.im + coefficients[i];
    im = re * z.im + im * z.re;
    re = next;
  }
  return new Complex(re, im);
}

export function weightedSum(values: readonly Complex[], weights: ArrayLike<number>): Complex {
  return values.reduce((total, value, i) => total.plus(value.scaled(weights[i])), ZERO);
}

/** Solves A·x = b by Gaussian elimination with partial pivoting. */
export function solveComplex(A: readonly Complex[][], b: readonly Complex[]): Complex[] {
  const size = b.length;
  // Each row holds its real and imaginary parts in turn, and ends with its entry of b.
  const rows = A.map((entries, i) => {
    const row = new Float64Array(2 * size + 2);
    for (let j = 0; j <= size; j++) ({ re: row[2 * j], im: row[2 * j + 1] } = entries[j] ?? b[i]);
    return row;
  });
  const entry = (i: number, j: number): Complex => new Complex(rows[i][2 * j], rows[i][2 * j + 1]);
  const magnitude = (i: number, j: number): number => Math.abs(rows[i][2 * j]) + Math.abs(rows[i][2 * j + 1]);
  for (let n = 0; n < size; n++) {
    for (let i = n + 1; i < size; i++) if (magnitude(i, n) > magnitude(n, n)) [rows[n], rows[i]] = [rows[i], rows[n]];
    const pivot = rows[n];
    for (let i = n + 1; i < size; i++) {
      if (magnitude(i, n) === 0) continue;
      const { re, im } = entry(i, n).over(entry(n, n));
      for (let row = rows[i], j = 2 * n + 2; j < row.length; j += 2) {
        row[j] -= re * pivot[j] - im * pivot[j + 1];
        row[j + 1] -= re * pivot[j + 1] + im * pivot[j];
      }
    }
  }
  const x = new Array<Complex>(size);
  for (let i = size - 1; i >= 0; i--) {
    let rest = entry(i, size);
    for (let j = i + 1; j < size; j++) if (magnitude(i, j) > 0) rest = rest.minus(entry(i, j).times(x[j]));
    x[i] = rest.over(entry(i, i));
  }
  return x;
}

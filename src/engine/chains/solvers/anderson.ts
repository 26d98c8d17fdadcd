import { Matrix, solve } from 'ml-matrix';
import { dot } from '../../numerics/matrices.js';

const RIDGE = 1e-10;

/** Anderson's acceleration of x ← g(x): the combination of the latest images whose residuals cancel best. */
export class AndersonMixer {
  private images: Float64Array[] = [];
  private residuals: Float64Array[] = [];
  /** The inner products of the residuals; row i holds those with residuals 0 … i. */
  private products: number[][] = [];

  constructor(private readonly depth: number) {}

  /** Takes g(x) and the residual g(x) − x, scaled as the caller sees fit, and returns the next x. */
  mix(image: Float64Array, residual: Float64Array): Float64Array {
    if (this.images.length === this.depth) {
      this.images.shift();
      this.residuals.shift();
      this.products = this.products.slice(1).map((row) => row.slice(1));
    }
    this.images.push(image);
    this.residuals.push(residual);
    this.products.push(this.residuals.map((other) => dot(other, residual)));

    const mixed = new Float64Array(image.length);
    this.weights().forEach((weight, k) => {
      const earlier = this.images[k];
      for (let i = 0; i < mixed.length; i++) mixed[i] += weight * earlier[i];
    });
    return mixed;
  }

  /** Minimizes the norm of the combined residual over weights that sum to 1. */
  private weights(): number[] {
    const { products } = this;
    const norms = products.map((row, i) => Math.sqrt(row[i]));
    const cosines = norms.map((a, i) =>
      norms.map((b, j) => (i === j ? 1 + RIDGE : products[Math.max(i, j)][Math.min(i, j)] / (a * b))),
    );
    const scaled = solve(new Matrix(cosines), Matrix.columnVector(norms.map((norm) => 1 / norm)));
    const weights = Matrix.columnVector(norms.map((norm, i) => scaled.get(i, 0) / norm));
    return weights.div(weights.sum()).to1DArray();
  }
}

// Every matrix that a likelihood needs, exp(D0·t)·Dk or the matrix of k arrivals in an interval, is a sum of products
// of non-negative matrices. Running those products backwards gives the E-step, and nothing cancels either way.

/** The first rung is I + D0·δ, with δ this many halvings below every time scale. It errs by one part in 2³⁰. */
export const HALVINGS = 30;
const RESCALE_BELOW = 1e-30;

/**
 * Which products to form, whatever the phases. Nodes are numbered: first the arrival matrices, each times
 * `arrivalScale`; then a ladder of `rungs` matrices exp(D0·δ·2ʳ); then the sums of products.
 */
export class ProductPlan {
  /** For each node after the ladder, its operands in pairs. */
  readonly sums: number[][] = [];

  constructor(
    readonly arrivals: number,
    readonly delta: number,
    readonly rungs: number,
    readonly arrivalScale = 1,
  ) {}

  get nodes(): number {
    return this.arrivals + this.rungs + this.sums.length;
  }

  rung(index: number): number {
    return this.arrivals + index;
  }

  /** A new node, A·B + C·D + … for the operands A, B, C, D, … */
  add(operands: number[]): number {
    this.sums.push(operands);
    return this.nodes - 1;
  }
}

/** The matrices of a plan, and the derivatives of a log-likelihood by them. Each is m × m, row by row. */
export class Products {
  /** A node's matrix is its values times exp(logScale), so that a long silence does not underflow. */
  readonly values: Float64Array;
  readonly logScales: Float64Array;
  readonly derivatives: Float64Array;
  private readonly size: number;
  private readonly operands: number[][];

  constructor(
    private readonly plan: ProductPlan,
    private readonly m: number,
  ) {
    this.size = m * m;
    this.values = new Float64Array(plan.nodes * this.size);
    this.derivatives = new Float64Array(this.values.length);
    this.logScales = new Float64Array(plan.nodes);
    const squares = Array.from({ length: plan.rungs - 1 }, (_, rung) => [plan.rung(rung), plan.rung(rung)]);
    this.operands = [...Array.from({ length: plan.rung(1) }, () => []), ...squares, ...plan.sums];
  }

  /** `D` holds D0 and then the arrival matrices. */
  evaluate(D: Float64Array): void {
    const { plan, values, size, m } = this;
    const first = plan.rung(0) * size;
    values.fill(0);
    for (let i = 0; i < first; i++) values[i] = D[size + i] * plan.arrivalScale;
    for (let i = 0; i < size; i++) values[first + i] = D[i] * plan.delta;
    const belowOne = Float64Array.from({ length: m }, (_, i) => values[first + i * (m + 1)]++);
    for (let node = plan.rung(1); node < plan.nodes; node++) {
      this.form(node);
      if (node < plan.rung(plan.rungs) && this.logScales[node] === 0) this.refineDiagonal(node, belowOne);
    }
  }

  /** Carries `derivatives` back through the products, and returns the derivatives by the entries of D. */
  differentiate(): Float64Array {
    const { plan, derivatives, size } = this;
    for (let node = plan.nodes - 1; node > plan.rung(0); node--) {
      const operands = this.operands[node];
      for (let term = 0; term < operands.length; term += 2) this.pullBack(node, operands[term], operands[term + 1]);
    }
    const first = plan.rung(0) * size;
    const result = new Float64Array(first + size);
    for (let i = 0; i < size; i++) result[i] = derivatives[first + i] * plan.delta;
    for (let i = 0; i < first; i++) result[size + i] = derivatives[i] * plan.arrivalScale;
    return result;
  }

  private form(node: number): void {
    const { values, logScales, size } = this;
    const operands = this.operands[node];
    let logScale = -Infinity;
    for (let term = 0; term < operands.length; term += 2) {
      logScale = Math.max(logScale, logScales[operands[term]] + logScales[operands[term + 1]]);
    }
    logScales[node] = logScale;
    for (let term = 0; term < operands.length; term += 2) this.addProduct(node, operands[term], operands[term + 1]);
    let total = 0;
    for (let i = node * size; i < (node + 1) * size; i++) total += values[i];
    if (total === 0 || (total > RESCALE_BELOW && total < 1 / RESCALE_BELOW)) return;
    for (let i = node * size; i < (node + 1) * size; i++) values[i] /= total;
    logScales[node] += Math.log(total);
  }

  /** Squaring doubles the rounding error of an entry near 1, so its distance from 1 is squared in its place. */
  private refineDiagonal(node: number, belowOne: Float64Array): void {
    const { values, size, m } = this;
    const root = (node - 1) * size;
    for (let i = 0; i < m; i++) {
      let next = belowOne[i] * (2 + belowOne[i]);
      for (let k = 0; k < m; k++) if (k !== i) next += values[root + i * m + k] * values[root + k * m + i];
      belowOne[i] = next;
      if (next > -0.5) values[node * size + i * (m + 1)] = 1 + next;
    }
  }

  private weight(node: number, left: number, right: number): number {
    const exponent = this.logScales[left] + this.logScales[right] - this.logScales[node];
    return exponent === 0 ? 1 : Math.exp(exponent);
  }

  private addProduct(node: number, left: number, right: number): void {
    const { values, size, m } = this;
    const weight = this.weight(node, left, right);
    for (let row = 0; row < size; row += m) {
      const a = left * size + row;
      for (let j = 0; j < m; j++) {
        let entry = 0;
        for (let k = 0, b = right * size + j; k < m; k++, b += m) entry += values[a + k] * values[b];
        values[node * size + row + j] += weight * entry;
      }
    }
  }

  private pullBack(node: number, left: number, right: number): void {
    const { values, derivatives, size, m } = this;
    const weight = this.weight(node, left, right);
    for (let row = 0; row < size; row += m) {
      const c = node * size + row;
      for (let k = 0; k < m; k++) {
        const a = left * size + row + k;
        const b = right * size + k * m;
        const factor = weight * values[a];
        let entry = 0;
        for (let j = 0; j < m; j++) {
          const derivative = derivatives[c + j];
          entry += derivative * values[b + j];
          derivatives[b + j] += factor * derivative;
        }
        derivatives[a] += weight * entry;
      }
    }
  }
}

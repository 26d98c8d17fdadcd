import type { RefinedCell } from './cell.js';

/** The slot boundaries between two busy periods. Each `update` overwrites them. */
export class Boundaries {
  /** By contender. */
  private readonly firsts: Int32Array;
  /** How often each is reached. The last stands for all later ones too. */
  private readonly visits: Float64Array;
  /** Nobody sends at a boundary with probability exp(−intensity). */
  private readonly intensities: Float64Array;

  constructor({ contenders }: RefinedCell) {
    this.firsts = Int32Array.from(contenders.map(({ firstBoundary }) => firstBoundary));
    this.visits = new Float64Array(1 + Math.max(1, ...this.firsts));
    this.intensities = new Float64Array(this.visits.length);
  }

  /** `byContender` has each one's intensity, all its stations together, at the boundaries from its first on. */
  update(byContender: Float64Array): this {
    const { firsts, visits, intensities } = this;
    const last = visits.length - 1;
    let reached = 1;
    let intensity = 0;
    for (let boundary = 0; boundary <= last; boundary++) {
      // The floor keeps a starved category's few boundaries from vanishing altogether.
      if (intensity > 0) reached = Math.max(reached * Math.exp(-intensity), 1e-30);
      for (let i = 0; i < firsts.length; i++) if (firsts[i] === boundary) intensity += byContender[i];
      visits[boundary] = reached;
      intensities[boundary] = intensity;
    }
    visits[last] /= -Math.expm1(-intensity);
    return this;
  }

  visitsFrom(first: number): number {
    const { visits } = this;
    let total = 0;
    for (let boundary = first; boundary < visits.length; boundary++) total += visits[boundary];
    return total;
  }

  /** The chance that another sends at a boundary from `first` on, when `scale` × (the intensity − `own`) is theirs. */
  collisionFrom(first: number, own = 0, scale = 1): number {
    const { visits, intensities } = this;
    let collided = 0;
    for (let boundary = first; boundary < visits.length; boundary++)
      collided -= visits[boundary] * Math.expm1(-scale * Math.max(0, intensities[boundary] - own));
    return collided / this.visitsFrom(first);
  }
}

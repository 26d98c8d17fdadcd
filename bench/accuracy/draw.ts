import type { Random } from '../../src/engine/numerics/random.js';

/** The choices that make a random cell. */
export class Draw {
  constructor(protected readonly random: Random) {}

  within(low: number, high: number): number {
    return low + (high - low) * this.random.uniform();
  }

  /** Uniform on a log scale. */
  between(low: number, high: number): number {
    return low * (high / low) ** this.random.uniform();
  }

  oneOf<Choice>(choices: readonly Choice[]): Choice {
    return choices[this.random.below(choices.length)];
  }
}

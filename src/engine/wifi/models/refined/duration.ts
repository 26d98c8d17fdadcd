/** A random time, by its first two moments. */
export interface Duration {
  mean: number;
  variance: number;
}

/** One outcome of a mixture. */
export interface Branch extends Duration {
  probability: number;
}

export function fixed(mean: number): Duration {
  return { mean, variance: 0 };
}

/** Independent times, one after another. */
export function inSequence(first: Duration, second: Duration): Duration {
  return { mean: first.mean + second.mean, variance: first.variance + second.variance };
}

/** The sum of a random number of independent times. */
export function repeated(times: Duration, each: Duration): Duration {
  return { mean: times.mean * each.mean, variance: times.mean * each.variance + times.variance * each.mean ** 2 };
}

export function branch(probability: number, { mean, variance }: Duration): Branch {
  return { probability, mean, variance };
}

/** The time given that one of these branches is taken, and the probability of that. */
export function merged(branches: readonly Branch[]): Branch {
  let probability = 0;
  let first = 0;
  let spread = 0;
  for (const part of branches) {
    probability += part.probability;
    first += part.probability * part.mean;
  }
  if (probability === 0) return branch(0, fixed(0));
  const mean = first / probability;
  for (const part of branches) spread += part.probability * (part.variance + (part.mean - mean) ** 2);
  return { probability, mean, variance: spread / probability };
}

/** What is left of a time when seen at a random instant, with the third moment of a gamma distribution. */
export function residual({ mean, variance }: Duration): Duration {
  const scv = variance / mean ** 2;
  const left = (mean * (1 + scv)) / 2;
  return { mean: left, variance: (mean ** 2 * (1 + scv) * (1 + 2 * scv)) / 3 - left ** 2 };
}

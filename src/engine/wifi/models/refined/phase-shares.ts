import type { Nodes } from '../../../numerics/gauss-nodes.js';

/** Independent copies of a source, by the rate and the probability of each phase. */
export interface Sources {
  copies: number;
  rates: number[];
  probabilities: number[];
}

const FITTINGS = 8;
const MOST_NEWTON_STEPS = 60;
/** The most that one step may change the log odds of two phases. */
const LONGEST_STEP = 4;

/**
 * `[node][kind][phase]`: the shares of the phases when the summed rate is at each node. They are the closest to the
 * stationary ones, in relative entropy, that give each node its rate and each phase its probability over all nodes.
 * Iterative proportional fitting finds them: an exponential tilt for each node, and a factor for each phase.
 */
export function phaseSharesAt(kinds: readonly Sources[], { values, weights }: Nodes): number[][][] {
  const shares = values.map(() => kinds.map(({ probabilities }) => probabilities.slice()));
  const fittings = kinds.some(({ rates }) => rates.length > 2) || kinds.length > 1 ? FITTINGS : 0;
  for (let fitting = 0; ; fitting++) {
    values.forEach((rate, node) => tiltTo(kinds, shares[node], rate));
    if (fitting === fittings) return shares;
    kinds.forEach(({ probabilities }, kind) =>
      probabilities.forEach((probability, phase) => {
        let found = 0;
        for (let node = 0; node < values.length; node++) found += weights[node] * shares[node][kind][phase];
        if (found > 0) for (const each of shares) each[kind][phase] *= probability / found;
      }),
    );
  }
}

/** Newton's method on the tilt, in place. A rate at the end of the range is only approached. */
function tiltTo(kinds: readonly Sources[], shares: number[][], wanted: number): void {
  const range = Math.max(...kinds.map(({ rates }) => Math.max(...rates) - Math.min(...rates)));
  let longest = LONGEST_STEP / range;
  let tilt = 0;
  for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
    let missing = wanted;
    let variance = 0;
    for (let kind = 0; kind < kinds.length; kind++) {
      const { rates, copies } = kinds[kind];
      const own = shares[kind];
      let total = 0;
      let mean = 0;
      for (let j = 0; j < own.length; j++) total += own[j] *= Math.exp(tilt * (rates[j] - rates[0]));
      for (let j = 0; j < own.length; j++) mean += (own[j] /= total) * rates[j];
      for (let j = 0; j < own.length; j++) variance += copies * own[j] * (rates[j] - mean) ** 2;
      missing -= copies * mean;
    }
    if (Math.abs(missing) < 1e-9 * range) return;
    // The bound shrinks after a step too far, and grows while phases of near rates are being told apart.
    longest = missing * tilt < 0 ? Math.abs(tilt) / 2 : Math.min(1.5 * longest, 100 / range);
    tilt = Math.sign(missing) * Math.min(longest, Math.abs(missing) / variance);
  }
}

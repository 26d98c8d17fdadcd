import type { Measurement, RunSettings } from '../../measurement.js';
import { ModelError } from '../../model-error.js';
import { drawIndex } from '../../numerics/discrete-draws.js';
import { logAdd } from '../../numerics/log-space.js';
import { sum } from '../../numerics/matrices.js';
import { Random } from '../../numerics/random.js';
import { afterWarmup, measured } from './results.js';

/** Saturated links on a conflict graph: Mo, section 3.5. */
export interface Csma {
  /** A link that senses no conflict starts at `rate`, and then sends for a mean time of `transmit`. */
  links: { name: string; rate: number; transmit: number }[];
  /** Sets of links, by index, of which only one can send at a time. */
  conflicts: number[][];
}

const MAX_PATTERNS = 500_000;

function neighboursOf({ links, conflicts }: Csma): number[][] {
  const neighbours = links.map(() => new Set<number>());
  for (const clique of conflicts) for (const link of clique) for (const other of clique) neighbours[link].add(other);
  return neighbours.map((set, link) => [...set].filter((other) => other !== link));
}

function describe({ links }: Csma, shares: ArrayLike<number>): Measurement[] {
  const values = Array.from(shares);
  const total = sum(values);
  const fairness = total ** 2 / (links.length * sum(values.map((share) => share ** 2)));
  return [
    ...links.flatMap(({ name }, link) => measured({ share: values[link] }, undefined, name)),
    ...measured({ share: total, fairness }, 'No link ever sends.'),
  ];
}

/** For each pattern of links still to come that the links so far block, the logarithm of its total weight. */
type Patterns = Map<bigint, number>;

/**
 * A set of links without conflicts has a weight of Π rate × transmit. The sets are summed link by link, forwards and
 * then backwards, keeping only which later links are blocked. So a long row or a strip of links costs little.
 */
export function solveCsma(system: Csma): Measurement[] {
  const neighbours = neighboursOf(system);
  const order = breadthFirstOrder(neighbours);
  const positions = new Int32Array(order.length);
  order.forEach((link, position) => (positions[link] = position));
  const steps = order.map((link, position) => ({
    link,
    logWeight: Math.log(system.links[link].rate * system.links[link].transmit),
    // Bit k stands for the link k places on.
    blocks: neighbours[link].reduce((bits, other) => bits | (1n << BigInt(positions[other] - position)), 0n),
  }));

  const before: Patterns[] = [new Map([[0n, 0]])];
  let patterns = 0;
  steps.forEach(({ logWeight, blocks }, position) => {
    const next: Patterns = new Map();
    const add = (pattern: bigint, log: number): unknown =>
      next.set(pattern, logAdd(next.get(pattern) ?? -Infinity, log));
    for (const [pattern, log] of before[position]) {
      add(pattern >> 1n, log);
      if ((pattern & 1n) === 0n) add((pattern | blocks) >> 1n, log + logWeight);
    }
    before.push(next);
    if ((patterns += next.size) > MAX_PATTERNS) {
      throw new ModelError('The conflict graph is too large and tangled to solve exactly. Simulate it.');
    }
  });

  const logTotal = before[steps.length].get(0n) ?? 0;
  const shares = new Float64Array(steps.length);
  let after: Patterns = new Map([[0n, 0]]);
  for (let position = steps.length - 1; position >= 0; position--) {
    const { link, logWeight, blocks } = steps[position];
    const earlier: Patterns = new Map();
    for (const [pattern, log] of before[position]) {
      const sending = pattern & 1n ? -Infinity : logWeight + (after.get((pattern | blocks) >> 1n) ?? -Infinity);
      shares[link] += Math.exp(log + sending - logTotal);
      earlier.set(pattern, logAdd(after.get(pattern >> 1n) ?? -Infinity, sending));
    }
    after = earlier;
  }
  return describe(system, shares);
}

/** Keeps neighbours close together, starting at the edge of the graph. */
function breadthFirstOrder(neighbours: number[][]): number[] {
  const order = new Set<number>();
  for (const start of [...neighbours.keys()].sort((a, b) => neighbours[a].length - neighbours[b].length)) {
    if (order.has(start)) continue;
    const component = new Set([start]);
    for (const link of component) for (const other of neighbours[link]) component.add(other);
    for (const link of component) order.add(link);
  }
  return [...order];
}

export function simulateCsma(system: Csma, settings: RunSettings): Measurement[] {
  const { links } = system;
  const neighbours = neighboursOf(system);
  const random = new Random(settings.seed, settings.run);
  const sending = new Uint8Array(links.length);
  const blockers = new Int32Array(links.length);
  const rates = Float64Array.from(links, ({ rate }) => rate);
  const shares = afterWarmup(settings, (span) => {
    const busy = new Float64Array(links.length);
    for (let left = span; left > 0;) {
      const total = sum(rates);
      const stay = random.exponential() / total;
      for (let link = 0; link < links.length; link++) busy[link] += sending[link] * Math.min(stay, left);
      if ((left -= stay) <= 0) break;
      const link = drawIndex(random, rates, total);
      sending[link] ^= 1;
      rates[link] = sending[link] ? 1 / links[link].transmit : links[link].rate;
      for (const other of neighbours[link]) {
        blockers[other] += sending[link] ? 1 : -1;
        rates[other] = blockers[other] > 0 ? 0 : links[other].rate;
      }
    }
    return busy.map((time) => time / span);
  });
  return describe(system, shares);
}

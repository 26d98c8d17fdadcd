import { binomialProbabilities } from '../numerics/binomial.js';
import { balanced, phaseProbabilities, type Bmap } from './bmap.js';

/** Phases rarer than this are left out, so that the ratio of any two probabilities is a finite number. */
const RAREST = 1e-200;

/** `count` independent copies of one source. */
export interface Copies {
  D: Bmap;
  count: number;
}

/** All the sources as one stream. Identical sources are lumped, so 50 on/off sources make 51 phases and not 2⁵⁰. */
export function superposition(parts: readonly Copies[]): Bmap {
  return merged(parts)
    .map(lumped)
    .reduce(kroneckerSum, [[[0]]]);
}

/** The most phases that the superposition has, without building it. It may be Infinity. */
export function superposedPhases(parts: readonly Copies[]): number {
  return merged(parts).reduce((phases, { D, count }) => {
    let ways = 1;
    for (let i = 1; i < D[0].length; i++) ways = (ways * (count + i)) / i;
    return phases * Math.round(ways);
  }, 1);
}

function merged(parts: readonly Copies[]): Copies[] {
  const byMatrices = new Map<string, Copies>();
  for (const { D, count } of parts) {
    const key = JSON.stringify(D);
    byMatrices.set(key, { D, count: count + (byMatrices.get(key)?.count ?? 0) });
  }
  return [...byMatrices.values()];
}

function kroneckerSum(a: Bmap, b: Bmap): Bmap {
  const inner = b[0].length;
  const sum = zeros(Math.max(a.length, b.length), a[0].length * inner);
  forEachMove(a, (k, from, to, rate) => {
    for (let j = 0; j < inner; j++) sum[k][from * inner + j][to * inner + j] += rate;
  });
  forEachMove(b, (k, from, to, rate) => {
    for (let i = 0; i < a[0].length; i++) sum[k][i * inner + from][i * inner + to] += rate;
  });
  return balanced(sum);
}

/** A phase says how many of the copies are in each of the source's phases. */
function lumped({ D, count }: Copies): Bmap {
  const shares = D[0].length === 2 ? binomialProbabilities(count, phaseProbabilities(D)[1]) : undefined;
  const states = occupancies(count, D[0].length).filter((_, index) => !shares || shares[index] > RAREST);
  const indexOf = new Map(states.map((state, index) => [state.join(), index]));
  const result = zeros(D.length, states.length);
  forEachMove(D, (k, from, to, rate) => {
    states.forEach((state, index) => {
      if (state[from] === 0) return;
      const next = indexOf.get(state.map((copies, phase) => copies - +(phase === from) + +(phase === to)).join());
      if (next !== undefined) result[k][index][next] += state[from] * rate;
    });
  });
  return result;
}

/** Every way to put `count` copies in `phases` phases, starting with all in the first. */
function occupancies(count: number, phases: number): number[][] {
  if (phases === 1) return [[count]];
  return Array.from({ length: count + 1 }, (_, rest) =>
    occupancies(rest, phases - 1).map((others) => [count - rest, ...others]),
  ).flat();
}

function forEachMove(D: Bmap, visit: (frames: number, from: number, to: number, rate: number) => void): void {
  D.forEach((Dk, k) => Dk.forEach((row, from) => row.forEach((rate, to) => rate > 0 && visit(k, from, to, rate))));
}

function zeros(matrices: number, phases: number): Bmap {
  return Array.from({ length: matrices }, () =>
    Array.from({ length: phases }, () => new Array<number>(phases).fill(0)),
  );
}

import { Complex, ONE, polynomialAt, solveComplex, weightedSum, ZERO } from '../numerics/complex.js';
import { tailFromTransform, type Estimate } from '../numerics/laplace-inversion.js';
import { dot, sum } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { passage, type Truncation } from '../numerics/uniformization.js';
import { serviceDecay } from './decay.js';
import { ranksInBatch, type Occupancy } from './occupancy.js';
import type { DiscreteService, PhaseTypeService, Service } from './queue.js';

/** A delay within this share of a time equals it: three services of 0.1 s do not exceed 0.3 s. */
export const SAME_TIME = 1e-9;

/** The most sums of service times that are listed one by one. */
const MOST_ATOMS = 100_000;

/** The most whole services in a delay of `time`, when each takes `service`. */
export function servicesWithin(time: number, service: number): number {
  return Math.floor((time / service) * (1 + SAME_TIME));
}

/**
 * The frames a second whose delay exceeds a time, of those that arrive behind fewer than `top` others, when every
 * service takes `service` seconds. A frame that arrives behind n others, u seconds into a service, is delayed by
 * (n + 1)·service − u, so for all but one n the outcome is certain.
 */
export function lateFrames(
  D: MatrixSeries,
  service: number,
  truncation: Truncation,
): (queue: Occupancy, time: number) => number {
  const countTails = new Map<string, MatrixSeries>();
  const ranks = ranksInBatch(D);
  return ({ idle, weights, arrivals, top }, time) => {
    const ahead = servicesWithin(time, service);
    if (ahead >= top) return 0;
    const elapsed = Math.min((ahead + 1) * service - time, service);
    const key = elapsed.toPrecision(11);
    const counts = countTails.get(key) ?? passage(D, elapsed, 0, truncation).end.rowSums().tails();
    countTails.set(key, counts);
    let rate = sum(arrivals.subarray(ahead + 1, top));
    if (ahead < ranks.length) rate += dot(idle.data, ranks.term(ahead).data);
    for (let k = 1; k <= Math.min(ahead, counts.length - 1); k++)
      rate += dot(weights.term(ahead - k).data, counts.term(k).data);
    return rate;
  };
}

/** In a finite buffer, a delay is the rest of a service from some stage, and then whole services. */
export function finiteDelayTail(
  D: MatrixSeries,
  service: PhaseTypeService,
  { idle, weights, arrivals, top }: Occupancy,
  stages: MatrixSeries,
): (time: number) => Estimate {
  const count = service.exits.length;
  const ranks = ranksInBatch(D).scaled(1 / sum(arrivals.subarray(0, top)));
  const alone = idle.times(ranks).slice(0, top);
  const behind = weights
    .times(stages, top - 1)
    .times(MatrixSeries.identity(count).kronecker(ranks), top - 1)
    .slice(0, top - 1);
  const restOfService = stageSolver(service, service.exits);
  const transform = (s: Complex): Complex => {
    const rest = restOfService(s);
    const h = weightedSum(rest, service.initial);
    const others = rest.reduce(
      (total, first, stage) => total.plus(first.times(polynomialAt(h, behind.data, stage, count))),
      polynomialAt(h, alone.data),
    );
    return others.times(h);
  };
  const decay = serviceDecay(service);
  return (time) => tailFromTransform(transform, 1, decay, time);
}

/** From the transform of the work in the system, V(s) = s·y0·(sI + D(h(s)))⁻¹, where y0 is `idle`. */
export function unlimitedDelayTail(
  D: MatrixSeries,
  service: Service,
  idle: MatrixSeries,
  frameRate: number,
  decay: number,
): (time: number) => Estimate {
  const ranks = ranksInBatch(D);
  const alone = idle.times(ranks).scaled(1 / frameRate).data;
  // Frames that find the server idle have a discrete delay. Its steps would spoil the inversion, so they are set aside.
  const atoms = service.kind === 'discrete' ? sumsOfServices(service, alone.length) : [];
  const setAside = alone.subarray(0, atoms.length);
  const shortfallAt = transformShortfall(service);
  const transform = (s: Complex): Complex => {
    const shortfall = shortfallAt(s);
    const h = ONE.minus(shortfall);
    const ahead = Array.from(idle.data, (_, i) => polynomialAt(h, ranks.data, i, D.rows));
    const rowSums = ahead.map((frames) => s.minus(shortfall.times(frames)));
    const wait = weightedSum(solveWithRowSums(D, h, rowSums, ahead), idle.data)
      .times(s)
      .scaled(1 / frameRate);
    return wait.minus(polynomialAt(h, setAside)).times(h);
  };
  return (time) => {
    const { value, error } = tailFromTransform(transform, 1 - sum(setAside), decay, time);
    const late = atoms.map((sums) =>
      sum([...sums].map(([delay, share]) => (delay > time * (1 + SAME_TIME) ? share : 0))),
    );
    return { value: value + dot(setAside, late), error };
  };
}

/**
 * Solves M·x = b, where M has the off-diagonal entries of D(h) and the given row sums. Those sums are small where the
 * tail is long, so they take the place of the first column instead of being left to cancellation.
 */
function solveWithRowSums(D: MatrixSeries, h: Complex, rowSums: Complex[], b: Complex[]): Complex[] {
  const M = rowSums.map((rowSum, i) => {
    const row = rowSums.map((_, j) => (i === j ? ZERO : polynomialAt(h, D.data, i * D.rows + j, D.area)));
    row[i] = row.reduce((rest, entry) => rest.minus(entry), rowSum);
    return row.with(0, rowSum);
  });
  const [common, ...offsets] = solveComplex(M, b);
  return [common, ...offsets.map((offset) => offset.plus(common))];
}

/** 1 − E[exp(−s·service)], without cancellation near zero. */
function transformShortfall(service: Service): (s: Complex) => Complex {
  if (service.kind === 'discrete') {
    return (s) =>
      weightedSum(
        service.times.map((time) => s.scaled(-time).expm1()),
        service.probabilities,
      ).scaled(-1);
  }
  const solve = stageSolver(
    service,
    service.exits.map(() => 1),
  );
  return (s) => weightedSum(solve(s), service.initial).times(s);
}

/** (sI − T)⁻¹·column. Stages that only lead onward, as Erlang's do, need no elimination. */
function stageSolver({ rates, exits }: PhaseTypeService, column: number[]): (s: Complex) => Complex[] {
  const b = column.map((value) => new Complex(value));
  const leaving = rates.map((row, i) => new Complex(sum(row) + exits[i]));
  const targets = rates.map((row) => [...row.keys()].filter((to) => row[to] > 0));
  if (targets.some(([first], from) => first < from)) {
    const M = rates.map((row) => row.map((rate) => new Complex(-rate)));
    return (s) =>
      solveComplex(
        M.map((row, i) => row.with(i, s.plus(leaving[i]))),
        b,
      );
  }
  return (s) => {
    const x = [...b];
    for (let i = x.length - 1; i >= 0; i--) {
      x[i] = targets[i].reduce((total, to) => total.plus(x[to].scaled(rates[i][to])), b[i]).over(s.plus(leaving[i]));
    }
    return x;
  };
}

/** The distributions of the sums of 1, 2, … services: up to `most`, or until they have too many values to list. */
function sumsOfServices({ times, probabilities }: DiscreteService, most: number): Map<number, number>[] {
  const sums: Map<number, number>[] = [];
  for (let last = new Map([[0, 1]]); sums.length < most && last.size * times.length <= MOST_ATOMS; sums.push(last)) {
    const next = new Map<number, number>();
    for (const [total, share] of last) {
      times.forEach((time, i) => {
        const key = Number((total + time).toPrecision(13));
        next.set(key, (next.get(key) ?? 0) + share * probabilities[i]);
      });
    }
    last = next;
  }
  return sums;
}

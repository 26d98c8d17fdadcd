import { Matrix, solve } from 'ml-matrix';
import { gaussNodesOfCopies, gaussNodesOfSum } from '../../../numerics/gauss-nodes.js';
import { dot, scaleRows, sum, sumOfRows, type Rows } from '../../../numerics/matrices.js';
import { relaxingChain } from '../../../numerics/relaxing-chain.js';
import { phaseSharesAt } from './phase-shares.js';
import { ratio } from './ratio.js';
import { frameRateByPhase, phaseProbabilities, type Bmap } from '../../../traffic/bmap.js';

/** Independent copies of one source. */
export interface Population {
  D: Bmap;
  copies: number;
  /** What one of its frames counts for in the total rate. */
  weight: number;
}

/** The summed frame rate of some populations, lumped into one small chain. */
export interface LoadLevels {
  /** Off the diagonal, the rates between levels. */
  switching: Rows;
  probabilities: number[];
  /** What the levels add to the variance of the count in a second, in the long run. */
  variance: number;
  /** `phaseShares[level][population][phase]`: the share of the copies in that phase. */
  phaseShares: number[][][];
  /** For each population, the part of one copy's count variance a second that the levels do not carry. */
  residualVariance: number[];
  /** The same levels, with the time scales that matter to a queue that forgets its past at the rate `decay`. */
  forQueue(decay: number): LoadLevels;
}

/** How the weighted frame rate of one copy of a population's source varies. */
interface Modulation extends Population {
  rates: number[];
  probabilities: number[];
  /** By phase: how fast that rate changes, on average. */
  drifts: number[];
  variance: number;
  /** The integral of the rate's autocovariance. It is negative for traffic smoother than Poisson. */
  covarianceArea: number;
}

/** Populations that share one chain of levels. */
type Cluster = Modulation[];

const MOST_CLUSTERS = 3;
/** A source's time scale for a queue stays within this factor of its long-run one. */
const MOST_RESCALING = 30;

/** At `most` so many levels, and `mostOfOne` for any one population. */
export function loadLevels(populations: readonly Population[], most: number, mostOfOne = most): LoadLevels {
  const modulations = populations.map(modulationOf);
  const clusters = clustersOf(modulations.filter(({ covarianceArea }) => covarianceArea > 0));
  const counts = shareOutLevels(clusters, most, mostOfOne);
  // Each with a time scale of 1 s.
  const chains: Rows[] = [];
  let probabilities = [1];
  let phaseShares = [modulations.map((each) => each.probabilities)];
  clusters.forEach((cluster, i) => {
    const nodes = cluster
      .map(({ rates, probabilities: weights, copies }) =>
        gaussNodesOfCopies({ values: rates, weights }, copies, counts[i]),
      )
      .reduce((a, b) => gaussNodesOfSum(a, b, counts[i]));
    const shares = phaseSharesAt(cluster, nodes);
    probabilities = probabilities.flatMap((earlier) => nodes.weights.map((weight) => earlier * weight));
    const drifts = shares.map((byKind) =>
      sum(cluster.map((each, kind) => each.copies * dot(byKind[kind], each.drifts))),
    );
    chains.push(relaxingChain(nodes, 1, drifts));
    phaseShares = phaseShares.flatMap((earlier) =>
      shares.map((share) =>
        modulations.map((each, p) => (cluster.includes(each) ? share[cluster.indexOf(each)] : earlier[p])),
      ),
    );
  });
  const resolved = clusters.filter((_, i) => counts[i] > 1).flat();
  const residualVariance = modulations.map((each) =>
    resolved.includes(each) ? 0 : (2 * each.covarianceArea) / each.weight ** 2,
  );
  const forQueue = (decay: number): LoadLevels => {
    const areaOf = (cluster: Cluster): number => sum(cluster.map((each) => each.copies * areaFor(each, decay)));
    const switching = clusters
      .map((cluster, i) => scaleRows(chains[i], totalOf(cluster, 'variance') / areaOf(cluster)))
      .reduce(sideBySide, [[0]]);
    return { switching, probabilities, variance: 2 * areaOf(resolved), phaseShares, residualVariance, forQueue };
  };
  return forQueue(0);
}

/** That of the one exponential with the rate's variance, and with its autocovariance's Laplace transform at `decay`. */
function areaFor(modulation: Modulation, decay: number): number {
  const { variance, covarianceArea, D } = modulation;
  if (decay === 0) return covarianceArea;
  const transform = covarianceTransform(D, modulation.probabilities, decay) * modulation.weight ** 2;
  const area = transform > 0 ? variance / Math.max(0, variance / transform - decay) : 0;
  return Math.min(Math.max(area, covarianceArea / MOST_RESCALING), covarianceArea * MOST_RESCALING);
}

/** The integral of the frame rate's autocovariance times exp(−decay·t). */
function covarianceTransform(D: Bmap, probabilities: number[], decay: number): number {
  const rates = frameRateByPhase(D);
  const mean = dot(probabilities, rates);
  // What a start in each phase brings in excess of the mean: (decay·I + eπ − D)⁻¹ times the deviations.
  const shifted = sumOfRows(D).map((row, i) => row.map((rate, j) => probabilities[j] - rate + (i === j ? decay : 0)));
  const excess = solve(shifted, Matrix.columnVector(rates.map((rate) => rate - mean))).getColumn(0);
  return sum(D.map((Dk, k) => k * sum(Dk.map((row, i) => probabilities[i] * dot(row, excess)))));
}

function modulationOf({ D, copies, weight }: Population): Modulation {
  const probabilities = phaseProbabilities(D);
  const rates = frameRateByPhase(D).map((rate) => weight * rate);
  const mean = dot(probabilities, rates);
  const spread = sum(rates.map((rate, j) => probabilities[j] * (rate - mean) ** 2));
  const variance = spread > (1e-6 * mean) ** 2 ? spread : 0;
  const drifts = sumOfRows(D).map((row) => dot(row, rates));
  const covarianceArea = variance > 0 ? weight ** 2 * covarianceTransform(D, probabilities, 0) : 0;
  return { D, copies, weight, rates, probabilities, drifts, variance, covarianceArea };
}

function totalOf(cluster: Cluster, key: 'variance' | 'covarianceArea'): number {
  return sum(cluster.map((each) => each.copies * each[key]));
}

function timeScaleOf(cluster: Cluster): number {
  return ratio(totalOf(cluster, 'covarianceArea'), totalOf(cluster, 'variance'));
}

/** A few populations get a chain each. More are joined into two, those of the nearest time scales first. */
function clustersOf(modulations: Modulation[]): Cluster[] {
  const clusters = modulations.map((each) => [each]).sort((a, b) => timeScaleOf(a) - timeScaleOf(b));
  if (clusters.length <= MOST_CLUSTERS) return clusters;
  while (clusters.length > 2) {
    const gaps = clusters.slice(1).map((cluster, i) => timeScaleOf(cluster) / timeScaleOf(clusters[i]));
    const nearest = gaps.indexOf(Math.min(...gaps));
    clusters.splice(nearest, 2, [...clusters[nearest], ...clusters[nearest + 1]]);
  }
  return clusters;
}

/** Gives each next level to the cluster whose fluctuations are the least resolved, while the product fits. */
function shareOutLevels(clusters: Cluster[], most: number, mostOfOne: number): number[] {
  const counts = clusters.map(() => 1);
  for (;;) {
    const product = counts.reduce((a, b) => a * b, 1);
    const gains = clusters.map((cluster, i) => {
      const distinct = cluster.reduce((all, { rates, copies }) => all * (copies + 1) ** (rates.length - 1), 1);
      const fits = counts[i] < Math.min(distinct, mostOfOne) && product + product / counts[i] <= most;
      return fits ? totalOf(cluster, 'covarianceArea') / counts[i] ** 6 : 0;
    });
    const best = Math.max(...gains);
    if (!(best > 0)) return counts;
    counts[gains.indexOf(best)]++;
  }
}

/** The Kronecker sum: two chains that run independently. */
function sideBySide(a: Rows, b: Rows): Rows {
  return a.flatMap((rowA, i) =>
    b.map((rowB, k) =>
      rowA.flatMap((rateA, j) => rowB.map((rateB, l) => (k === l ? rateA : 0) + (i === j ? rateB : 0))),
    ),
  );
}

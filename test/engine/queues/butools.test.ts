// The expected values are the outputs in BuTools' documentation.
import { expect, test } from 'vitest';
import { sum } from '../../../src/engine/numerics/matrices.js';
import { MatrixSeries } from '../../../src/engine/numerics/matrix-series.js';
import { stationaryFromRates } from '../../../src/engine/numerics/stationary.js';
import { passage } from '../../../src/engine/numerics/uniformization.js';
import { firstPassageMatrix } from '../../../src/engine/queues/first-passage.js';
import type { LevelChain } from '../../../src/engine/queues/level-chain.js';
import { moment } from '../../../src/engine/queues/solution.js';
import { UnlimitedLevels } from '../../../src/engine/queues/unlimited-levels.js';
import { expectClose, matrix } from '../../support/queues.js';

const series = (...terms: string[]) => MatrixSeries.from(terms.map(matrix));
const printed = (values: Iterable<number>, digits: number) =>
  [...values].map((value) => Number(value.toPrecision(digits)));
const repeating = series('0.4 0.2; 0.3 0.4', '0 0.1; 0 0', '0 0.2; 0 0.2', '0.1 0; 0.1 0');

function stationary(chain: LevelChain) {
  const levels = new UnlimitedLevels(chain);
  const weights = MatrixSeries.concat([levels.levelZero, levels.upTo(80)]);
  return weights.scaled(1 / sum(weights.data));
}

test('MG1FundamentalMatrix', () => {
  expect(printed(firstPassageMatrix(repeating).data, 5)).toEqual([0.60503, 0.39497, 0.45912, 0.54088]);
});

test('MG1StationaryDistr', () => {
  const boundary = series('0.1 0.5; 0.3 0.4', '0 0.1; 0 0', '0.2 0; 0 0.2', '0 0.1; 0.1 0');
  const levels = stationary({ boundary, repeating }).rowSums().data;
  // Its printout starts at the first two levels.
  const masses = [2, 3, 4].map((count) => sum(levels.subarray(0, count)));
  expect(printed(masses, 12)).toEqual([0.391648958812, 0.569330177726, 0.710035538448]);
});

test('CTMCSolve', () => {
  const Q = matrix('-0.9 0.5 0.4; 0.9 -0.9 0; 0.3 0.3 -0.6');
  expect(printed(stationaryFromRates(Q), 5)).toEqual([0.40909, 0.31818, 0.27273]);
});

test('MAPMAP1', () => {
  const D = series('-8 1 2; 0 -6 4; 3 0 -3', '4 1 0; 0 2 0; 0 0 0');
  const S = series('-10 4; 0 -7', '5 1; 4 3');
  const arrivals = D.kronecker(MatrixSeries.identity(2));
  const services = MatrixSeries.identity(3).kronecker(S);
  const joint = stationary({
    boundary: arrivals,
    repeating: MatrixSeries.concat([services.term(1), arrivals.plus(services.term(0))]),
  });
  const levels = joint.rowSums().data;
  expect(printed(levels.subarray(0, 5), 6)).toEqual([0.676969, 0.188906, 0.0795099, 0.0325628, 0.013182]);
  [0.5486395318641362, 1.3060488095463447, 4.357004424902784].forEach((value, i) =>
    expectClose(moment(levels, i + 1), value, 1e-12),
  );

  // A frame that finds n others has left once n + 1 services have ended.
  const found = joint.times(arrivals.term(1)).normalize();
  const stillThere = (counts: MatrixSeries) =>
    sum(Array.from({ length: counts.length - 1 }, (_, k) => sum(found.tails().term(k).times(counts.term(k)).data)));
  const over = (time: number) => passage(services, time, 2, { last: 80, tilt: 0 });
  expect(
    printed(
      [0.1, 0.5, 1].map((time) => 1 - stillThere(over(time).end)),
      6,
    ),
  ).toEqual([0.312202, 0.856547, 0.980552]);
  const [first, second] = over(12).integrals.map(stillThere);
  expectClose(first, 0.25907977893584216, 1e-12);
  expectClose(2 * (12 * first - second), 0.1314530565761404, 1e-11);
});

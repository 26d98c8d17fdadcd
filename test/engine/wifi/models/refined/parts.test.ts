import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dot, sum } from '../../../../../src/engine/numerics/matrices.js';
import { MatrixSeries } from '../../../../../src/engine/numerics/matrix-series.js';
import { solveFiniteLevels } from '../../../../../src/engine/queues/level-chain.js';
import { stationaryFromRates } from '../../../../../src/engine/numerics/stationary.js';
import { bmapFromMmpp, bmapFromOnOff, bmapFromPoisson } from '../../../../../src/engine/traffic/bmap.js';
import { ArrivalCounter } from '../../../../../src/engine/wifi/models/refined/arrival-counts.js';
import { CountMatrix } from '../../../../../src/engine/wifi/models/refined/count-matrix.js';
import { EmbeddedChain } from '../../../../../src/engine/wifi/models/refined/embedded-chain.js';
import { loadLevels } from '../../../../../src/engine/wifi/models/refined/load-levels.js';
import { expectWithin } from '../support.js';

describe('arrivals during a random time', () => {
  function during(counter: ArrivalCounter, mean: number, variance: number) {
    const counts = counter.noCounts();
    counter.during([{ probability: 1, mean, variance }], CountMatrix.identity(counter.phases), counts);
    return counts;
  }

  it.each([0, 0.3, 1, 4])('have the moments of a mixed Poisson count at a squared variation of %d', (scv) => {
    const [rate, mean] = [700, 2e-3];
    const counter = new ArrivalCounter(bmapFromPoisson(rate), 1000, 1e-12);
    const counts = during(counter, mean, scv * mean ** 2);
    const [atEnd, sojourn] = [counts.atEnd.data, counts.sojourn.data];
    const moment = (power) => sum(atEnd.map((probability, n) => probability * n ** power));
    expectWithin(moment(0), 1, 1e-9);
    expectWithin(moment(1), rate * mean, 1e-9);
    expectWithin(moment(2) - moment(1) ** 2, rate * mean + scv * (rate * mean) ** 2, 1e-8);
    expectWithin(sum(sojourn), mean, 1e-9);
  });

  it('lose no probability at the cap', () => {
    const counter = new ArrivalCounter(bmapFromOnOff(5000, 0.01, 0.02), 3, 1e-12);
    const atEnd = during(counter, 0.01, 0).atEnd.data;
    expect(atEnd).toHaveLength(4 * 4);
    expectWithin(sum(atEnd), 2, 1e-9);
  });
});

describe('the embedded chain', () => {
  const series = (phases: number) =>
    fc
      .array(
        fc.array(fc.double({ min: 0.01, max: 1, noNaN: true }), { minLength: phases ** 2, maxLength: phases ** 2 }),
        { minLength: 3, maxLength: 6 },
      )
      .map((terms) => {
        const totals = new MatrixSeries(terms.length, phases, phases, Float64Array.from(terms.flat()))
          .total()
          .rowSums().data;
        const data = Float64Array.from(terms.flat(), (entry, at) => entry / totals[Math.floor(at / phases) % phases]);
        return new MatrixSeries(terms.length, phases, phases, data);
      });

  function counted({ length, rows, data }: MatrixSeries, shift: number) {
    const matrix = new CountMatrix(rows, length + shift);
    data.forEach((entry, at) => {
      const [count, i, j] = [Math.floor(at / rows ** 2), Math.floor(at / rows) % rows, at % rows];
      matrix.data[i * matrix.stride + (count + shift) * rows + j] = entry;
    });
    matrix.end = matrix.stride;
    return matrix;
  }

  it('has the stationary vector that banded elimination finds', () => {
    const chains = fc
      .integer({ min: 1, max: 3 })
      .chain((phases) => fc.tuple(series(phases), series(phases), fc.nat(40)));
    const check = ([boundary, repeating, top]: [MatrixSeries, MatrixSeries, number]) => {
      const weights = new EmbeddedChain(repeating.rows, top, 7).solve(counted(boundary, 1), counted(repeating, 0));
      const total = sum(weights);
      solveFiniteLevels({ boundary, repeating }, top).data.forEach((share, i) =>
        expectWithin(weights[i] / total, share, 1e-4),
      );
    };
    fc.assert(fc.property(chains, check), { numRuns: 60, seed: 1 });
  });
});

describe('load levels', () => {
  it('are exactly the number of sources that are on, when there is room for each', () => {
    const { switching, phaseShares } = loadLevels([{ D: bmapFromOnOff(100, 0.5, 2), copies: 4, weight: 1 }], 24);
    expect(switching).toHaveLength(5);
    for (let on = 0; on < 4; on++) {
      expect(4 * phaseShares[on][0][0]).toBeCloseTo(on, 6);
      expectWithin(switching[on][on + 1], (4 - on) / 2, 1e-6);
      expectWithin(switching[on + 1][on], (on + 1) / 0.5, 1e-6);
    }
  });

  it('weigh the time scales of a source by how long a queue remembers them', () => {
    // Two independent on/off sources in one. Each adds exp(−2·speed·t)/4 to the autocovariance of the rate.
    const [slow, fast, decay] = [0.1, 10, 1];
    const switching = [0, 1, 2, 3].map((from) => [0, 1, 2, 3].map((to) => [0, slow, fast, 0][from ^ to]));
    const levels = loadLevels([{ D: bmapFromMmpp(switching, [0, 1, 1, 2]), copies: 1, weight: 1 }], 8);
    const transform = (at) => 1 / (4 * (at + 2 * slow)) + 1 / (4 * (at + 2 * fast));
    expectWithin(levels.variance, 2 * transform(0), 1e-9);
    // One exponential of variance ½ and time T has the transform ½/(decay + 1/T), and adds T a second.
    expectWithin(0.5 / (decay + 1 / levels.forQueue(decay).variance), transform(decay), 1e-9);
  });

  it.each([1, 3, 6])('keep the mean and the variance of the rate of %d populations', (populations) => {
    const switching = (speed) => [0, 1, 2].map(() => [speed, speed, speed]);
    const rates = [1, 4, 10];
    const levels = loadLevels(
      Array.from({ length: populations }, (_, i) => ({
        D: bmapFromMmpp(switching(1 + i), rates),
        copies: 9,
        weight: 1,
      })),
      24,
    );
    const probabilities = stationaryFromRates(levels.switching);
    const totals = levels.phaseShares.map((shares) => sum(shares.map((each) => 9 * dot(each, rates))));
    // Each phase has probability ⅓, so one source has mean 5 and variance 14.
    const mean = dot(probabilities, totals);
    expectWithin(mean, 9 * populations * 5, 1e-6);
    expectWithin(sum(totals.map((total, h) => probabilities[h] * (total - mean) ** 2)), 9 * populations * 14, 1e-6);
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { leastSquares } from '../../../src/engine/numerics/least-squares.js';
import { sum } from '../../../src/engine/numerics/matrices.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { bmapOf } from '../../../src/engine/traces/fit/family.js';
import { BURSTY_SHAPES, frameTargets, multiscaleFit } from '../../../src/engine/traces/predict/multiscale.js';
import { filmOf, groupLength, paced, patternOf } from '../../../src/engine/traces/predict/periodic.js';
import { queueingOfLoop, queueingOfModel } from '../../../src/engine/traces/predict/trial-cell.js';
import { JUDGED_LOADS, verdictOf, verdictText } from '../../../src/engine/traces/predict/verdict.js';
import { countTargets } from '../../../src/engine/traces/predict/window-counts.js';
import { BmapStatistics } from '../../../src/engine/traffic/bmap-statistics.js';
import { bmapFromOnOff, bmapFromPoisson, frameRate } from '../../../src/engine/traffic/bmap.js';
import { arrivalsFrom, sampled } from '../../formats/traces/support.js';

describe('a trial cell', () => {
  it('gives M/D/1 for Poisson stations', () => {
    const source = { kind: 'bmap', D: bmapFromPoisson(7), loadScales: 'time' } as const;
    for (const { load, delay, loss } of queueingOfModel(source, {
      loads: [0.3, 0.7],
      buffers: [200],
      batches: 200_000,
      seed: 1,
    })) {
      // Pollaczek and Khinchine.
      expect([delay / (1 + load / (2 * (1 - load))), loss]).toEqual([expect.closeTo(1, 1), 0]);
    }
  });

  it('loses what a batch has over the buffer', () => {
    const loop = arrivalsFrom([1, 1], [80, 80]);
    for (const { loss } of queueingOfLoop(loop, { loads: [0.1], buffers: [50], batches: 1000, seed: 1 })) {
      expect(loss).toBeCloseTo(30 / 80, 2);
    }
  });
});

it('takes the counts of a sliding window as brute force does', () => {
  const events = fc.array(fc.tuple(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 5 })), {
    minLength: 4,
    maxLength: 20,
  });
  fc.assert(
    fc.property(events, (pairs) => {
      const loop = arrivalsFrom(
        pairs.map(([gap]) => gap),
        pairs.map(([, batch]) => batch),
      );
      const ticks = pairs.flatMap(([gap, batch]) => new Array<number>(gap).fill(0).with(-1, batch));
      const { rate, points } = countTargets(loop, 1, 4);
      for (const { doublings, tilt, cumulant } of points) {
        const window = 2 ** doublings;
        const counts = ticks.map((_, start) => sum([...ticks, ...ticks].slice(start, start + window)));
        expect(cumulant).toBeCloseTo(
          Math.log(sum(counts.map((count) => Math.exp(tilt * (count - rate * window)))) / ticks.length),
          9,
        );
      }
    }),
  );
});

it('recovers the rate and the dispersion of slow bursts from their counts', () => {
  const truth = bmapFromOnOff(100, 1, 3);
  const loop = sampled(truth, 60_000);
  const D = bmapOf(multiscaleFit(loop, BURSTY_SHAPES[2], frameTargets(loop)));
  expect(frameRate(D)).toBeCloseTo(60_000 / loop.duration, 6);
  for (const window of [0.01, 0.1, 1, 10]) {
    expect(Math.abs(new BmapStatistics(D).idc(window)! / new BmapStatistics(truth).idc(window)! - 1)).toBeLessThan(
      0.15,
    );
  }
});

describe('a periodic trace', () => {
  it('shows its group of pictures, though each cut starts a new one', () => {
    const [random, group] = [new Random(1), [6, 0.5, 0.5, 1.5, 0.5, 0.5, 1.5, 0.5, 0.5]];
    const scenes = Array.from({ length: 20 }, () => [100 + random.below(200), 1 + random.uniform()]);
    const bits = Float64Array.from(
      scenes.flatMap(([length, level]) => Array.from({ length }, (_, i) => level * group[i % 9])),
    );
    expect(groupLength(bits)).toBe(9);
    expect(patternOf(bits, 9).pattern).toEqual(group.map((size) => expect.closeTo((size * 9) / 12, 1)));
    expect(groupLength(bits.map(() => 1 + random.uniform()))).toBe(1);
  });

  it('is found in trains of packets, and not in Poisson arrivals', () => {
    const trains = arrivalsFrom(Array.from({ length: 400 }, (_, i) => (i % 4 === 0 ? 0.0397 : 0.0001)));
    expect(filmOf(trains)).toMatchObject({
      interval: expect.closeTo(0.04, 9),
      bits: new Float64Array(100).fill(4 * 12_000),
    });
    expect(filmOf(sampled(bmapFromPoisson(1), 1000))).toBeUndefined();
  });

  it('stands for an even flow that comes in clumps', () => {
    const clumps = Array.from({ length: 300 }, (_, i) => 1 + (i % 3) * 4);
    const even = paced(arrivalsFrom(clumps, clumps))!;
    // The clump that a frame is in has (1 + 25 + 81) / 15 frames on average.
    expect([sum(even.batches), [...new Set(even.batches)].sort()]).toEqual([1500, [7, 8]]);
  });
});

it('says up to what load a model holds, and on which side it errs', () => {
  const cells = (delay: (load: number) => number, loss: (load: number) => number) =>
    JUDGED_LOADS.map((load) => ({
      stations: 3,
      load,
      buffer: 50,
      delay: delay(load),
      loss: loss(load),
      chance: { delay: 0.1, loss: 0.001 },
    }));
  const trace = cells(
    () => 10,
    (load) => (load > 0.8 ? 0.01 : 0),
  );
  const verdict = verdictOf(
    cells(
      (load) => (load > 0.6 ? 10 - 6 * load : 11),
      (load) => (load > 0.8 ? 0.012 : 0.001),
    ),
    trace,
  );
  expect(verdict.delay).toEqual({ upToLoad: 0.6, worstRatio: 0.46, atLoad: 0.9, errs: 'low' });
  expect(verdictText(verdict)).toMatch(
    /within 25% of the trace's up to 60% load; above that it is too low, by up to 54% at 90% load\. Its loss is within 50% up to 90% load/,
  );
});

it("finds the minimum of Rosenbrock's function by least squares", () => {
  const point = leastSquares(([x, y]) => [10 * (y - x * x), 1 - x], [-1.2, 1], {
    iterations: 100,
    tolerance: 1e-9,
    longestStep: 1,
  });
  expect(point).toEqual([expect.closeTo(1, 4), expect.closeTo(1, 4)]);
});

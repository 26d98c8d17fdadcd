import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { errorsOf } from '../bench/accuracy/errors.js';
import { fixtureOf, guardedCases } from '../bench/accuracy/guard.js';
import { sizeAt } from '../bench/accuracy/tables.js';
import { networkSubject } from '../src/study/subjects/network/index.js';

// The largest median and 90th percentile of the error, on the part of each set whose simulated truth is a fixture.
// Nothing here is random, so a bound lies just above what was measured. Tighten it when a model improves.
it.each([
  [
    'refined',
    'grid',
    { delay: [0.023, 0.12], delayP99: [0.09, 0.23], throughput: [0.003, 0.007], loss: [0.001, 0.007] },
  ],
  [
    'refined',
    'unseen',
    { delay: [0.03, 0.065], delayP99: [0.095, 0.165], throughput: [0.0045, 0.018], loss: [0.002, 0.0085] },
  ],
  [
    'refined',
    'features',
    { delay: [0.1, 0.26], delayP99: [0.17, 0.39], throughput: [0.005, 0.0175], loss: [0.001, 0.01] },
  ],
  [
    'refined',
    'modern',
    { delay: [0.045, 0.25], delayP99: [0.15, 0.43], throughput: [0.007, 0.017], loss: [0.001, 0.006] },
  ],
  [
    'refined',
    'rooms',
    { delay: [0.047, 0.12], delayP99: [0.18, 0.28], throughput: [0.005, 0.032], loss: [0.001, 0.013] },
  ],
  ['refined', 'saturated', { accessDelay: [0.0043, 0.025], throughput: [0.002, 0.008] }],
  ['meanField', 'grid', { delay: [0.25, 0.49], throughput: [0.006, 0.05] }],
  ['bianchi', 'saturated', { accessDelay: [0.017, 0.055], throughput: [0.017, 0.04] }],
])(
  '%s keeps its accuracy on the set `%s`',
  (name, set, bounds) => {
    const method = networkSubject.methods.find((each) => each.name === name)!;
    const truths = JSON.parse(readFileSync(fixtureOf(set), 'utf8'));
    const errors = guardedCases(set).map((each) => errorsOf(method, each.network, truths[each.name])!);
    expect(errors).not.toContain(undefined);
    for (const [metric, [median, most]] of Object.entries(bounds)) {
      expect(sizeAt(errors, metric, 0.5), `median of ${metric}`).toBeLessThan(median);
      expect(sizeAt(errors, metric, 0.9), `90th percentile of ${metric}`).toBeLessThan(most);
    }
  },
  120_000,
);

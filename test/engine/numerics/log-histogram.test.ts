import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LogHistogram } from '../../../src/engine/numerics/log-histogram.js';

function histogramOf(values) {
  const histogram = new LogHistogram();
  for (const value of values) histogram.add(value);
  return histogram;
}

const samples = fc.array(fc.double({ min: 1e-9, max: 1e9, noNaN: true }), { minLength: 1 });

test('a quantile is within 0.2% of that of the sorted values', () => {
  fc.assert(
    fc.property(samples, fc.integer({ min: 1, max: 100 }), (values, percent) => {
      const exact = values.toSorted((a, b) => a - b)[Math.ceil((percent / 100) * values.length) - 1];
      expect(Math.abs(histogramOf(values).quantile(percent / 100) / exact - 1)).toBeLessThan(0.002);
    }),
  );
});

test('a tail lies between the counted tails 0.2% to either side', () => {
  fc.assert(
    fc.property(samples, samples, (values, [x]) => {
      const counted = (limit) => values.filter((value) => value > limit).length / values.length;
      expect(histogramOf(values).tail(x)).toBeLessThanOrEqual(counted(x / 1.002));
      expect(histogramOf(values).tail(x)).toBeGreaterThanOrEqual(counted(x * 1.002));
    }),
  );
});

test('zeros and a constant are exact', () => {
  expect(histogramOf([0, 0, 0, 2]).tail(0)).toBe(0.25);
  expect(histogramOf([0, 0, 0, 2]).quantile(0.5)).toBe(0);
  expect(histogramOf([0.3, 0.3]).quantile(0.95)).toBe(0.3);
});

test('merging equals adding all the values', () => {
  const merged = histogramOf([1, 5]);
  merged.merge(histogramOf([0.1, 7, 9]));
  merged.merge(new LogHistogram());
  const whole = histogramOf([1, 5, 0.1, 7, 9]);
  for (const share of [0.1, 0.5, 1]) expect(merged.quantile(share)).toBe(whole.quantile(share));
  expect(merged.count).toBe(5);
});

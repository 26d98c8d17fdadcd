import { expect, test } from 'vitest';
import { meanWithInterval } from '../../../../src/engine/numerics/student.js';
import { bmapFromOnOff, geometricBatches, withBatches } from '../../../../src/engine/traffic/bmap.js';
import { expectedSwing } from '../../../../src/engine/wifi/buffer/load-meter.js';
import { playNetwork } from '../../../../src/engine/wifi/kernels.js';
import { A54, cbr, flow, group, network, poisson } from './networks.js';

const spurts = { ...poisson(1), D: withBatches(bmapFromOnOff(900, 0.05, 0.1), () => geometricBatches(0.8, 3)) };
const cell = network([
  group(A54, flow('a', spurts), { count: 3, buffer: 5 }),
  group(A54, flow('b', poisson(300))),
  group(A54, flow('c', cbr(0.01))),
]);
const DURATION = 12;

function swingOf(subject, run, curves) {
  const settings = {
    duration: DURATION,
    warmup: 0.3,
    seed: 1,
    run,
    loadWindows: expectedSwing(cell, DURATION).windows,
  };
  return playNetwork(subject, settings, curves).measurements.find(({ swing }) => swing !== undefined).swing;
}

test("the variance of Poisson arrivals in a window is their mean, and a short run isn't metered", () => {
  const plain = network([group(A54, flow('a', poisson(250)), { count: 4 })]);
  const [{ bits }] = plain.groups[0].queues[0].flows[0].payloads;
  const { windows, variance } = expectedSwing(plain, 50.1);
  expect(variance / bits ** 2).toBeCloseTo((1000 * 50.1) / windows, 6);
  expect(expectedSwing(plain, 5)).toBeUndefined();
});

test('the swing of a run averages to that variance', () => {
  const { mean, ci95 } = meanWithInterval(Array.from({ length: 100 }, (_, run) => swingOf(cell, run)));
  expect(Math.abs(mean - expectedSwing(cell, DURATION).variance)).toBeLessThan(1.5 * ci95);
  expect(ci95 / mean).toBeLessThan(0.07);
});

test('every kernel meters the same arrivals', () => {
  const swing = swingOf(cell, 0);
  expect(swingOf(cell, 0, { jitter: [] })).toBe(swing);
  expect(swingOf({ ...cell, keepsWindowAfterDrop: true }, 0)).toBe(swing);
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Random } from '../../../src/engine/numerics/random.js';
import { samplerFactory } from '../../../src/engine/traffic/sampler.js';
import { meanFrameRate } from '../../../src/engine/traffic/source.js';
import { rowOf, runText } from '../../support/scenario.js';

const XR = {
  kind: 'pictures',
  interval: 1 / 60,
  meanBits: 5e5,
  spread: 0.105,
  jitter: 2e-3,
  pattern: [1],
  frameBits: 11_200,
};

function sample(source, count) {
  const sampler = samplerFactory(source)(new Random(1));
  return Array.from({ length: count }, () => {
    const { time, frames } = sampler;
    const sizes = Array.from({ length: frames }, (_, position) => sampler.bitsOf(position));
    sampler.advance();
    return { time, sizes, bits: sizes.reduce((a, b) => a + b) };
  });
}

const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const deviation = (values) => Math.sqrt(mean(values.map((value) => value ** 2)) - mean(values) ** 2);

it('has the sizes and the jitter of 3GPP TR 38.838', () => {
  const pictures = sample(XR, 20_000);
  const bits = pictures.map((each) => each.bits / XR.meanBits);
  expect([mean(bits), deviation(bits)]).toEqual([expect.closeTo(1, 2), expect.closeTo(0.105, 2)]);
  const shifts = pictures.map(({ time }, i) => (time - i / 60) / 2e-3);
  // A normal that is cut off at two deviations keeps 0.8796 of its own.
  expect(deviation(shifts)).toBeCloseTo(0.8796, 1.7);
  expect(Math.max(...shifts) - Math.min(...shifts)).toBeCloseTo(4, 1);
  expect(pictures.flatMap(({ sizes }) => sizes.slice(0, -1)).every((size) => size === XR.frameBits)).toBe(true);
});

it('samples the frame rate that it states, with any spread, pattern and levels', () => {
  const levels = fc.constantFrom(undefined, {
    switching: [
      [-20, 20],
      [20, -20],
    ],
    scales: [0.5, 1.5],
  });
  const design = fc.record({
    spread: fc.constantFrom(0, 0.1, 2),
    meanBits: fc.constantFrom(5e3, 11_200, 6e4),
    pattern: fc.constantFrom([1], [2.5, 0.5, 0.5, 0.5]),
    levels,
  });
  fc.assert(
    fc.property(design, (changes) => {
      const source = { ...XR, ...changes };
      const pictures = sample(source, 20_000);
      expect(Math.abs((60 * mean(pictures.map(({ sizes }) => sizes.length))) / meanFrameRate(source) - 1)).toBeLessThan(
        0.02,
      );
      expect(Math.abs(mean(pictures.map(({ bits }) => bits)) / source.meanBits - 1)).toBeLessThan(0.02);
    }),
    { numRuns: 12 },
  );
});

it.each([
  ['traffic = cbr { interval = 20 ms, batch = [0, 0, 0, 1] }', 2.4e6],
  ['traffic = cbr { interval = 20 ms, batch = 4 }, load = 1 Mbps', 1e6],
  ['traffic = pictures { rate = 60 /s, bitRate = 1 Mbps }', 1e6],
  ['traffic = pictures { rate = 60 /s, bitRate = 1 Mbps, pattern = [4, 1, 1] }, load = 3 Mbps', 3e6],
  ['traffic = cbr { interval = 20 ms }, load = 0 Mbps', 0],
])('offers what is written: %s', async (properties, offered) => {
  const [study] = await runText(`network n { phy = dot11a
    stations s { ${properties}, payload = 1500 B, buffer = infinite } }
    study a of n { methods = [simulation], simulate { duration = 10 s, runs = 2 } }`);
  expect(Math.abs(rowOf(study, { subject: 's', metric: 'offered' }).value - offered)).toBeLessThanOrEqual(
    0.003 * offered,
  );
});

import { expect, it } from 'vitest';
import { mpduErrorProbability } from '../../../../src/engine/wifi/phy/errors.js';

it('spoils an MPDU unless every bit survives', () => {
  expect(mpduErrorProbability({ per: 'bit', probability: 0.5 }, 3)).toBeCloseTo(7 / 8, 15);
  expect(mpduErrorProbability({ per: 'bit', probability: 1e-20 }, 1e4) / 1e-16).toBeCloseTo(1, 12);
  expect(mpduErrorProbability({ per: 'frame', probability: 0.1 }, 1e4)).toBe(0.1);
});

import { playNetwork } from '../../../../src/engine/wifi/kernels.js';
import { networkIn } from '../../../support/ns3-references.js';

/** One run of the first network of a scenario: its values by subject and metric, and its drawings. */
export async function play(text, duration = 2, curves = {}) {
  const network = await networkIn(text);
  const { measurements, ...rest } = playNetwork(network, { duration, warmup: 0.1, seed: 1, run: 0 }, curves, {
    timeline: true,
  });
  const values = {};
  for (const { subject, metric, value } of measurements) (values[subject] ??= {})[metric] = value;
  return { network, values, ...rest };
}

export const near = (value, wanted, share) => Math.abs(value / wanted - 1) <= share;

import { sum } from '../../numerics/matrices.js';
import { meanFrameRate } from '../../traffic/source.js';
import type { Network } from '../network.js';
import { loadFactor } from './capacity.js';

/**
 * Roughly how long an overloaded cell takes to fill its first buffer from empty; 0 for a cell within its capacity.
 * A queue drifts up at λ(1 − 1/ρ), and even with no drift a random walk reaches K in about K²/2λ.
 */
export function fillTime(network: Network): number {
  const factor = loadFactor(network) ?? 0;
  if (!(factor > 1)) return 0;
  const times = network.groups
    .flatMap((group) => group.queues)
    .map(({ buffer, flows }) => {
      const rate = sum(flows.map((flow) => flow.count * meanFrameRate(flow.source)));
      return Math.min(buffer / (1 - 1 / factor), buffer ** 2 / 2) / rate;
    });
  return Math.min(...times);
}

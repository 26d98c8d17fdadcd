import { sum } from '../../../numerics/matrices.js';
import { BmapStatistics } from '../../../traffic/bmap-statistics.js';
import { meanFrameRate, type Source } from '../../../traffic/source.js';
import type { Network } from '../../network.js';
import { loadAsOneCell } from './capacity.js';
import { meanPayloadBits } from './cell.js';

/** In these words whether the load foretells it or a run shows it, so that a study says it once. */
export const ENDLESS_GROWTH =
  'An overloaded buffer without a limit grows for ever, so its delay depends on the duration and has no long-run value.';

/**
 * Roughly how long an overloaded cell takes to fill its busiest queue from empty; 0 for a cell within its capacity.
 * That queue is the one that backs up, while a light one beside it may stay short however small its buffer is.
 * A queue drifts up at λ(1 − 1/ρ), and even with no drift a random walk reaches K in about K²/(2λ·IDC).
 */
export function fillTime(network: Network): number {
  const factor = loadAsOneCell(network) ?? 0;
  if (!(factor > 1)) return 0;
  const queues = network.groups
    .flatMap((group) => group.queues)
    .map(({ buffer, flows }) => {
      const rate = sum(flows.map((flow) => flow.count * meanFrameRate(flow.source)));
      const variance = sum(flows.map((flow) => flow.count * meanFrameRate(flow.source) * burstiness(flow.source)));
      const load = sum(flows.map((flow) => flow.count * meanFrameRate(flow.source) * meanPayloadBits(flow)));
      return { load, time: Math.min(buffer / (rate * (1 - 1 / factor)), buffer ** 2 / (2 * variance)) };
    });
  return queues.reduce((busiest, queue) => (queue.load > busiest.load ? queue : busiest)).time;
}

/** The service alone varies about as much as Poisson arrivals do. */
function burstiness(source: Source): number {
  return source.kind === 'bmap' ? Math.max(1, new BmapStatistics(source.D).idcLimit()) : 1;
}

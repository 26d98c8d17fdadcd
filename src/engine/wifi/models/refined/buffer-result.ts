import { sum } from '../../../numerics/matrices.js';
import { flowsInBuffer, type FlowInBuffer } from '../shared/feed.js';
import type { QueueClass } from './product-form.js';
import { framesByPoint, type GridWeights } from './mixture.js';
import { ratio, weightedMean } from './ratio.js';
import { deliveredShareOf } from './service.js';
import type { CellSolution } from './solve.js';

/** One station's buffer, over all the time. */
export interface BufferResult {
  queueClass: QueueClass;
  weights: GridWeights;
  queueLength: number;
  busy: number;
  acceptedRate: number;
  flows: FlowInBuffer[];
  /** The mean service time of a delivered frame, over that of any frame. */
  deliveredShare: number;
}

/** Nothing for a saturated contender. */
export function bufferResultOf(
  { classes, gridWeights, states }: CellSolution,
  index: number,
): BufferResult | undefined {
  const member = classes.findIndex((queueClass) => queueClass.index === index);
  if (member < 0) return undefined;
  const [queueClass, weights] = [classes[member], gridWeights[member]];
  const { contender, feed, grid } = queueClass;
  const { joint, levels } = lengthsOf(queueClass, weights);
  const busy = Math.min(1, busyShare(levels));
  const queueLength = sum(framesByPoint(queueClass, weights));

  // The backlog chain keeps the flows in balance, so it says how much is lost. The lengths say by which flow.
  let acceptedRate = 0;
  let lostRate = 0;
  for (const { probability, byClass } of states) {
    acceptedRate += (probability * byClass[member].accepted) / contender.count;
    lostRate += (probability * byClass[member].lost) / contender.count;
  }
  const shares = flowsInBuffer(feed, { joint, levels });
  const meanOverflow = weightedMean(
    contender.flowShares,
    shares.map(({ overflow }) => overflow),
  );
  const flows = shares.map(({ overflow: share, relativeWait }, i): FlowInBuffer => {
    const overflow = Math.min(1, ratio(share, meanOverflow) * ratio(lostRate, contender.frameRate));
    return { overflow, relativeWait, acceptedRate: contender.frameRate * contender.flowShares[i] * (1 - overflow) };
  });

  const busyByPoint = grid.map(({ phases }, r) =>
    sum(phases.map(({ lengths }, j) => weights[r][j] * busyShare(lengths))),
  );
  const deliveredShare = weightedMean(
    busyByPoint,
    grid.map(({ service }) => deliveredShareOf(service)),
  );
  return { queueClass, weights, queueLength, busy, acceptedRate, flows, deliveredShare };
}

/** Summed, since 1 less the empty share would lose a rare frame to rounding. */
function busyShare(lengths: Float64Array): number {
  let share = 0;
  for (let k = 1; k < lengths.length; k++) share += lengths[k];
  return share;
}

/** The share of the time with each queue length: by length and phase, and by length. */
function lengthsOf({ grid, contender }: QueueClass, weights: GridWeights): Record<'joint' | 'levels', Float64Array> {
  const m = weights[0].length;
  const levels = new Float64Array(contender.queue.buffer + 1);
  const joint = new Float64Array(levels.length * m);
  grid.forEach(({ phases }, r) =>
    phases.forEach(({ lengths }, j) => {
      for (let k = 0; k < lengths.length; k++) {
        joint[k * m + j] += weights[r][j] * lengths[k];
        levels[k] += weights[r][j] * lengths[k];
      }
    }),
  );
  return { joint, levels };
}

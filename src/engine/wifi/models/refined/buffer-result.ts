import { sum } from '../../../numerics/matrices.js';
import { flowsInBuffer, type FlowInBuffer } from '../shared/feed.js';
import type { Holder } from './ensemble.js';
import type { RungWeights } from './mixture.js';
import { ratio, weightedMean } from './ratio.js';
import type { CellSolution } from './solve.js';

/** One station's buffer, over all the time. */
export interface BufferResult {
  holder: Holder;
  weights: RungWeights;
  queueLength: number;
  busy: number;
  acceptedRate: number;
  flows: FlowInBuffer[];
  /** The mean service time of a delivered frame, over that of any frame. */
  deliveredShare: number;
}

/** Nothing for a saturated contender. */
export function bufferResultOf(
  { holders, rungWeights, states }: CellSolution,
  index: number,
): BufferResult | undefined {
  const member = holders.findIndex((holder) => holder.index === index);
  if (member < 0) return undefined;
  const [holder, weights] = [holders[member], rungWeights[member]];
  const { contender, feed, ladder } = holder;
  const { joint, levels } = lengthsOf(holder, weights);
  const busy = Math.min(1, sum(levels.subarray(1)));
  const acknowledged = ladder.flatMap(({ phases }, r) => phases.map((phase, j) => weights[r][j] * phase.acknowledged));
  const queueLength = sum(levels.map((share, k) => share * k)) - sum(acknowledged);

  // The backlog chain keeps the flows in balance, so it says how much is lost. The lengths say by which flow.
  const mean = (key: 'accepted' | 'lost'): number =>
    sum(states.map(({ probability, standings }) => probability * standings[member][key])) / contender.count;
  const [acceptedRate, lostRate] = [mean('accepted'), mean('lost')];
  const shares = flowsInBuffer(feed, { joint, levels });
  const meanOverflow = weightedMean(
    contender.flowShares,
    shares.map(({ overflow }) => overflow),
  );
  const flows = shares.map(({ overflow: share, relativeWait }, i): FlowInBuffer => {
    const overflow = Math.min(1, ratio(share, meanOverflow) * ratio(lostRate, contender.frameRate));
    return { overflow, relativeWait, acceptedRate: contender.frameRate * contender.flowShares[i] * (1 - overflow) };
  });

  const busyByRung = ladder.map(({ phases }, r) =>
    sum(phases.map(({ lengths }, j) => weights[r][j] * sum(lengths.subarray(1)))),
  );
  const deliveredShare = weightedMean(
    busyByRung,
    ladder.map(({ service }) => service.deliveredShare(1)),
  );
  return { holder, weights, queueLength, busy, acceptedRate, flows, deliveredShare };
}

/** The share of the time with each queue length: by length and phase, and by length. */
function lengthsOf({ ladder, contender }: Holder, weights: RungWeights): Record<'joint' | 'levels', Float64Array> {
  const m = weights[0].length;
  const levels = new Float64Array(contender.queue.buffer + 1);
  const joint = new Float64Array(levels.length * m);
  ladder.forEach(({ phases }, r) =>
    phases.forEach(({ lengths }, j) =>
      lengths.forEach((share, k) => {
        joint[k * m + j] += weights[r][j] * share;
        levels[k] += weights[r][j] * share;
      }),
    ),
  );
  return { joint, levels };
}

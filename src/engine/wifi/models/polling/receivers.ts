// The mean delay of each flow of an access point. Little's law gives their mean, and the order of service their spread.
import { bisect } from '../../../numerics/bisection.js';
import { dot, sum } from '../../../numerics/matrices.js';
import type { Chain } from './chain.js';
import { overKinds } from './tally.js';

/**
 * The receiver with the oldest frame is served next, so a frame that wakes a queue waits equally long whatever its flow.
 * Frames that join it wait for less, unless they miss its exchange, and each then takes the time of its own aggregate.
 */
export function delaysByKind({ setting, tally, states }: Chain): number[] {
  const { kinds, buffer } = setting.queueClass;
  const area = overKinds(tally, 'area');
  const mean = area / overKinds(tally, 'accepted');
  if (kinds.length === 1 || !(mean > 0)) return kinds.map(() => mean);
  const square = sum(states.map(({ frequency, backlog, tally: { time } }) => frequency * time * backlog * backlog));
  // A frame is more likely to join a long wait.
  const lengthBias = Math.min(2, Math.max(1, square / (area * area)));
  // A bursty flow meets the work of its own bursts.
  const works = states.map(({ situation }) => situation.work + situation.exchangeTime);
  const worksMet = kinds.map((_, k) => {
    const arrivals = states.map(
      ({ frequency, level, tally }) => frequency * tally.time * setting.load.levels[level].batchRates[k],
    );
    return dot(arrivals, works) / sum(arrivals) || 1;
  });
  const rates = tally.kinds.map(({ accepted }) => accepted);
  const usualWork = dot(rates, worksMet) / sum(rates);
  const delaysAt = (usualWait: number): number[] =>
    kinds.map(({ stream, exchanges }, k) => {
      const wait = (usualWait * worksMet[k]) / usualWork;
      const batch = stream.batches.within(buffer);
      const expected = setting.load.burstRates[k] * wait;
      const joiners = stream.periodic ? Math.max(0, expected - 0.5) : expected;
      const inTime = Math.min(1, exchanges.most / (joiners * batch.mean || 1));
      const share = (1 + joiners * (1 - inTime * (1 - lengthBias / 2))) / (1 + joiners);
      const ownBatch = batch.mean + batch.variance / batch.mean;
      const aggregate = Math.min(exchanges.most, ownBatch + lengthBias * joiners * batch.mean);
      const turns = Math.max(1, (ownBatch / exchanges.most + 1) / 2);
      return share * wait + turns * exchanges.of(aggregate).duration;
    });
  const { high } = bisect((wait) => dot(rates, delaysAt(wait)) < area, { low: 0, high: 2 * mean }, { halvings: 20 });
  const delays = delaysAt(high);
  return delays.map((delay) => (delay * area) / dot(rates, delays));
}

// Lanante, Uwai, Nagao, Kurosaki and Ghosh, "Performance Analysis of the 802.11ax UL OFDMA Random Access Protocol in
// Dense Networks" (2017): Bianchi's fixed point, with a trigger for a slot and a counter that falls by its units.
import { binomialProbabilities } from '../../../numerics/binomial.js';
import { bisect } from '../../../numerics/bisection.js';
import { sum } from '../../../numerics/matrices.js';
import type { Network, Trigger } from '../../network.js';
import { aifsOf, edcaDefaults } from '../../phy/edca.js';
import { flowsOfGroup } from '../../topology.js';
import { flowMeasurements, NOTHING_DELIVERED, type FlowResult } from '../shared/flow-results.js';
import type { Solution } from '../shared/solution.js';
import { roundOf, type Round } from './round.js';

type Window = Pick<Trigger, 'randomUnits' | 'ocwMin' | 'ocwMax'>;

/** A counter k of 0 … OCW runs out at trigger max(1, ⌈k / units⌉). */
function meanTriggers(ocw: number, units: number): number {
  const whole = Math.floor(ocw / units);
  return (1 + (whole + 1) * (ocw - (units * whole) / 2)) / (ocw + 1);
}

/** The probability that a station answers a trigger, if each attempt fails with this one. Only success resets OCW. */
export function attemptProbability({ randomUnits, ocwMin, ocwMax }: Window, failure: number): number {
  let [triggers, reach] = [0, 1];
  for (let ocw = ocwMin; ocw < ocwMax; ocw = 2 * ocw + 1) {
    triggers += reach * (1 - failure) * meanTriggers(ocw, randomUnits);
    reach *= failure;
  }
  return 1 / (triggers + reach * meanTriggers(ocwMax, randomUnits));
}

/** The network must be one that `uoraObjection` passes. */
export function solveUora(network: Network): Solution {
  const round = roundOf(network);
  const { trigger, frames, error, payloadBits } = round;
  const groups = network.groups.filter(({ count }) => count > 0);
  const stations = sum(groups.map(({ count }) => count));
  const collisionAt = (attempt: number): number => 1 - (1 - attempt / trigger.randomUnits) ** (stations - 1);
  const failureAt = (attempt: number): number => 1 - (1 - collisionAt(attempt)) * (1 - error);
  const impliedBy = (attempt: number): number => attemptProbability(trigger, failureAt(attempt));
  const { high: attempt } = bisect((each) => impliedBy(each) > each, { low: 0, high: 1 }, { halvings: 60 });

  const failure = failureAt(attempt);
  const attemptRate = attempt / meanCycle(network, round, stations, attempt, failure);
  const retryDrop = failure < 1 ? failure ** network.maxAttempts : 1;
  const results = groups.map((group): FlowResult => {
    const servedRate = frames * attemptRate * (failure < 1 ? (1 - failure) / (1 - retryDrop) : 1 / network.maxAttempts);
    // Without drops, and one at a time, a frame waits from one success to the next.
    const accessDelay = failure < 1 ? 1 / servedRate : NOTHING_DELIVERED;
    const hasDelay = frames === 1 && retryDrop < 1e-3;
    return {
      name: flowsOfGroup(group)[0].name,
      stations: group.count,
      meanPayloadBits: payloadBits,
      offeredRate: Infinity,
      servedRate,
      attemptRate,
      retryDrop,
      values: { collision: collisionAt(attempt), ...(hasDelay && { accessDelay }) },
    };
  });
  return {
    measurements: flowMeasurements(results),
    warnings: [],
    residual: Math.abs(impliedBy(attempt) / attempt - 1),
  };
}

/** From one trigger to the next. The successes of a round are taken to be binomial, which only times the block ACK. */
function meanCycle({ phy }: Network, round: Round, stations: number, attempt: number, failure: number): number {
  const { aifsn, cwMin } = edcaDefaults(phy, 'bestEffort');
  const cycleAfter = (time: number): number => {
    const waits = Array.from({ length: cwMin + 1 }, (_, counter) => time + aifsOf(phy, aifsn) + counter * phy.slot);
    // Under EDCA a transmission starts at a slot boundary.
    const due = waits[0] + Math.ceil((round.trigger.interval - waits[0]) / phy.slot - 1e-6) * phy.slot;
    return sum(waits.map((wait) => Math.max(wait, due))) / waits.length;
  };
  const most = Math.min(stations, round.trigger.randomUnits);
  const successes = binomialProbabilities(most, Math.min(1, (stations * attempt * (1 - failure)) / most));
  const silent = (1 - attempt) ** stations;
  const mean = sum(Array.from(successes, (chance, count) => chance * cycleAfter(round.answeredTime(count))));
  return mean + silent * (cycleAfter(round.silentTime) - cycleAfter(round.answeredTime(0)));
}

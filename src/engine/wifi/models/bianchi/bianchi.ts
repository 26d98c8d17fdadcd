// Bianchi, "Performance Analysis of the IEEE 802.11 Distributed Coordination Function", with a retry limit.
import { ModelError } from '../../../model-error.js';
import { sum } from '../../../numerics/matrices.js';
import type { Network } from '../../network.js';
import { airtimesOf } from '../../phy/airtime.js';
import { cellOf } from '../shared/cell.js';
import {
  airtimeMeasurements,
  airtimeOf,
  flowResultsOf,
  splitAmongFlows,
  type Airtime,
} from '../shared/channel-results.js';
import { saturatedOccupancy, solveChannel, type Channel } from '../shared/channel.js';
import { flowMeasurements, type FlowResult } from '../shared/flow-results.js';
import { meanDepartures, meanOver, meanTime } from '../shared/service.js';
import type { Solution, Variant } from '../shared/solution.js';
import { contestedIn, decouplingDoubts } from './decoupling.js';
import { withDoubts } from './doubts.js';

interface Saturation {
  /** By queue. */
  flows: FlowResult[][];
  airtime: Airtime;
}

/** Every flow must be saturated. */
export function solveBianchi(network: Network, variant: Variant = 'original'): Solution {
  // ns-3's tables of the corrected variant take EIFS with an ACK at its own rate, not at the lowest.
  const { phy } = network;
  const cell = variant === 'original' ? cellOf(network) : cellOf(network, phy.sifs + airtimesOf(phy, 0).ack + phy.difs);
  const channel = solveChannel(cell, cell.contenders.map(saturatedOccupancy));
  const { flows, airtime } = variant === 'original' ? saturationOf(channel) : correctedSaturationOf(channel);
  const measurements = [...flowMeasurements(flows.flat()), ...airtimeMeasurements(airtime)];
  return withDoubts<Solution>(
    { measurements, warnings: [], residual: channel.residual },
    decouplingDoubts(contestedIn(channel)),
  );
}

function servedRatesOf({ queues }: Channel): number[] {
  return queues.map(({ services }) => meanDepartures(services) / meanTime(services));
}

function saturationOf(channel: Channel): Saturation {
  const rates = servedRatesOf(channel);
  return {
    flows: flowResultsOf(channel, splitAmongFlows(channel, rates)),
    airtime: airtimeOf(channel, rates),
  };
}

/**
 * Bianchi and Tinnirello's correction of 2005. The slot after a success can be used only by the station that has just
 * sent, which draws a counter of 0 with probability B = 1/W. So a success stands for a run of 1/(1 − B) of them, and
 * is followed by an empty slot.
 */
function correctedSaturationOf(channel: Channel): Saturation {
  const { cell, queues } = channel;
  if (cell.zones > 1 || queues.some(({ contender }) => contender.group.queues.length > 1 || contender.group.errors)) {
    throw new ModelError('The corrected variant is derived for one queue a station, one AIFS and no channel errors.');
  }
  if (queues.some(({ contender }) => contender.rule.cwMin === 0)) {
    throw new ModelError('The corrected variant needs cwMin ≥ 1: at 0 the first station to succeed keeps the channel.');
  }
  const { flows, airtime } = saturationOf(channel);
  // The successes that the runs add to each one of the original model, B/(1 − B).
  const repeats = queues.map(({ contender }) => 1 / contender.rule.cwMin);
  const rates = servedRatesOf(channel);
  const added = airtimeOf(
    channel,
    rates.map((rate, i) => rate * repeats[i]),
  );
  const successRate = sum(
    queues.map(
      ({ contender, services }) =>
        (contender.group.count * meanOver(services, ({ backoff }) => 1 - backoff.drop)) / meanTime(services),
    ),
  );
  const stretch = 1 + added.airtimePayload + added.airtimeHeaders + successRate * cell.slot;
  return {
    flows: flows.map((results, i) => results.map((flow) => withRuns(flow, repeats[i], stretch))),
    airtime: {
      airtimePayload: (airtime.airtimePayload + added.airtimePayload) / stretch,
      airtimeHeaders: (airtime.airtimeHeaders + added.airtimeHeaders) / stretch,
      airtimeBackoff: (airtime.airtimeBackoff + successRate * cell.slot) / stretch,
      airtimeCollisions: airtime.airtimeCollisions / stretch,
    },
  };
}

/** The flow when each success brings `repeats` more, and time passes `stretch` times slower. */
function withRuns(flow: FlowResult, repeats: number, stretch: number): FlowResult {
  const { retryDrop = 0 } = flow;
  const growth = 1 + repeats * (1 - retryDrop);
  const { accessDelay } = flow.values;
  return {
    ...flow,
    servedRate: (flow.servedRate * growth) / stretch,
    retryDrop: retryDrop / growth,
    values: {
      ...flow.values,
      accessDelay: typeof accessDelay === 'number' ? (accessDelay * stretch) / (1 + repeats) : accessDelay,
    },
  };
}

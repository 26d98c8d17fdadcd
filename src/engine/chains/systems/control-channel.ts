import type { CurveRequests, Measurement, RunSettings } from '../../measurement.js';
import { binomialProbabilities } from '../../numerics/binomial.js';
import { drawBinomial } from '../../numerics/discrete-draws.js';
import { logAdd, probabilitiesFromLogs } from '../../numerics/log-space.js';
import { Random } from '../../numerics/random.js';
import { afterWarmup, distributionCurve, meanOf, measured, Occupancy } from './results.js';

/**
 * A multichannel MAC whose devices agree on a control channel: Mo, section 3.6. In each slot an idle device sends an
 * RTS with probability `attempt`, and a transfer ends with probability `finish`.
 */
export interface ControlChannelMac {
  devices: number;
  channels: number;
  attempt: number;
  finish: number;
  dataRate: number;
}

/** The rows of both multichannel MACs, from the distribution of the number of busy channels. */
export function channelUse(
  { channels, dataRate }: { channels: number; dataRate: number },
  probabilities: ArrayLike<number>,
  curves: CurveRequests,
): Measurement[] {
  const carried = meanOf(probabilities);
  return [
    ...measured({ throughput: carried * dataRate, utilization: carried / channels, carried }),
    ...distributionCurve(curves, (n) => probabilities[n]),
  ];
}

/** A transfer takes a channel and two devices. */
function mostTransfers({ devices, channels }: ControlChannelMac): number {
  return Math.min(channels, Math.floor(devices / 2));
}

/** (3.25) rises by at most one in a slot, so the flows across each cut give a probability from those above it. */
export function solveControlChannel(system: ControlChannelMac, curves: CurveRequests): Measurement[] {
  const { devices, attempt, finish } = system;
  const most = mostTransfers(system);
  const logAgreement = (busy: number): number =>
    busy === most
      ? -Infinity
      : Math.log((devices - 2 * busy) * attempt) + (devices - 2 * busy - 1) * Math.log1p(-attempt);
  const logs = new Float64Array(most + 1);
  const logFlowBelow = new Float64Array(most + 1).fill(-Infinity);
  for (let busy = most; busy > 0; busy--) {
    const agreement = Math.exp(logAgreement(busy));
    const lasting = binomialProbabilities(busy, 1 - finish);
    let fewer = 0;
    for (let cut = 1; cut <= busy; cut++) {
      const fall = fewer + (1 - agreement) * lasting[cut - 1];
      logFlowBelow[cut] = logAdd(logFlowBelow[cut], logs[busy] + Math.log(fall));
      fewer += lasting[cut - 1];
    }
    const logRise = logAgreement(busy - 1) + (busy > 1 ? (busy - 1) * Math.log1p(-finish) : 0);
    // Where the chain cannot rise, the states above have no probability.
    if (logRise === -Infinity) {
      logs.fill(-Infinity, busy);
      logFlowBelow.fill(-Infinity);
    } else {
      logs[busy - 1] = logFlowBelow[busy] - logRise;
    }
  }
  return channelUse(system, probabilitiesFromLogs(logs), curves);
}

export function simulateControlChannel(
  system: ControlChannelMac,
  settings: RunSettings,
  curves: CurveRequests,
): Measurement[] {
  const { devices, attempt, finish } = system;
  const most = mostTransfers(system);
  const random = new Random(settings.seed, settings.run);
  let busy = 0;
  const probabilities = afterWarmup(settings, (span) => {
    const occupancy = new Occupancy();
    for (let slot = 0; slot < span; slot++) {
      occupancy.add(busy, 1);
      const agreed = busy < most && drawBinomial(random, devices - 2 * busy, attempt, 2) === 1;
      busy += +agreed - drawBinomial(random, busy, finish);
    }
    return occupancy.probabilities();
  });
  return channelUse(system, probabilities, curves);
}

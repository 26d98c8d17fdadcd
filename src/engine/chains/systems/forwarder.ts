import type { CurveRequests, Measurement, RunSettings } from '../../measurement.js';
import { probabilitiesFromLogs } from '../../numerics/log-space.js';
import { Random } from '../../numerics/random.js';
import { afterWarmup, distributionCurve, meanOf, measured, Occupancy } from './results.js';

/**
 * Mo, section 3.2. In each slot a stored packet leaves with probability `service`, and then a new one comes with
 * probability `arrival`.
 */
export interface Forwarder {
  arrival: number;
  service: number;
  buffer: number;
}

const UNSTABLE = 'The queue is unstable: packets arrive at least as often as they can leave.';
const NO_PACKETS = 'No packet passes through.';

interface Behaviour {
  queueLength: number;
  throughput: number;
  loss: number;
  probability(n: number): number | undefined;
}

function describe({ probability, queueLength, throughput, loss }: Behaviour, curves: CurveRequests): Measurement[] {
  const values = { queueLength, delay: queueLength / throughput, throughput, loss };
  return [
    ...measured({ ...values, utilization: 1 - (probability(0) ?? 0) }, NO_PACKETS),
    ...distributionCurve(curves, probability),
  ];
}

/** An unlimited queue that grows for ever has no long-run length, and a simulated one would only measure the run. */
function unstable({ arrival, service, buffer }: Forwarder): Measurement[] | undefined {
  if (buffer < Infinity || arrival < service || service === 1) return undefined;
  return measured({ queueLength: Infinity, delay: Infinity, throughput: service, loss: 0, utilization: 1 }, UNSTABLE);
}

export function solveForwarder(system: Forwarder, curves: CurveRequests): Measurement[] {
  return unstable(system) ?? describe(behaviourOf(system), curves);
}

function behaviourOf({ arrival, service, buffer }: Forwarder): Behaviour {
  const up = arrival * (1 - service);
  const down = (1 - arrival) * service;
  // With an arrival in every slot the queue never shrinks.
  if (down === 0) {
    const level = up > 0 ? buffer : 1;
    return { queueLength: level, throughput: service, loss: 1 - service, probability: (n) => +(n === level) };
  }
  if (buffer === Infinity) {
    // (3.6) and (3.7).
    const empty = 1 - arrival / service;
    return {
      queueLength: (arrival * (1 - arrival)) / (service - arrival),
      throughput: arrival,
      loss: 0,
      probability: (n) => (n === 0 ? empty : empty * (arrival / down) * (up / down) ** (n - 1)),
    };
  }
  const logs = [0, Math.log(arrival / down)];
  for (let n = 1; n < buffer; n++) logs.push(logs[n] + Math.log(up / down));
  const probabilities = probabilitiesFromLogs(logs);
  const loss = probabilities[buffer] * (1 - service);
  return {
    queueLength: meanOf(probabilities),
    throughput: arrival * (1 - loss),
    loss,
    probability: (n) => probabilities[n],
  };
}

export function simulateForwarder(system: Forwarder, settings: RunSettings, curves: CurveRequests): Measurement[] {
  const { arrival, service, buffer } = system;
  const random = new Random(settings.seed, settings.run);
  let stored = 0;
  const play = (span: number): Behaviour => {
    const occupancy = new Occupancy();
    let [slots, arrived, lost, sent] = [0, 0, 0, 0];
    for (; slots < span; slots++) {
      occupancy.add(stored, 1);
      if (stored > 0 && random.uniform() < service) {
        stored--;
        sent++;
      }
      if (random.uniform() >= arrival) continue;
      arrived++;
      if (stored < buffer) stored++;
      else lost++;
    }
    const probabilities = occupancy.probabilities();
    const loss = arrived > 0 ? lost / arrived : 0;
    return { queueLength: meanOf(probabilities), throughput: sent / slots, loss, probability: (n) => probabilities[n] };
  };
  return unstable(system) ?? describe(afterWarmup(settings, play), curves);
}

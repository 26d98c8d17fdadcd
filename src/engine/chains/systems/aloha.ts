import type { CurveRequests, Measurement, RunSettings } from '../../measurement.js';
import { binomialProbabilities } from '../../numerics/binomial.js';
import { drawBinomial } from '../../numerics/discrete-draws.js';
import { logAdd, probabilitiesFromLogs } from '../../numerics/log-space.js';
import { Random } from '../../numerics/random.js';
import { afterWarmup, distributionCurve, meanOf, measured, Occupancy } from './results.js';

/** Mo, section 3.4. `arrivals` is the Poisson mean a slot over all nodes; `retry` lies strictly between 0 and 1. */
export interface SlottedAloha {
  nodes: number;
  arrivals: number;
  retry: number;
}

/** The distribution of the backlog, and the successes and attempts in a slot. */
interface Behaviour {
  probabilities: ArrayLike<number>;
  throughput: number;
  attempts: number;
}

function describe({ probabilities, throughput, attempts }: Behaviour, curves: CurveRequests): Measurement[] {
  const backlog = meanOf(probabilities);
  const wait = backlog / throughput;
  const poissonThroughput = attempts * Math.exp(-attempts);
  return [
    ...measured({ backlog, throughput, wait, delay: wait + 1, attempts, poissonThroughput }, 'No packet gets through.'),
    ...distributionCurve(curves, (n) => probabilities[n]),
  ];
}

/** The probability that a node without a backlog sends in a slot. */
function freshProbability({ nodes, arrivals }: SlottedAloha): number {
  return -Math.expm1(-arrivals / nodes);
}

export function solveAloha(system: SlottedAloha, curves: CurveRequests): Measurement[] {
  const { nodes, retry } = system;
  const fresh = freshProbability(system);
  const probabilities = backlogDistribution(system);
  // Every packet that a node takes in gets through in the end. Summing keeps the digits of a collapsed channel.
  const throughput = fresh * probabilities.reduce((free, probability, n) => free + probability * (nodes - n), 0);
  return describe({ probabilities, throughput, attempts: throughput + retry * meanOf(probabilities) }, curves);
}

/**
 * The backlog falls by at most one in a slot, so the flows across each cut give the next probability from those below.
 * The steps are those of (3.18). Logarithms carry the weights, which span thousands of decades in a bistable channel.
 */
function backlogDistribution(system: SlottedAloha): Float64Array {
  const { nodes, arrivals, retry } = system;
  const logQuiet = Math.log1p(-retry);
  const logs = [0];
  const logFlowAbove = new Float64Array(nodes).fill(-Infinity);
  for (let n = 0; n < nodes; n++) {
    const senders = binomialProbabilities(nodes - n, freshProbability(system));
    let rise = 0;
    for (let step = nodes - n; step >= 1; step--) {
      // A lone new packet joins the backlog only if a backlogged one is sent too.
      rise += step > 1 ? senders[step] : senders[1] * -Math.expm1(n * logQuiet);
      if (rise > 0) logFlowAbove[n + step - 1] = logAdd(logFlowAbove[n + step - 1], logs[n] + Math.log(rise));
    }
    const logFall = (-arrivals * (nodes - n - 1)) / nodes + Math.log((n + 1) * retry) + n * logQuiet;
    logs.push(logFlowAbove[n] - logFall);
  }
  return probabilitiesFromLogs(logs);
}

export function simulateAloha(system: SlottedAloha, settings: RunSettings, curves: CurveRequests): Measurement[] {
  const { nodes, retry } = system;
  const fresh = freshProbability(system);
  const random = new Random(settings.seed, settings.run);
  let backlog = 0;
  const behaviour = afterWarmup(settings, (span) => {
    const occupancy = new Occupancy();
    let [slots, successes, attempts] = [0, 0, 0];
    for (; slots < span; slots++) {
      occupancy.add(backlog, 1);
      const newcomers = drawBinomial(random, nodes - backlog, fresh);
      const senders = newcomers + drawBinomial(random, backlog, retry);
      attempts += senders;
      successes += +(senders === 1);
      backlog += newcomers - +(senders === 1);
    }
    return { probabilities: occupancy.probabilities(), throughput: successes / slots, attempts: attempts / slots };
  });
  return describe(behaviour, curves);
}

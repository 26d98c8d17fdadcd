import type { CurveRequests, Measurement, RunSettings } from '../../measurement.js';
import { probabilitiesFromLogs } from '../../numerics/log-space.js';
import { dot } from '../../numerics/matrices.js';
import { Random } from '../../numerics/random.js';
import { afterWarmup, distributionCurve, meanOf, measured, Occupancy } from './results.js';

/** A count from 0 to K. `births[n]` is the rate from n to n + 1, and `deaths[n]`, which is positive, the rate back. */
export interface BirthDeath {
  births: number[];
  deaths: number[];
}

/** Poisson calls that each hold a channel for an exponential time, or are lost: Mo, section 3.3. */
export interface ErlangLoss {
  rate: number;
  holding: number;
  channels: number;
}

interface Behaviour {
  probabilities: ArrayLike<number>;
  /** Births a second. */
  throughput: number;
}

function solve({ births, deaths }: BirthDeath): Behaviour {
  const logs = [0];
  births.forEach((birth, n) => logs.push(logs[n] + Math.log(birth / deaths[n])));
  const probabilities = probabilitiesFromLogs(logs);
  return { probabilities, throughput: dot(births, probabilities) };
}

function simulate({ births, deaths }: BirthDeath, settings: RunSettings): Behaviour {
  const random = new Random(settings.seed, settings.run);
  let count = 0;
  return afterWarmup(settings, (span) => {
    const occupancy = new Occupancy();
    let born = 0;
    for (let left = span; left > 0;) {
      const up = count < births.length ? births[count] : 0;
      const total = up + (count > 0 ? deaths[count - 1] : 0);
      const stay = random.exponential() / total;
      occupancy.add(count, Math.min(stay, left));
      if ((left -= stay) <= 0) break;
      const isBirth = random.uniform() * total < up;
      count += isBirth ? 1 : -1;
      born += +isBirth;
    }
    return { probabilities: occupancy.probabilities(), throughput: born / span };
  });
}

function describe(
  { births }: BirthDeath,
  { probabilities, throughput }: Behaviour,
  curves: CurveRequests,
): Measurement[] {
  const queueLength = meanOf(probabilities);
  const values = {
    queueLength,
    throughput,
    delay: queueLength / throughput,
    utilization: 1 - (probabilities[0] ?? 0),
    blocking: probabilities[births.length] ?? 0,
  };
  return [...measured(values, 'Nothing arrives.'), ...distributionCurve(curves, (n) => probabilities[n])];
}

export function solveBirthDeath(system: BirthDeath, curves: CurveRequests): Measurement[] {
  return describe(system, solve(system), curves);
}

export function simulateBirthDeath(system: BirthDeath, settings: RunSettings, curves: CurveRequests): Measurement[] {
  return describe(system, simulate(system, settings), curves);
}

function birthDeathFromErlang({ rate, holding, channels }: ErlangLoss): BirthDeath {
  const births = new Array<number>(channels).fill(rate);
  return { births, deaths: births.map((_, n) => (n + 1) / holding) };
}

/** Poisson arrivals see time averages, so the share of time with all channels busy is the share of calls lost. */
function describeErlang({ channels }: ErlangLoss, behaviour: Behaviour, curves: CurveRequests): Measurement[] {
  const { probabilities, throughput } = behaviour;
  const carried = meanOf(probabilities);
  const values = { blocking: probabilities[channels] ?? 0, carried, utilization: carried / channels, throughput };
  return [...measured(values), ...distributionCurve(curves, (n) => probabilities[n])];
}

export function solveErlangLoss(system: ErlangLoss, curves: CurveRequests): Measurement[] {
  return describeErlang(system, solve(birthDeathFromErlang(system)), curves);
}

export function simulateErlangLoss(system: ErlangLoss, settings: RunSettings, curves: CurveRequests): Measurement[] {
  return describeErlang(system, simulate(birthDeathFromErlang(system), settings), curves);
}

/** Births and deaths a second. */
export function birthDeathEventRate(system: BirthDeath): number {
  return 2 * solve(system).throughput;
}

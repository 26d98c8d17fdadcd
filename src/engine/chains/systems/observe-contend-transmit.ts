import type { CurveRequests, Measurement, RunSettings } from '../../measurement.js';
import { Random } from '../../numerics/random.js';
import type { Chain, Rule } from '../chain.js';
import { explore } from '../explore.js';
import type { Formula, Operator } from '../formula.js';
import { stationaryDistribution } from '../solvers/stationary.js';
import { channelUse } from './control-channel.js';
import { closedDistributions } from './product-form.js';
import { afterWarmup, Occupancy } from './results.js';

/** Mo, section 4.2: pairs of devices that observe, contend on a control channel, and transmit, in mean times. */
export interface ObserveContendTransmit {
  pairs: number;
  channels: number;
  observe: number;
  contend: number;
  transmit: number;
  /** The exponential stages that stand for the fixed observation time. */
  stages: number;
  /** With every channel taken, contention pauses as in (4.24), or its winners queue for a channel as in (4.19). */
  whenBusy: 'pause' | 'queue';
  dataRate: number;
}

/** The size of the chain that `solveObserveContendTransmit` builds; the product form needs none. */
export function chainSize({ pairs, channels, stages, whenBusy }: ObserveContendTransmit): number {
  if (whenBusy === 'queue' || channels >= pairs) return 0;
  // With n pairs off the air, there are C(n + L, L) ways to spread them over the stages and the contention.
  let [size, ways] = [0, 1];
  for (let n = 0; n <= pairs; ways *= (++n + stages) / n) if (pairs - n <= channels) size += ways;
  return Math.round(size);
}

export function solveObserveContendTransmit(system: ObserveContendTransmit, curves: CurveRequests): Measurement[] {
  return channelUse(system, chainSize(system) === 0 ? busyByProductForm(system) : busyByChain(system), curves);
}

/** A product form depends on the observation time through its mean alone, so the stages change nothing. */
function busyByProductForm({ pairs, channels, observe, contend, transmit }: ObserveContendTransmit): Float64Array {
  const centres = [
    { demand: observe, servers: Infinity },
    { demand: contend, servers: 1 },
    { demand: transmit, servers: channels },
  ];
  const busy = new Float64Array(Math.min(channels, pairs) + 1);
  closedDistributions(centres, pairs)[2].forEach((probability, n) => (busy[Math.min(n, channels)] += probability));
  return busy;
}

function busyByChain(system: ObserveContendTransmit): Float64Array {
  const space = explore(cycleOf(system));
  const state = space.states.read(0);
  const busy = new Float64Array(system.channels + 1);
  stationaryDistribution(space).probabilities.forEach((probability, number) => {
    busy[space.states.read(number, state)[system.stages + 1]] += probability;
  });
  return busy;
}

/** (4.21), with a variable for each stage, one for the contention and one for the channels. */
function cycleOf({ pairs, channels, observe, contend, transmit, stages }: ObserveContendTransmit): Chain {
  const places = stages + 2;
  const of = (variable: number, operator: Operator, number: number): Formula => ({
    operator,
    operands: [{ variable }, number],
  });
  const move = (from: number, weight: Formula, guard: Formula = 1): Rule => {
    const to = (from + 1) % places;
    const updates = [
      { variable: from, value: of(from, '-', 1) },
      { variable: to, value: of(to, '+', 1) },
    ];
    return { guard, weight, updates };
  };
  return {
    time: 'continuous',
    variables: Array.from({ length: places }, (_, i) => ({
      name: `n${i}`,
      low: 0,
      high: pairs,
      initial: i ? 0 : pairs,
    })),
    rules: [
      ...Array.from({ length: stages }, (_, stage) => move(stage, of(stage, '*', stages / observe))),
      move(stages, 1 / contend, { operator: '&&', operands: [of(stages, '>', 0), of(stages + 1, '<', channels)] }),
      move(stages + 1, of(stages + 1, '/', transmit)),
    ],
    measures: [],
  };
}

/** The observation lasts exactly `observe`, or else is drawn from the stages. */
export type Observation = 'fixed' | 'stages';

export function simulateObserveContendTransmit(
  system: ObserveContendTransmit,
  settings: RunSettings,
  curves: CurveRequests,
  observation: Observation,
): Measurement[] {
  const { pairs, channels, observe, contend, transmit, stages, whenBusy } = system;
  const random = new Random(settings.seed, settings.run);
  const drawObservation = (): number => {
    if (observation === 'fixed') return observe;
    let time = 0;
    for (let stage = 0; stage < stages; stage++) time += random.exponential();
    return (time * observe) / stages;
  };
  /** When each observation ends, the earliest first. */
  const ends: number[] = [];
  let [now, contending, agreed] = [0, pairs, 0];
  const probabilities = afterWarmup(settings, (span) => {
    const occupancy = new Occupancy();
    for (const stop = now + span; now < stop;) {
      const busy = Math.min(agreed, channels);
      const winning = contending > 0 && (whenBusy === 'queue' || agreed < channels) ? 1 / contend : 0;
      const total = winning + busy / transmit;
      const next = Math.min(now + random.exponential() / total, ends[0] ?? Infinity, stop);
      occupancy.add(busy, next - now);
      now = next;
      if (now === stop) break;
      if (now === ends[0]) {
        ends.shift();
        contending++;
      } else if (random.uniform() * total < winning) {
        contending--;
        agreed++;
      } else {
        agreed--;
        const end = now + drawObservation();
        ends.splice(ends.findLastIndex((other) => other <= end) + 1, 0, end);
      }
    }
    return occupancy.probabilities();
  });
  return channelUse(system, probabilities, curves);
}

import { TOTAL, type CurveRequests, type Measurement } from '../measurement.js';
import { allMeasures, initialState, stateLabel, type Chain } from './chain.js';
import { measureEvaluators } from './dynamics.js';
import type { StateSpace } from './explore.js';
import type { Ends } from './solvers/passage.js';

// First passages from the initial state: what is asked of them, for the solver and the simulation alike.

export const ABSORPTION_TIME = 'absorptionTime';

export function hittingNames(measure: string): { time: string; probability: string } {
  return { time: `${measure}HittingTime`, probability: `${measure}HittingProbability` };
}

/** The probability of stopping at end 0, and the mean time to it among the passages that do. */
export interface Hit {
  probability: number;
  time: number;
  /** For a simulation, the passages made. */
  trials?: number;
}

/** Each closed class is an end. */
export function classEnds({ graph, classes }: StateSpace): Ends {
  const of = new Int32Array(graph.size).fill(-1);
  classes.forEach((members, end) => members.forEach((state) => (of[state] = end)));
  return { of, count: classes.length };
}

/** End 0 is where `isHit`; end 1 is the closed classes that have no such state. */
function hitEnds({ graph, classes }: StateSpace, isHit: (state: number) => boolean): Ends {
  const of = Int32Array.from({ length: graph.size }, (_, state) => (isHit(state) ? 0 : -1));
  for (const members of classes)
    if (members.every((state) => of[state] < 0)) for (const state of members) of[state] = 1;
  return { of, count: 2 };
}

/** The metrics of first passages that `curves` names, but for those whose name a measure has. */
export function wantedHits(chain: Chain, curves: CurveRequests): string[] {
  const names = [ABSORPTION_TIME, ...chain.measures.flatMap(({ name }) => Object.values(hittingNames(name)))];
  return names.filter((name) => curves[name] && !allMeasures(chain).some((measure) => measure.name === name));
}

/** A chain with several closed classes gives its `absorptionTime` unasked. */
export function hittingMeasurements(
  chain: Chain,
  space: StateSpace,
  curves: CurveRequests,
  hitOf: (ends: Ends) => Hit,
): Measurement[] {
  const wanted = wantedHits(chain, space.classes.length > 1 ? { ...curves, [ABSORPTION_TIME]: [] } : curves);
  const found: Measurement[] = [];
  if (wanted.includes(ABSORPTION_TIME)) {
    const { of } = classEnds(space);
    found.push({
      subject: TOTAL,
      metric: ABSORPTION_TIME,
      value: hitOf(hitEnds(space, (state) => of[state] >= 0)).time,
    });
  }
  const state = initialState(chain);
  measureEvaluators(chain).forEach((measure, i) => {
    const { name } = chain.measures[i];
    const names = hittingNames(name);
    if (!wanted.includes(names.time) && !wanted.includes(names.probability)) return;
    const { probability, time, trials } = hitOf(
      hitEnds(space, (number) => measure(space.states.read(number, state)) !== 0),
    );
    const note =
      probability === 0
        ? `\`${name}\` is never reached.`
        : probability < 1
          ? `Given that \`${name}\` is reached, which is not sure.`
          : undefined;
    found.push(
      { subject: TOTAL, metric: names.probability, value: probability, trials },
      { subject: TOTAL, metric: names.time, value: probability > 0 ? time : null, note },
    );
  });
  return found.filter(({ metric }) => wanted.includes(metric));
}

/** With several closed classes the long run depends on the start, and its values say so. */
export function withStartNoted(measurements: Measurement[], chain: Chain, { classes }: StateSpace): Measurement[] {
  if (classes.length === 1) return measurements;
  const note = `The chain can end in ${classes.length} closed classes; this is the mean over them, from the state (${stateLabel(chain, initialState(chain))}).`;
  return measurements.map((each) => ({ ...each, note: each.note ?? note }));
}

import type { CurveRequests, Measurement, RunSettings } from '../../../engine/measurement.js';
import { wholeNumbers } from '../../../engine/numerics/grids.js';
import type { Metric, Request, SimulatedMethod, SubjectType } from '../../subject.js';

const DEFAULT_EVENTS = 500_000;
const DEFAULT_TIME_SCALES = 100;

/** A system with one analytic method and one simulation. */
interface ReadySystem<S> extends Pick<
  SubjectType<S>,
  'name' | 'metrics' | 'charts' | 'defaultPlots' | 'parts' | 'slowestTime'
> {
  /** What both methods take for granted. */
  assumptions: string[];
  analytic: { meaning: string; assumptions?: string[]; objection?(system: S): string | undefined };
  solve(system: S, curves: CurveRequests): Measurement[];
  simulate(system: S, settings: RunSettings, curves: CurveRequests, options: Request['options']): Measurement[];
  simulationOptions?: SimulatedMethod<S>['options'];
  /** The events in a second. Without it, time counts slots. */
  eventRate?(system: S): number;
}

export function readySystem<S>(system: ReadySystem<S>): SubjectType<unknown> {
  const { assumptions, analytic, solve, simulate, simulationOptions, eventRate = () => 1, ...shared } = system;
  const type: SubjectType<S> = {
    ...shared,
    methods: [
      {
        ...analytic,
        name: 'analytic',
        assumptions: [...assumptions, ...(analytic.assumptions ?? [])],
        solve: (subject, { curves }) => ({ measurements: solve(subject, curves) }),
      },
      {
        name: 'simulation',
        meaning: system.eventRate ? 'Plays the system event by event' : 'Plays the system slot by slot',
        assumptions,
        options: simulationOptions,
        simulate: (subject, settings, { curves, options }) => ({
          measurements: simulate(subject, settings, curves, options),
        }),
        eventRate,
      },
    ],
    defaultMethods: [['analytic'], ['simulation']],
    countsSteps: () => !system.eventRate,
    defaultDuration(subject) {
      const duration = Math.max(
        DEFAULT_EVENTS / (eventRate(subject) || 1),
        DEFAULT_TIME_SCALES * shared.slowestTime(subject),
      );
      return Number(duration.toPrecision(1));
    },
  };
  return type;
}

export function metric(name: string, meaning: string, unit = ''): Metric<unknown> {
  return { name, unit, meaning };
}

/** The curve of the long-run probability of each count from 0 to `most`. */
export function distribution<S>(counted: string, most: (system: S) => number): Metric<S> {
  return {
    ...metric('distribution', `The long-run probability of this many ${counted}`),
    curve: { name: counted, unit: '', grid: (system) => wholeNumbers(0, most(system)) },
  };
}

import { ModelError } from '../../src/engine/model-error.js';
import type { Network } from '../../src/engine/wifi/network.js';
import { counted } from '../../src/figures/format.js';
import { clusterSizes } from '../../src/study/offered-load.js';
import { checked, estimatesFromRuns, type Estimate } from '../../src/study/run/estimates.js';
import type { RunContext } from '../../src/study/run/run-jobs.js';
import { shortRunWarning } from '../../src/study/study.js';
import { isSimulated, type Method, type Outcome, type SubjectType } from '../../src/study/subject.js';
import { networkSubject } from '../../src/study/subjects/network/index.js';
import type { Evaluation } from '../../src/study/tasks.js';
import { formatQuantity } from '../../src/study/units.js';
import { DEFAULT_SETTINGS } from '../catalogue/simulate.js';
import { applicableDefaults, defaultOptions } from '../compile/study/methods.js';
import { planSimulation } from '../compile/study/simulation.js';
import type { SpareTime } from './spare-time.js';

const TYPE = networkSubject as SubjectType<unknown>;
const HEADLINE = { delay: 's', throughput: 'bit/s', loss: '' };

/** The first round's runs have about so many events each, and those of each later round `GROWTH` times as many. */
const FIRST_EVENTS = 20_000;
const GROWTH = 4;
const MOST_ROUNDS = 5;
/** No further round follows one that took this long, not counting the time that it yielded to runs. */
const LONGEST_ROUND_MILLISECONDS = 15_000;
/** Intervals this tight, relative to their values, show all the digits that a hint has room for. */
const PRECISION = 0.02;

/** What one method says about a network as declared. */
export interface Answer {
  method: string;
  estimates: Estimate[];
  warnings: string[];
  /** How a simulation was run. */
  detail?: string;
}

export type HeadlineEstimate = Estimate & { value: number; unit: string };

/** A subject's delay, throughput and loss. A saturated one has only an access delay. */
export function headlineEstimates({ estimates }: Answer, subject: string): HeadlineEstimate[] {
  const find = (name: string): Estimate | undefined =>
    estimates.find((each) => each.subject === subject && each.metric === name && each.value !== null);
  return Object.entries(HEADLINE).flatMap(([name, unit]) => {
    const found = find(name) ?? (name === 'delay' ? find('accessDelay') : undefined);
    return found ? [{ ...found, value: found.value ?? 0, unit }] : [];
  });
}

/** The model or the simulation that a study of this network would use by default. */
function defaultMethod(network: Network, simulated: boolean): Method<unknown> {
  const isWanted = (method: Method<unknown>): boolean => isSimulated(method) === simulated;
  const method = applicableDefaults(TYPE, [network])
    .map((chosen) => chosen.method)
    .find(isWanted);
  if (method) return method;
  const [first] = TYPE.methods.filter((each) => isWanted(each) && TYPE.defaultMethods.flat().includes(each.name));
  throw new ModelError(`\`${first.name}\` does not apply, as ${first.objection?.(network)}.`);
}

function evaluate(
  network: Network,
  method: Method<unknown>,
  { executor, signal }: RunContext,
  settings?: Evaluation['settings'],
): Promise<Outcome> {
  const request = { curves: {}, options: defaultOptions(method), figure: false };
  const subject = { type: TYPE.name, data: network };
  return executor.run('evaluate', { subject, method: method.name, request, settings }, { signal });
}

/** Refuses with a ModelError. */
export async function predict(network: Network, context: RunContext): Promise<Answer> {
  const method = defaultMethod(network, false);
  const { measurements, warnings = [] } = await evaluate(network, method, context);
  return { method: method.name, estimates: measurements.map(checked), warnings };
}

/** Ever longer simulations, until their intervals are tight or they take too long. Refuses with a ModelError. */
export async function* simulations(network: Network, context: RunContext, clock: SpareTime): AsyncGenerator<Answer> {
  const method = defaultMethod(network, true);
  const eventRate = (isSimulated(method) && method.eventRate(network)) || 1;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const started = clock.now();
    const duration = Number(((FIRST_EVENTS * GROWTH ** round) / eventRate).toPrecision(1));
    const plan = planSimulation({ ...DEFAULT_SETTINGS, duration }, TYPE, network);
    const { warmup, seed, runs } = plan;
    const outcomes = await Promise.all(
      Array.from({ length: runs }, (_, run) => evaluate(network, method, context, { duration, warmup, seed, run })),
    );
    const warnings = [...new Set(outcomes.flatMap((outcome) => outcome.warnings ?? []))];
    const shortfall = shortRunWarning(plan, false);
    if (shortfall && !warnings.includes(shortfall))
      warnings.push('The simulation is short for this network, and may mislead.');
    const measured = outcomes.map(({ measurements }) => measurements);
    const clusterSize = clusterSizes({ type: TYPE.name, data: network }, measured[0]);
    const estimates = estimatesFromRuns(measured, new Set(), { clusterSize });
    const answer = { method: method.name, estimates, warnings };
    yield { ...answer, detail: `${counted(runs, 'run')} of ${formatQuantity(duration, 's')}` };
    if ((warnings.length === 0 && isTight(answer)) || clock.now() - started > LONGEST_ROUND_MILLISECONDS) return;
  }
}

/** A rare loss would never be tight, so it is not waited for. */
function isTight(answer: Answer): boolean {
  return [...new Set(answer.estimates.map(({ subject }) => subject))]
    .flatMap((subject) => headlineEstimates(answer, subject))
    .every(({ metric, value, ci95 = 0 }) => metric === 'loss' || ci95 <= PRECISION * value);
}

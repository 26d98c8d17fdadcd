import { sum } from '../../src/engine/numerics/matrices.js';
import { TransientChain } from '../../src/engine/numerics/transient-chain.js';
import { deterministicService, type Service } from '../../src/engine/queues/queue.js';
import {
  bmapFromRenewal,
  erlang,
  hyperexponential,
  hyperexponentialFromScv,
  phaseTypeFromGenerator,
  type PhaseType,
} from '../../src/engine/traffic/phase-type.js';
import { formatNumber } from '../../src/study/units.js';
import { TIME } from './dimensions.js';
import {
  defineKind,
  optional,
  required,
  type BuildContext,
  type Category,
  type Kind,
  type Properties,
  type ValuesOf,
} from './kind.js';
import { generator } from './matrix-types.js';
import { integer, list, number, quantity } from './property-types.js';
import { batch, distribution, markovSource } from './traffic-batches.js';
import { TRAFFIC } from './traffic-category.js';

// Distributions of a time. The phase-type ones serve both as a service and as the gaps of a renewal traffic.

export const SERVICE: Category<Service> = { name: 'service' };

const MAX_STAGES = 200;
const MAX_VALUES = 200;

const mean = required(quantity(TIME), 'The mean');
const probabilities = distribution(MAX_VALUES, 'a list of probabilities that sum to 1');
const times = list(quantity(TIME), { max: MAX_VALUES, label: 'a list of times above 0' });

function phaseTypeKinds<P extends Properties>(
  name: string,
  meaning: string,
  properties: P,
  build: (values: ValuesOf<P>, context: BuildContext) => PhaseType,
): Kind[] {
  const service: Kind = {
    name,
    category: SERVICE,
    meaning: `A service time that is ${meaning}`,
    properties,
    build: (values, context): Service => ({ kind: 'phaseType', ...build(values as ValuesOf<P>, context) }),
  };
  const traffic: Kind = {
    name,
    category: TRAFFIC,
    meaning: `Arrivals with independent gaps, each ${meaning}`,
    properties: { ...properties, batch },
    build: (values, context) =>
      markovSource(
        bmapFromRenewal(build(values as ValuesOf<P>, context)),
        (values as ValuesOf<{ batch: typeof batch }>).batch,
        'time',
        context,
      ),
  };
  return [traffic, service];
}

function checkLength(context: BuildContext, property: string, entries: unknown[], of: string, wanted: unknown[]): void {
  if (entries.length === wanted.length) return;
  const message = `\`${property}\` has ${entries.length} entries, but \`${of}\` has ${wanted.length}.`;
  context.fail(property, message, { code: 'shape' });
}

const erlangKinds = phaseTypeKinds(
  'erlang',
  'a sum of equal exponential stages',
  { mean, stages: required(integer({ min: 1, max: MAX_STAGES }), 'The number of stages; the SCV is 1/stages') },
  (values) => erlang(values.mean, values.stages),
);

const hyperexponentialKinds = phaseTypeKinds(
  'hyperexponential',
  'one of several exponentials. Give `means` and `probabilities`, or `mean` and `scv`',
  {
    means: optional(times, 'The mean of each branch'),
    probabilities: optional(probabilities, 'The probability of each branch'),
    mean: optional(quantity(TIME), 'The overall mean'),
    scv: optional(
      number({ min: 1 }),
      'The squared coefficient of variation, met by two branches of equal weight in the mean',
    ),
  },
  ({ means, probabilities: shares, mean: overall, scv }, context) => {
    if (overall && scv && !means && !shares) return hyperexponentialFromScv(overall, scv);
    if (!means || !shares || overall || scv)
      return context.fail(undefined, 'Give either `means` and `probabilities`, or `mean` and `scv`.');
    checkLength(context, 'probabilities', shares, 'means', means);
    return hyperexponential(shares, means);
  },
);

const generalKinds = phaseTypeKinds(
  'phaseType',
  'the time until a Markov chain leaves its stages',
  {
    initial: required(probabilities, 'The probability of starting in each stage'),
    generator: required(
      generator(MAX_STAGES),
      'The rates between the stages. What a row lacks to sum to 0 is its rate of leaving; `_` is for a stage without one',
    ),
  },
  ({ initial, generator: { rates, diagonal } }, context) => {
    checkLength(context, 'initial', initial, 'generator', rates);
    const T = rates.map((row, i) => row.with(i, diagonal[i] ?? -sum(row)));
    T.forEach((row, i) => {
      if (sum(row) <= -1e-9 * row[i]) return;
      context.fail(['generator', i, i], `Row ${i + 1} sums to ${formatNumber(sum(row))}; it must not be above 0.`, {
        code: 'row-sum',
      });
    });
    const time = phaseTypeFromGenerator(initial, T);
    if (!new TransientChain(time.rates, time.exits).decays) {
      context.fail('generator', 'This time may never end: every stage must lead to a row that sums to less than 0.');
    }
    return time;
  },
);

const exponential = defineKind({
  name: 'exponential',
  category: SERVICE,
  meaning: 'A service time without memory',
  properties: { mean },
  build: (values): Service => ({ kind: 'phaseType', ...erlang(values.mean, 1) }),
});

const deterministic = defineKind({
  name: 'deterministic',
  category: SERVICE,
  meaning: 'A service time that never varies',
  properties: { mean: required(quantity(TIME), 'The service time') },
  build: (values): Service => deterministicService(values.mean),
});

const empirical = defineKind({
  name: 'empirical',
  category: SERVICE,
  meaning: 'A service time that is drawn from a list',
  properties: {
    times: required(times, 'The possible times'),
    probabilities: optional(probabilities, 'The probability of each', 'all alike'),
  },
  build(values, context): Service {
    const shares = values.probabilities ?? values.times.map(() => 1 / values.times.length);
    checkLength(context, 'probabilities', shares, 'times', values.times);
    const merged = new Map<number, number>();
    values.times.forEach((time, i) => shares[i] > 0 && merged.set(time, (merged.get(time) ?? 0) + shares[i]));
    return { kind: 'discrete', times: [...merged.keys()], probabilities: [...merged.values()] };
  },
});

export const durationKinds = [
  exponential,
  deterministic,
  ...erlangKinds,
  ...hyperexponentialKinds,
  ...generalKinds,
  empirical,
];

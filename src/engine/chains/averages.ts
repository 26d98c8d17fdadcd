import { TOTAL, type CurveRequests, type Measurement } from '../measurement.js';
import { allMeasures, stateLabel, type Chain } from './chain.js';
import { measureEvaluators } from './dynamics.js';
import { evaluatorOf, type Evaluator, type State } from './formula.js';

/** The curve of a measure over time. */
export function transientName(measure: string): string {
  return `${measure}At`;
}

/** The number of combinations of the variables' values. */
export function combinations({ variables }: Chain): number {
  return variables.reduce((count, { low, high }) => count * (high - low + 1), 1);
}

/** The probability of each requested value of something that depends on the state. */
interface Histogram {
  subject: string;
  metric: string;
  valueIn: Evaluator;
  weights: Map<number, number>;
  describe?: (at: number) => string | undefined;
}

/** Averages over weighted states, whether the weights are probabilities or simulated times. */
export class Averages {
  private total = 0;
  private readonly sums: Float64Array;
  private readonly measures: Evaluator[];
  private readonly histograms: Histogram[];

  /** Averages the long run, or else the one instant `time`. */
  constructor(
    private readonly chain: Chain,
    private readonly curves: CurveRequests,
    private readonly instant?: { time: number; isHorizon: boolean },
  ) {
    this.measures = measureEvaluators(chain);
    this.sums = new Float64Array(this.measures.length);
    if (instant) this.histograms = instant.isHorizon ? marginals(chain, 'transientDistribution', curves) : [];
    else this.histograms = [...marginals(chain, 'distribution', curves), ...joint(chain, curves)];
  }

  add(state: State, weight: number): void {
    this.total += weight;
    for (let i = 0; i < this.sums.length; i++) this.sums[i] += weight * this.measures[i](state);
    for (const { valueIn, weights } of this.histograms) {
      const value = valueIn(state);
      const before = weights.get(value);
      if (before !== undefined) weights.set(value, before + weight);
    }
  }

  measurements(): Measurement[] {
    const { chain, curves, instant, total } = this;
    const values = [...this.sums].map((sum) => sum / total);
    for (const { value } of chain.derived ?? []) values.push(evaluatorOf(value)(values));
    const means = allMeasures(chain).flatMap(({ name }, i): Measurement[] => {
      const mean = { subject: TOTAL, metric: name, value: values[i] };
      if (!instant) return [mean];
      const metric = transientName(name);
      return curves[metric]?.includes(instant.time) ? [{ ...mean, metric, at: instant.time }] : [];
    });
    const shares = this.histograms.flatMap(({ subject, metric, weights, describe }) =>
      [...weights].map(([at, weight]) => ({ subject, metric, at, value: weight / total, note: describe?.(at) })),
    );
    return [...means, ...shares];
  }
}

/** The averages that the transient curves need, in order of time. */
export function transientAverages(chain: Chain, curves: CurveRequests, horizon: number): [number, Averages][] {
  const times = new Set(allMeasures(chain).flatMap(({ name }) => curves[transientName(name)] ?? []));
  if (curves.transientDistribution) times.add(horizon);
  return [...times]
    .filter((time) => time >= 0)
    .sort((a, b) => a - b)
    .map((time) => [time, new Averages(chain, curves, { time, isHorizon: time === horizon })]);
}

function emptyWeights(values: readonly number[]): Map<number, number> {
  return new Map(values.map((value) => [value, 0]));
}

function marginals({ variables }: Chain, metric: string, curves: CurveRequests): Histogram[] {
  const values = curves[metric];
  if (!values) return [];
  return variables.map(({ name }, i) => ({
    subject: variables.length === 1 ? TOTAL : name,
    metric,
    valueIn: (state) => state[i],
    weights: emptyWeights(values),
  }));
}

/** States are numbered from 0 like the digits of a number, the last variable counting fastest. */
function joint(chain: Chain, { jointDistribution }: CurveRequests): Histogram[] {
  if (!jointDistribution) return [];
  const { variables } = chain;
  const strides = variables.map((_, i) => combinations({ ...chain, variables: variables.slice(i + 1) }));
  const stateAt = (number: number): State =>
    Int32Array.from(variables, ({ low, high }, i) => low + (Math.floor(number / strides[i]) % (high - low + 1)));
  const exists = (number: number): boolean => Number.isInteger(number) && number >= 0 && number < combinations(chain);
  return [
    {
      subject: TOTAL,
      metric: 'jointDistribution',
      valueIn: (state) => variables.reduce((number, { low }, i) => number + (state[i] - low) * strides[i], 0),
      weights: emptyWeights(jointDistribution),
      describe: (number) => (exists(number) ? stateLabel(chain, stateAt(number)) : undefined),
    },
  ];
}

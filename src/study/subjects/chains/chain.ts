import { combinations, transientName } from '../../../engine/chains/averages.js';
import { allMeasures, type Chain } from '../../../engine/chains/chain.js';
import { ABSORPTION_TIME, hittingNames } from '../../../engine/chains/hitting.js';
import { horizonOf, jumpRate, simulateChain } from '../../../engine/chains/simulate.js';
import { solveChain } from '../../../engine/chains/solve.js';
import { wholeNumbers } from '../../../engine/numerics/grids.js';
import type { Metric, Subject, SubjectType } from '../../subject.js';
import { diagramOf } from './diagram.js';

const TIME_STEPS = 100;
const MAX_JOINT_STATES = 1000;
const DEFAULT_JUMPS = 200_000;

function valueGrid({ variables }: Chain): number[] {
  return [...new Set(variables.flatMap(({ low, high }) => wholeNumbers(low, high)))].sort((a, b) => a - b);
}

function timeGrid(chain: Chain): number[] {
  const horizon = horizonOf(chain);
  if (chain.time === 'discrete') return wholeNumbers(0, horizon, 2 * TIME_STEPS);
  return wholeNumbers(0, TIME_STEPS).map((step) => Number(((step * horizon) / TIME_STEPS).toPrecision(12)));
}

const distributions: Metric<Chain>[] = [
  {
    name: 'distribution',
    unit: '',
    meaning: 'The long-run probability that a state variable has this value',
    curve: { name: 'value', unit: '', grid: valueGrid },
  },
  {
    name: 'jointDistribution',
    unit: '',
    meaning: 'The long-run probability of a state; they are numbered from 0, the last variable counting fastest',
    curve: {
      name: 'state',
      unit: '',
      grid: (chain) => wholeNumbers(0, Math.min(combinations(chain), MAX_JOINT_STATES) - 1),
    },
  },
  {
    name: 'transientDistribution',
    unit: '',
    meaning: "The probability that a state variable has this value at the chain's `horizon`",
    curve: { name: 'value', unit: '', grid: valueGrid },
  },
];

export const DISTRIBUTIONS = distributions.map(({ name }) => name);

function measureMetrics(chain: Chain): Metric<Chain>[] {
  const { measures, time } = chain;
  const axis = time === 'discrete' ? { name: 'step', unit: '' } : { name: 'time', unit: 's' };
  return allMeasures(chain).flatMap(({ name, unit }, i) => [
    {
      name,
      unit,
      meaning: i < measures.length ? `The long-run average of \`${name}\`` : `\`${name}\`, from long-run averages`,
    },
    {
      name: transientName(name),
      unit,
      meaning: `The mean of \`${name}\` at this ${axis.name}, from the initial state`,
      curve: { ...axis, grid: timeGrid },
    },
  ]);
}

function hittingMetrics({ measures, time }: Chain): Metric<Chain>[] {
  const [unit, span] = time === 'discrete' ? ['', 'number of steps'] : ['s', 'time'];
  const metrics = [
    {
      name: ABSORPTION_TIME,
      unit,
      meaning: `The mean ${span} until the chain is in a closed class, from the initial state`,
    },
    ...measures.flatMap(({ name }) => [
      {
        name: hittingNames(name).probability,
        unit: '',
        meaning: `The probability that \`${name}\` ever holds, or is not 0`,
      },
      {
        name: hittingNames(name).time,
        unit,
        meaning: `The mean ${span} until \`${name}\` first holds, given that it ever does`,
      },
    ]),
  ];
  return metrics.map((metric) => ({ ...metric, onRequest: true }));
}

const measured: SubjectType<Chain> = {
  name: 'chain',
  methods: [
    {
      name: 'analytic',
      meaning: 'Solves the balance equations on the reachable states',
      assumptions: ['Of several closed classes, each weighs as much as the probability of ending in it'],
      figures: { diagram: 'The states and transitions of a small chain' },
      solve(chain, { curves, figure }) {
        const solution = solveChain(chain, curves);
        const { measurements, residual } = solution;
        return { measurements, residual, figure: figure ? diagramOf(chain, solution) : undefined };
      },
    },
    {
      name: 'simulation',
      meaning: 'Follows the rules from the initial state',
      assumptions: ["The warm-up outlasts the chain's memory"],
      simulate: (chain, settings, { curves }) => ({ measurements: simulateChain(chain, settings, curves) }),
      eventRate: jumpRate,
    },
  ],
  defaultMethods: [['analytic']],
  metrics: distributions,
  ownMetrics: (chain) => [...measureMetrics(chain), ...hittingMetrics(chain)],
  parts: ({ variables }) => (variables.length > 1 ? variables.map(({ name }) => name) : []),
  countsSteps: ({ time }) => time === 'discrete',
  defaultDuration: (chain) => Number((DEFAULT_JUMPS / jumpRate(chain)).toPrecision(1)),
  // Only solving a chain would tell how long it remembers, so the warm-up is the usual share of the duration.
  slowestTime: () => 0,
};

const unmeasured: SubjectType<Chain> = { ...measured, name: 'chain without measures', defaultPlots: ['distribution'] };

export const chainTypes: SubjectType<unknown>[] = [measured, unmeasured];

export function chainSubjectOf(chain: Chain): Subject {
  return { type: (chain.measures.length > 0 ? measured : unmeasured).name, data: chain };
}

import type { Results, Row, StudyResult } from '../../src/study/results.js';

/** Two loads. The model's delay is 5% high at the first and half the simulated one at the second. */
export const DELAY_ROWS: Row[] = [
  row({ params: { load: 1e5 }, method: 'model', value: 0.0021 }),
  row({ params: { load: 2e5 }, method: 'model', value: 0.04 }),
  row({ params: { load: 1e5 }, method: 'simulation', value: 0.002, ci95: 0.0001 }),
  row({ params: { load: 2e5 }, method: 'simulation', value: 0.08, ci95: 0.01 }),
];

export function row(fields: Partial<Row>): Row {
  return { params: {}, method: 'model', subject: 'cameras', metric: 'delay', value: 1, unit: 's', ...fields };
}

export function study(fields: Partial<StudyResult> = {}): StudyResult {
  return {
    name: 'growth',
    of: 'office',
    line: 9,
    subjectLines: { cameras: 4 },
    sweeps: [{ name: 'load', unit: 'bit/s' }],
    methods: [
      { name: 'model', simulated: false, assumptions: ['Stations are independent'], residual: 3e-12 },
      { name: 'simulation', simulated: true, assumptions: [] },
    ],
    metrics: [
      { name: 'delay', unit: 's', meaning: 'Mean delay', logarithmic: true },
      { name: 'loss', unit: '', meaning: 'Loss', logarithmic: true },
      { name: 'delayTail', unit: '', meaning: 'Tail', logarithmic: true, argument: { name: 'delay', unit: 's' } },
    ],
    charts: [{ title: 'delay', metrics: ['delay'] }],
    simulation: { seed: 7, runs: 5, duration: 60 },
    rows: DELAY_ROWS,
    figures: [],
    notices: [],
    expectations: [],
    ...fields,
  };
}

export function results(...studies: StudyResult[]): Results {
  return { schema: 1, version: '1.2.3', studies: studies.length ? studies : [study()] };
}

export const FIGURES: StudyResult['figures'] = [
  {
    kind: 'timeline',
    params: {},
    lanes: ['cameras 1', 'cameras 2'],
    spans: [
      { lane: 1, start: 10, end: 10.002, activity: 'data' },
      { lane: 0, start: 10.003, end: 10.004, activity: 'collision' },
    ],
  },
  {
    kind: 'diagram',
    params: {},
    states: [0.5, 0.3, 0.2].map((probability, n) => ({ label: `n = ${n}`, probability })),
    transitions: [
      [0, 0],
      [0, 1],
      [1, 2],
      [2, 0],
    ].map(([from, to]) => ({ from, to, label: '2 /s' })),
  },
];

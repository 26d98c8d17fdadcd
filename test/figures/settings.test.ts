import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { commonLabel, metricLabel, parameterLabel } from '../../src/figures/labels.js';
import { isPlot, type HeatMap, type Plot } from '../../src/figures/model.js';
import { differences } from '../../src/figures/pins.js';
import { axisTitle, boxesOf, markedPoints } from '../../src/figures/scales.js';
import { viewOf } from '../../src/figures/view.js';
import type { ChartSpec, Row, StudyResult } from '../../src/study/results.js';
import { DELAY_ROWS, FIGURES, results, row, study } from '../support/made-up-results.js';

const view = (fields: Partial<StudyResult>) => viewOf(results(study(fields))).studies[0];
const chart = (spec: Partial<ChartSpec>, fields: Partial<StudyResult> = {}) =>
  view({ charts: [{ title: 'delay', metrics: ['delay'], ...spec }], ...fields }).figures[0].charts[0] as Plot;
const SWEEPS = [
  { name: 'load', unit: 'bit/s' },
  { name: 'batch', unit: '' },
];
const forBatches = (count: number, rows: Row[]) =>
  Array.from({ length: count }, (_, batch) => rows.map((one) => ({ ...one, params: { ...one.params, batch } }))).flat();

describe('telling series apart', () => {
  it('gives a colour one meaning in all the charts of a study', () => {
    const subjects = fc.subarray(['a', 'b', 'c', 'total'], { minLength: 1 });
    fc.assert(
      fc.property(subjects, subjects, fc.integer({ min: 1, max: 9 }), (ofDelay, ofLoss, batches) => {
        const of = (metric: string, names: string[]) =>
          names.flatMap((subject, i) => DELAY_ROWS.map((one) => ({ ...one, subject, metric, value: i + 1 })));
        const rows = forBatches(batches, [
          ...of('delay', ofDelay),
          ...of('loss', ofLoss),
          ...of('airtimeIdle', ['total']),
        ]);
        const charts = ['delay', 'loss'].map((title) => ({ title, metrics: [title] }));
        const series = view({ rows, charts, sweeps: SWEEPS })
          .figures.flatMap((figure) => figure.charts.filter(isPlot))
          .flatMap((plot) => plot.series);
        const pairs = new Set(series.map(({ style, keys }) => `${style.colour.light} ${keys[0]}`));
        expect(new Set(series.map(({ style }) => style.colour.light)).size).toBe(pairs.size);
        expect(new Set(series.map(({ keys }) => keys[0])).size).toBe(pairs.size);
      }),
      { numRuns: 40 },
    );
  });

  it.each([[['model', 'simulation']], [['simulation']], [['model']], [['model', 'other']]])(
    'needs no colour for six groups by %j',
    (names) => {
      const methods = names.map((name) => ({ name, simulated: name === 'simulation', assumptions: [] }));
      const rows = forBatches(
        6,
        names.flatMap((method) => DELAY_ROWS.slice(0, 2).map((one) => ({ ...one, method }))),
      );
      const { series } = chart({}, { rows, methods, sweeps: SWEEPS });
      expect(new Set(series.map(({ style }) => JSON.stringify([style.marker, style.dash]))).size).toBe(
        6 * names.length,
      );
    },
  );

  it('joins simulated points only where there is no line', () => {
    expect(chart({}).series[1].style.dash).toBeUndefined();
    expect(chart({}, { rows: DELAY_ROWS.slice(2) }).series[0].style).toMatchObject({ dash: [], marker: 'circle' });
  });
});

describe('a loss that was never seen', () => {
  const rows = DELAY_ROWS.map((one) => ({
    ...one,
    metric: 'loss',
    unit: '',
    value: one.ci95 ? 0 : 1e-40,
    ci95: one.ci95 && 4e-6,
  }));
  const charts = [{ title: 'loss', metrics: ['loss'] }];

  it('reads as a bound, and is drawn at it', () => {
    const { values, figures } = view({ rows, charts });
    expect(values.rows[0][4].text).toBe('< 4e-6');
    const plot = figures[0].charts[0] as Plot;
    expect(markedPoints(plot, plot.series[1])).toMatchObject(Array(2).fill({ y: 4e-6, isBound: true }));
    expect(plot.remarks?.map(({ text }) => text)).toEqual([
      '`model` lies below the axis: it gives at most 1e-40.',
      '`simulation` saw none: each value is below 4e-6, with 95% confidence.',
    ]);
  });
});

it('says why a value is missing, and what a model doubts', () => {
  const rows = [
    row({ params: { load: 1e5 }, note: 'Poor here.' }),
    row({ params: { load: 2e5 }, value: null, note: 'Forbidden.' }),
  ];
  expect(chart({}, { rows }).remarks).toEqual([
    { severity: 'warning', text: '`model` at load = 100 kb/s: Poor here.' },
    { severity: 'info', text: '`model` has no value at load = 200 kb/s: Forbidden.' },
  ]);
});

it('joins notes that differ in one number, and no others', () => {
  const remarks = (...notes: string[]) =>
    chart({}, { rows: notes.map((note, i) => row({ params: { load: 1e5 * (i + 1) }, note })) }).remarks!.map(
      ({ text }) => text.replace(/.*?: /, ''),
    );
  expect(remarks('8 phases: 11 times.', '8 phases: 1.5 times.', '8 phases: 2 times.')).toEqual([
    '8 phases: 1.5 to 11 times.',
  ]);
  for (const apart of [
    ['1 of 2.', '3 of 4.'],
    ['`ap1` starves.', '`ap2` starves.'],
  ])
    expect(remarks(...apart)).toEqual(apart);
});

describe('labels', () => {
  it.each([
    [{ name: 'headsetCount', unit: '' }, 'Number of headsets'],
    [{ name: 'laptops.count', unit: '', property: 'count' }, 'Number of laptops'],
    [{ name: 'size', unit: '', property: 'count' }, 'Number of stations'],
    [{ name: 'load', unit: 'bit/s' }, 'Offered load per station'],
    [{ name: 'α', unit: '1/s', property: 'rate' }, 'Arrival rate, α'],
    [{ name: 'callsPerHour', unit: '' }, 'Calls per hour'],
    [{ name: 'ρ', unit: '' }, 'ρ'],
  ])('puts %j in words', (axis, words) => expect(parameterLabel(axis)).toBe(words));

  it('does not call a total per station', () => {
    expect(metricLabel({ name: 'throughput', unit: '', label: 'Throughput per station' }, 'total')).toBe(
      'Total throughput',
    );
  });
});

describe('what the scenario sets', () => {
  it('gives the title, labels, names, ranges and scales', () => {
    const plot = chart({
      settings: {
        title: 'Growth',
        xLabel: 'Load (Mb/s)',
        yLabel: 'Latency',
        yScale: 'linear',
        yRange: [0, 2],
        series: { model: 'Ours' },
      },
    });
    expect([plot.heading, axisTitle(plot.x), axisTitle(plot.y)]).toEqual(['Growth', 'Load (Mb/s)', 'Latency (s)']);
    expect(plot.y).toMatchObject({ logarithmic: false, range: [0, 2] });
    expect(plot.series[0]).toMatchObject({ label: 'Ours', points: [{ x: 0.1, y: 0.0021 }, { x: 0.2 }] });
  });

  it('draws one metric against another, in the order of the sweep and with both intervals', () => {
    const losses = DELAY_ROWS.map((one, i) => ({
      ...one,
      subject: 'total',
      metric: 'loss',
      value: 0.5 - 0.1 * (i % 2),
      ci95: one.ci95 && 0.01,
    }));
    const plot = chart(
      { subject: 'cameras', versus: { metric: 'loss', subject: 'total' } },
      { rows: [...DELAY_ROWS, ...losses] },
    );
    expect(plot.series[1].points).toMatchObject([
      { x: 0.5, xCi: 0.01, y: 2, ci: 0.1, place: 'load = 100 kb/s' },
      { x: 0.4, xCi: 0.01, y: 80, ci: 10 },
    ]);
  });

  it('makes a heat map of two sweeps', () => {
    const rows = [1e5, 2e5].flatMap((load) =>
      [3, 1].map((batch) => row({ params: { load, batch }, value: (batch * load) / 1e5 })),
    );
    const map = chart({ settings: { style: 'heatMap' } }, { rows, sweeps: SWEEPS }) as unknown as HeatMap;
    expect([map.x.categories, map.y.categories, map.colour.range]).toEqual([
      ['100', '200'],
      ['1', '3'],
      [1, 6],
    ]);
    expect(map.tiles.find(({ x, y }) => x === 1 && y === 1)?.value).toBe(6);
  });

  it('keeps a metric and an unasked figure within reach of their names', () => {
    const renamed = study({
      figures: FIGURES,
      charts: [{ title: 'delay', metrics: ['delay'], settings: { name: 'fig3' } }],
    });
    const { figures } = viewOf(results(renamed), { added: { growth: ['timeline', 'delay', 'fig3'] } }).studies[0];
    expect(figures.map(({ name }) => name)).toEqual(['fig3', 'delay', 'diagram', 'timeline']);
  });

  it('names a figure that is plotted twice apart', () => {
    expect(view({ charts: [...study().charts, ...study().charts] }).figures.map(({ name }) => name)).toEqual([
      'delay',
      'delay-2',
    ]);
  });
});

describe('whole numbers', () => {
  const distribution = (size: number) =>
    chart(
      { metrics: ['distribution'] },
      {
        sweeps: [],
        metrics: [{ name: 'distribution', unit: '', meaning: '', argument: { name: 'value', unit: '' } }],
        rows: Array.from({ length: size }, (_, at) => row({ metric: 'distribution', at })),
      },
    );

  it('draws a distribution as bars, or as steps where they would be too many', () => {
    expect(distribution(5)).toMatchObject({ kind: 'bars', x: { categories: ['0', '1', '2', '3', '4'] } });
    expect(distribution(100).series[0].style.step).toBe('middle');
  });

  it.each([
    [[20, 10], 'jump'],
    [[10, 20], 'hold'],
    [[10.5, 20], undefined],
  ])('shades no more of the region %j than is known', (values, step) => {
    const rows = values.map((value, load) => row({ metric: 'calls', params: { load }, value }));
    expect(chart({}, { rows, maximized: { name: 'calls', unit: '' } }).series[0].style.step).toBe(step);
  });
});

it('gives each resource unit its part of a lane', () => {
  const spans = [0, 0.5].map((low) => ({
    lane: 0,
    start: 0,
    end: 1,
    activity: 'data' as const,
    band: [low, low + 0.5] as [number, number],
  }));
  const plot = view({ figures: [{ kind: 'timeline', params: {}, lanes: ['ap'], spans }] }).figures[1].charts[0] as Plot;
  expect(boxesOf(plot, 0, 0).map(({ y }) => y)).toEqual([
    [-0.37, 0],
    [0, 0.37],
  ]);
});

describe('a pin', () => {
  const TEXT =
    'param n = 2 // two\nnetwork a {\n  stations b { payload = 500 B, rates = [1,\n 2] }\n  stations c { payload = 500 B }\n}';
  const of = (text: string, overrides = {}) => ({ ...results(), scenario: { file: '', text, imports: {}, overrides } });

  it.each([
    [TEXT.replace('// two', '').replaceAll(' = ', '='), {}, []],
    [TEXT, { n: '3' }, ['n = 2 (now 3)']],
    [TEXT.replace('500 B }', '900 B }'), {}, ['payload = 500 B (now 900 B)']],
    [TEXT.replace(' 2]', ' 3], cwMin = 7'), {}, ['rates = [1, 2] (now [1, 3])', 'without cwMin = 7']],
  ])('says what differed, case %#', (text, overrides, expected) => {
    expect(differences(of(TEXT), of(text, overrides))).toEqual(expected);
  });
});

describe('an axis of several metrics', () => {
  it.each([
    [['Mean delay', '99th percentile of the delay'], 'Delay'],
    [['Loss probability', 'Collision probability'], 'Probability'],
    [['Mean delay', 'Jitter'], 'Mean delay, jitter'],
    [['Throughput per station', 'Offered load per station'], 'Throughput per station, offered load per station'],
    [['Jitter', 'Jitter'], 'Jitter'],
  ])('calls %j "%s"', (labels, common) => expect(commonLabel(labels)).toBe(common));

  it('is not named after the first of them', () => {
    const metrics = [
      { name: 'delay', label: 'Mean delay', unit: 's', meaning: '' },
      { name: 'delayP99', label: '99th percentile of the delay', unit: 's', meaning: '' },
    ];
    const rows = metrics.flatMap(({ name }) => DELAY_ROWS.map((one) => ({ ...one, metric: name })));
    expect(chart({ title: 'delay, delayP99', metrics: ['delay', 'delayP99'] }, { metrics, rows }).y.label).toBe(
      'Delay',
    );
  });
});

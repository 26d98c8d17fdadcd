import { describe, expect, it } from 'vitest';
import type { Graph, Plot } from '../../src/figures/model.js';
import { viewOf, type ViewOptions } from '../../src/figures/view.js';
import type { StudyResult } from '../../src/study/results.js';
import { DELAY_ROWS, FIGURES, results, row, study } from '../support/made-up-results.js';

// Expected values are worked out from the made-up rows.

const view = (fields: Partial<StudyResult> = {}, options?: ViewOptions) =>
  viewOf(results(study(fields)), options).studies[0];
const plots = (fields: Partial<StudyResult> = {}, options?: ViewOptions) =>
  view(fields, options).figures[0].charts as Plot[];
const labels = (items: { label: string }[]) => items.map(({ label }) => label);
const TWO_SWEEPS = [
  { name: 'load', unit: 'bit/s' },
  { name: 'batch', unit: '' },
];

describe('a metric over a sweep', () => {
  it('draws models as lines and simulations as points with intervals, in readable units', () => {
    const [{ x, y, series }] = plots();
    expect([x.unit, y.unit, y.logarithmic]).toEqual(['kb/s', 'ms', true]);
    expect(series[0]).toMatchObject({
      style: { dash: [] },
      line: 4,
      points: [
        { x: 100, y: 2.1 },
        { x: 200, y: 40 },
      ],
    });
    expect(series[1].style.dash).toBeUndefined();
    expect(series[1].points).toEqual([
      { x: 100, y: 2, ci: 0.1 },
      { x: 200, y: 80, ci: 10 },
    ]);
  });

  it('marks only the point where the model lies well outside the interval', () => {
    expect(plots()[0].series[0].points.map((point) => point.disagreement)).toEqual([
      undefined,
      '−50% against simulation',
    ]);
  });

  it('judges a model against the upper bound of a simulation that saw no event', () => {
    const rows = [1e-9, 1e-2].flatMap((value, load) => [
      row({ params: { load }, value }),
      row({ params: { load }, method: 'simulation', value: 0, ci95: 1e-5 }),
    ]);
    expect(plots({ rows })[0].series[0].points.map((point) => Boolean(point.disagreement))).toEqual([false, true]);
  });

  it('keeps a missing value as a gap with its reason', () => {
    const rows = [DELAY_ROWS[0], row({ params: { load: 2e5 }, value: null, note: 'Unstable.' })];
    expect(plots({ rows })[0].series[0].points[1]).toEqual({ x: 200, y: null, note: 'Unstable.' });
  });

  it('grows its legend with the sum of methods and groups', () => {
    const rows = [1, 2, 3].flatMap((batch) => DELAY_ROWS.map((one) => ({ ...one, params: { ...one.params, batch } })));
    const [plot] = plots({ rows, sweeps: TWO_SWEEPS });
    expect(plot.series).toHaveLength(6);
    expect(labels(plot.legend)).toEqual(['batch = 1', 'batch = 2', 'batch = 3', 'model', 'simulation']);
  });

  it('splits a chart that would need more colours than can be told apart', () => {
    const rows = ['a', 'b'].flatMap((subject) =>
      [1, 2, 3, 4].map((batch) => row({ subject, params: { load: 1, batch } })),
    );
    expect(plots({ rows, sweeps: TWO_SWEEPS }).map(({ variant, series }) => [variant, series.length])).toEqual([
      ['a', 4],
      ['b', 4],
    ]);
  });

  it('gives the total a chart of its own, unless it only repeats the one group', () => {
    const withTotal = (factor: number) => [
      ...DELAY_ROWS,
      ...DELAY_ROWS.map((one) => ({ ...one, subject: 'total', value: one.value! * factor })),
    ];
    expect(plots({ rows: withTotal(1) })).toHaveLength(1);
    expect(plots({ rows: withTotal(10) }).map(({ variant }) => variant)).toEqual(['cameras', 'total']);
  });

  it('draws bars over named values', () => {
    const rows = ['video', 'voice'].map((kind) => row({ params: { kind } }));
    expect(plots({ rows, sweeps: [{ name: 'kind', unit: '' }] })[0]).toMatchObject({
      kind: 'bars',
      x: { categories: ['video', 'voice'] },
    });
  });

  it('draws pinned results faded, in the colours of the current ones', () => {
    const [{ series, legend }] = plots({}, { pins: [{ name: 'before', results: results() }] });
    expect(labels(series).slice(2)).toEqual(['model (before)', 'simulation (before)']);
    expect(series[2].style).toEqual({ ...series[0].style, faded: true });
    expect(labels(legend)).toEqual(['model', 'simulation', 'before']);
  });
});

describe('other figures', () => {
  it('draws a curve over its argument, with a series for each swept value', () => {
    const rows = [1e5, 2e5].flatMap((load) =>
      [0.01, 0.02].map((at) => row({ metric: 'delayTail', params: { load }, at })),
    );
    const [plot] = plots({ rows, charts: [{ title: 'delayTail', metrics: ['delayTail'] }] });
    expect(plot.series.map(({ points }) => points.map(({ x }) => x))).toEqual([
      [10, 20],
      [10, 20],
    ]);
    expect(labels(plot.series)).toEqual(['load = 100 kb/s, model', 'load = 200 kb/s, model']);
  });

  it('shades the admissible region of a maximized parameter', () => {
    const rows = [1e5, 2e5].map((load) =>
      row({ metric: 'calls', subject: 'total', params: { load, calls: 2e6 / load }, value: 2e6 / load }),
    );
    const [plot] = plots({ rows, maximized: { name: 'calls', unit: '' } });
    expect(plot).toMatchObject({ kind: 'region', series: [{ points: [{ y: 20 }, { y: 10 }] }] });
  });

  it('stacks the airtime without being asked', () => {
    const rows = [row({ metric: 'airtimePayload', value: 0.25 }), row({ metric: 'airtimeIdle', value: 0.75 })];
    const [figure] = view({ rows, sweeps: [] }).figures;
    expect(figure).toMatchObject({ name: 'airtime', extra: true });
    expect((figure.charts[0] as Plot).series.map(({ label, points }) => [label, points[0].y])).toEqual([
      ['payload', 0.25],
      ['idle', 0.75],
    ]);
  });

  it('folds a long birth–death chain into rows', () => {
    const states = Array.from({ length: 21 }, (_, n) => ({ label: `n = ${n}`, probability: 1 / 21 }));
    const transitions = states.slice(1).map((_, from) => ({ from, to: from + 1, label: '1 /s' }));
    const { width, nodes } = view({ figures: [{ kind: 'diagram', params: {}, states, transitions }] }).figures[1]
      .charts[0] as Graph;
    expect(width).toBeLessThan(700);
    expect(nodes[5].at[0]).toBe(nodes[4].at[0]);
  });

  it('lays a chain of two variables out on their grid', () => {
    const states = ['a = 0, b = 0', 'a = 0, b = 1', 'a = 1, b = 0'].map((label) => ({ label, probability: 1 / 3 }));
    const transitions = [
      [0, 2],
      [2, 1],
      [1, 0],
    ].map(([from, to]) => ({ from, to, label: '1 /s' }));
    const { nodes } = view({ figures: [{ kind: 'diagram', params: {}, states, transitions }] }).figures[1]
      .charts[0] as Graph;
    const [origin, below, beside] = nodes.map(({ at }) => at);
    expect([below[0], beside[1]]).toEqual(origin);
  });

  it('starts a timeline at zero, and keeps the states of a diagram apart and in view', () => {
    const [, diagram, timeline] = view({ figures: FIGURES }).figures.map(({ charts }) => charts[0]);
    expect((timeline as Plot).series[0].points).toEqual([{ x: 0, end: expect.closeTo(2), y: 1 }]);
    const { nodes, radius, width, height } = diagram as Graph;
    for (const [
      i,
      {
        at: [x, y],
      },
    ] of nodes.entries()) {
      expect(Math.min(x, y, width - x, height - y)).toBeGreaterThan(radius);
      for (const other of nodes.slice(0, i))
        expect(Math.hypot(x - other.at[0], y - other.at[1])).toBeGreaterThan(2 * radius);
    }
  });
});

describe('tables and notes', () => {
  it('sums up each model’s error', () => {
    const { reference, table } = view().errors!;
    expect(reference).toBe('simulation');
    expect(table.rows[0].map(({ text }) => text)).toEqual([
      'delay',
      'model',
      '27.5%',
      '−50%',
      '1 of 2',
      'load = 200 kb/s',
    ]);
  });

  it('lists each value with its interval and error', () => {
    expect(view().values!.rows[0].map(({ text }) => text)).toEqual([
      'delay',
      'cameras',
      '100 kb/s',
      '2.1 ms',
      '2 ± 0.1 ms',
      '+5%',
    ]);
  });

  it('counts a discrete-time run in steps', () => {
    expect(view({ simulation: { seed: 1, runs: 2, duration: 500, inSteps: true } }).methods[1].detail).toBe(
      '2 runs of 500 steps, seed 1',
    );
  });

  it('gives the residual and the seed', () => {
    expect(view().methods.map(({ detail }) => detail)).toEqual(['residual 3e-12', '5 runs of 60 s, seed 7']);
  });
});

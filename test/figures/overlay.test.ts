import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ModelError } from '../../src/engine/model-error.js';
import { parseOverlay, type Overlay } from '../../src/formats/overlay/overlay.js';
import { placeOverlay } from '../../src/figures/overlay-placement.js';
import { viewOf } from '../../src/figures/view.js';
import { csvFormat } from '../../src/study/output/csv.js';
import { formatResults } from '../../src/study/output/result-stream.js';
import { DELAY_ROWS, results, study } from '../support/made-up-results.js';

function place(text: string, target?: Overlay['target']) {
  const { rows, view } = placeOverlay({ ...parseOverlay('lab.csv', text), target }, [study()]);
  return { rows: [...rows.values()].flat(), ...view };
}

const tidy = (value: unknown) => Number(Number(value).toPrecision(10));
const pointsOf = (text: string) => place(text).rows.map(({ params, value }) => [tidy(params.load), tidy(value)]);

describe('an overlay', () => {
  it.each(
    Object.entries({
      'SI units': 'load,delay\n150000,0.0025\n250000,1.2\n',
      'units in brackets': 'load (Mbps),delay [ms]\n0.15,2.5\n0.25,1200\n',
      'units in a row of their own': 'load,delay\n[Mbps],[ms]\n0.15,2.5\n0.25,1200\n',
      'units as suffixes': 'Load_kbps,DELAY_MS\n150,2.5\n250,1200\n',
      'units in the cells': 'load,delay\n150 kb/s,2.5 ms\n0.25Mbps,1.2 s\n',
      'semicolons and decimal commas': 'sep=;\r\nload (Mbps);delay (ms)\r\n0,15;2,5\r\n0,25;1.200\r\n',
      'quoted thousands': '"load","delay"\n"150,000",0.0025\n"250,000",1.2\n',
      'a title and blank rows': 'Testbed run 3,\n,\nload,delay,\n150000,0.0025,\n\n,,\n250000,1.2,\n',
      'tabs, and a header that repeats': 'load\tdelay\n1.5E5\t2.5e-3\nload\tdelay\n2.5E5\t1.2\n',
      'gnuplot’s layout': '# from the testbed\n# load  delay (ms)\n 150000   2.5\n 250000   1200\n',
      'missing values': 'load,delay\n150000,0.0025\n200000,NaN\n220000,\n250000,1.2\n',
    }),
  )('reads %s', (_form, text) => {
    expect(pointsOf(text)).toEqual([
      [150_000, 0.0025],
      [250_000, 1.2],
    ]);
  });

  it('reads back the CSV of `wlan run`', async () => {
    const { rows } = place(await formatResults(results(), csvFormat));
    expect(rows).toEqual(DELAY_ROWS.map((row) => ({ ...row, method: `lab: ${row.method}` })));
  });

  it('takes an interval in the unit of its value', () => {
    expect(place('load,delay (ms),ci95\n100000,2,0.5\n').rows[0].ci95).toBe(0.0005);
    expect(place('load,delay_ci95 (us),delay (ms)\n100000,500,2\n').rows[0].ci95).toBe(0.0005);
  });

  it('takes columns of any name for the chart that it is laid over', () => {
    const text = 'x (kbps),indoors (ms),outdoors (ms)\n100,2,3\n';
    expect(place(text).warning).toMatch(/lay the file over one chart/);
    expect(
      place(text, { metric: 'delay' }).rows.map(({ method, params, value }) => [method, params.load, value]),
    ).toEqual([
      ['indoors', 1e5, 0.002],
      ['outdoors', 1e5, 0.003],
    ]);
  });

  it('says what it leaves out and what it assumes', () => {
    expect(place('study,load,delay,jitter\nGrowth,100000,0.002,1\nother,100000,0.002,1\n').notes).toEqual([
      '1 value.',
      'Rows of other studies, such as `other`, are left out.',
      '`delay` names no unit, so it is read in s.',
      '`load` names no unit, so it is read in bit/s.',
      'Left out, as no metric of `growth`: `jitter`.',
    ]);
  });

  it('lies over a curve by its argument', () => {
    expect(place('delay (ms),delayTail\n50,0.01\n')).toMatchObject({
      rows: [{ metric: 'delayTail', at: 0.05, value: 0.01 }],
      warning: undefined,
    });
  });

  it('is drawn with hollow markers, and gets error figures', () => {
    const [view] = viewOf(results(), { overlays: [parseOverlay('lab.csv', 'load,delay\n100000,0.003\n')] }).studies;
    expect(view.figures[0].charts[0]).toMatchObject({
      series: [{}, {}, { label: 'lab', style: { hollow: true }, points: [{ x: 100, y: 3 }] }],
    });
    // 3 ms against the simulation's 2 ms.
    expect(view.errors?.table.rows[1].map(({ text }) => text)).toEqual([
      'delay',
      'lab',
      '50%',
      '+50%',
      '1 of 1',
      'load = 100 kb/s',
    ]);
  });

  it('is held against the line between two points, and against a model where nothing is simulated', () => {
    const modelled = study({ methods: study().methods.slice(0, 1), rows: DELAY_ROWS.slice(0, 2) });
    // Halfway on a logarithmic axis is the geometric mean. The last row lies beyond the sweep.
    const text = `load,delay\n150000,${1.2 * Math.sqrt(0.0021 * 0.04)}\n300000,1\n`;
    const { errors } = viewOf(results(modelled), { overlays: [parseOverlay('lab.csv', text)] }).studies[0];
    expect(errors?.reference).toBe('model');
    expect(errors?.table.rows[0].slice(1, 5).map(({ text }) => text)).toEqual([
      'lab (1 interpolated)',
      '20%',
      '+20%',
      '1 of 1',
    ]);
  });

  it.each([
    'ci95,load,delay (ms)\n0.5,100000,2',
    'load,ci95,delay (ms)\n100000,0.5,2',
    'delay (ms),load,ci95\n2,100000,0.5',
    'ci95 (us),delay (ms),load\n500,2,100000',
    'load,ci95,delay (ms),ci95,loss\n100000,0.5,2,0.01,0.1',
    'ci95,load,metric,value,unit\n0.5,100000,delay,2,ms',
  ])('keeps its intervals wherever their column stands: %j', (text) => {
    for (const target of [undefined, { metric: 'delay' }])
      expect(place(text, target).rows[0]).toMatchObject({ params: { load: 1e5 }, value: 0.002, ci95: 0.0005 });
  });

  it('says so when intervals belong to no values, or could belong to several', () => {
    expect(place('load,delay,loss_ci95\n100000,0.002,1\n').notes.join()).toContain('`loss_ci95` is left out');
    expect(place('ci95,load,delay,loss\n0.001,100000,0.002,0\n').notes.join()).toContain('intervals of `delay`');
  });

  it.each([
    ['load,delay\n0.1,2\n0.2,80\n', /Name the unit, as in `load \(kb\/s\)`/],
    ['load,delay (Mbps)\n100000,2\n', /`delay` is in bit\/s/],
    ['speed,delay\n100000,2\n', /needs a column `load`/],
  ])('warns of %j', (text, warning) => {
    expect(place(text).warning).toMatch(warning);
  });

  it.each([
    ['', /lab.csv: it has no row of numbers/],
    ['1,2\n3,4\n', /lab.csv:1: it has no header/],
    ['load,delay\n1,2\n2,oops\n', /lab.csv:3: `oops` in column `delay` is not a number/],
    ['load,delay\n1,2\n0,5,0,25\n', /lab.csv:3: this row has 4 cells/],
    ['load;delay\n1,250;2\n', /lab.csv:2: `1,250` may be a fraction or thousands/],
    ['load;delay\n0.5;2\n0,7;3\n', /lab.csv:3: this row has decimal commas/],
    ['load,delay\n1,2\n"3,4\n', /lab.csv:3: A quote opens here/],
    [`load,delay\n${'1,2\n'.repeat(100_001)}`, /more than 100000 lines/],
  ])('refuses bad file %#, with the place and the cause', (text, cause) => {
    expect(() => parseOverlay('lab.csv', text)).toThrow(cause);
  });

  it('gives finite values or a message, whatever the text', () => {
    const piece = fc.constantFrom(
      'load',
      'delay',
      ' (ms)',
      'ci95',
      ',',
      ';',
      '\t',
      '\n',
      '"',
      '#',
      '1',
      '0',
      '.',
      'e9',
      '-',
      ' ',
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), (pieces) => {
        try {
          return place(`load,delay\n${pieces.join('')}`).rows.every(({ value }) => Number.isFinite(value));
        } catch (error) {
          return error instanceof ModelError;
        }
      }),
      { numRuns: 1000 },
    );
  });
});

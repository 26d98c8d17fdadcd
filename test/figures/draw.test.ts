import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { viewOf } from '../../src/figures/view.js';
import { chartsOf } from '../../src/figures/draw/figure-file.js';
import { pgfplotsDocument } from '../../src/figures/draw/pgfplots.js';
import { svgSheet } from '../../src/figures/draw/svg/sheet.js';
import { thumbnailSvg } from '../../src/figures/draw/thumbnail.js';
import type { StudyResult } from '../../src/study/results.js';
import { scratchFolder } from '../support/cli.js';
import { DELAY_ROWS, FIGURES, results, row, study } from '../support/made-up-results.js';

const charts = (...studies: StudyResult[]) => chartsOf(viewOf(results(...studies)));
const AWKWARD = 'R&D <50%> a_b #1 $x^2$ {~} \\ µs é 日本 [a], b';
const awkward = study({
  methods: [{ name: AWKWARD, simulated: false, assumptions: [] }],
  rows: DELAY_ROWS.slice(0, 2).map((one) => ({ ...one, method: AWKWARD })),
});

describe('SVG', () => {
  it('puts each marker where its axis labels say', () => {
    const svg = svgSheet(charts(), '');
    const tick = (label: string) => Number(new RegExp(`y="([\\d.]+)" text-anchor="end">${label}<`).exec(svg)![1]) - 4.2;
    const heights = [...svg.matchAll(/<circle cx="[\d.]+" cy="([\d.]+)"/g)].map((match) => Number(match[1]));
    const decade = tick('10') - tick('1');
    expect(10 ** ((heights[0] - tick('1')) / decade)).toBeCloseTo(2, 2);
    expect(10 ** ((heights[1] - tick('1')) / decade)).toBeCloseTo(80, 1);
  });

  it('keeps text as text', () => {
    expect(svgSheet(charts(awkward), '<note>')).toMatch(/<desc>&#60;note&#62;<\/desc>.*R&#38;D &#60;50%&#62;/);
  });

  it('has only finite coordinates, whatever the values', () => {
    const size = fc
      .tuple(fc.integer({ min: -9, max: 9 }), fc.integer({ min: -300, max: 30 }))
      .map(([m, e]) => m * 10 ** e);
    const point = fc.record({
      value: fc.option(size),
      ci95: size.map(Math.abs),
      method: fc.constantFrom('model', 'simulation'),
    });
    fc.assert(
      fc.property(fc.array(point, { minLength: 1, maxLength: 5 }), fc.boolean(), (points, swept) => {
        const rows = points.map((fields, load) => row({ ...fields, params: { load } }));
        const drawn = charts(study(swept ? { rows } : { rows, sweeps: [] }));
        expect(svgSheet(drawn, '') + pgfplotsDocument(drawn, '')).not.toMatch(/NaN|Infinity|undefined/);
      }),
    );
  });

  it('makes a thumbnail of a curve, and none of single values', () => {
    expect(thumbnailSvg(study())).toContain('delay (ms)');
    expect(thumbnailSvg(study({ sweeps: [], rows: [row({})] }))).toBeUndefined();
  });
});

describe('pgfplots', () => {
  it('holds the data, with intervals, in the units of the axes', () => {
    const source = pgfplotsDocument(charts(), 'WLAN Lab');
    expect(source).toContain('ylabel={delay (ms)}');
    expect(source).toMatch(/100 2 0.1 0.1\\\\\s+200 80 10 10\\\\/);
  });

  it('compiles, for every kind of chart', ({ skip }) => {
    skip(spawnSync('kpsewhich', ['pgfplots.sty']).status !== 0, 'pdflatex with pgfplots is not installed');
    const extremes = [1e-300, 0, null, 1e-3, 0.9].map((value, i) =>
      row({ method: 'simulation', params: { load: i }, value, ci95: 2 }),
    );
    const all = charts(
      awkward,
      study({ figures: FIGURES, rows: extremes }),
      study({ sweeps: [], rows: [...DELAY_ROWS.slice(1, 3), row({ metric: 'airtimeIdle', subject: AWKWARD })] }),
      study({ maximized: { name: 'delay', unit: 's' } }),
    );
    expect(new Set(all.map(({ chart }) => chart.kind)).size).toBe(6);
    const cwd = scratchFolder({ 'figure.tex': pgfplotsDocument(all, AWKWARD) });
    const { status, stdout } = spawnSync('pdflatex', ['-halt-on-error', '-interaction=nonstopmode', 'figure.tex'], {
      cwd,
      encoding: 'utf8',
    });
    expect(status, stdout).toBe(0);
  });
});

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { viewOf } from '../../src/figures/view.js';
import { chartsOf } from '../../src/figures/draw/figure-file.js';
import { pdfDocument, unsettable } from '../../src/figures/draw/pdf.js';
import { pgfplotsDocument } from '../../src/figures/draw/pgfplots.js';
import { TexSetter } from '../../src/figures/draw/tex-text.js';
import type { Plot } from '../../src/figures/model.js';
import { paperLook, paperScene, sheetOf, type CaptionedChart } from '../../src/figures/scene/index.js';
import { plotLayout } from '../../src/figures/scene/plot.js';
import { svgDocument } from '../../src/figures/scene/svg.js';
import { shadeAt } from '../../src/figures/styles.js';
import { thumbnailSvg } from '../../src/figures/draw/thumbnail.js';
import type { StudyResult } from '../../src/study/results.js';
import { scratchFolder } from '../support/cli.js';
import { DELAY_ROWS, FIGURES, results, row, study } from '../support/made-up-results.js';

const charts = (...studies: StudyResult[]) => chartsOf(viewOf(results(...studies)));
const svgSheet = (some: CaptionedChart[], note: string) => svgDocument(sheetOf(some), '#000000', '#ffffff', note);
const AWKWARD = 'R&D <50%> a_b #1 $x^2$ {~} \\ µs é Łódź ę άβΩ камера 日本 [a], b';
const TWO_SWEEPS = [
  { name: 'load', unit: 'bit/s' },
  { name: 'batch', unit: '' },
];
const family = (size: number, fields: Partial<StudyResult> = {}) =>
  study({
    sweeps: TWO_SWEEPS,
    rows: Array.from({ length: size }, (_, batch) =>
      DELAY_ROWS.map((one) => ({ ...one, params: { ...one.params, batch } })),
    ).flat(),
    ...fields,
  });
const PLAN = {
  kind: 'map',
  params: { load: 1e5 },
  metres: true,
  nodes: [
    { name: 'ap', group: 'ap', accessPoint: true, at: [0, 0] },
    { name: 'cameras 1', group: 'cameras', accessPoint: false, at: [30, 0], values: { delay: 0.001 } },
    { name: 'cameras 2', group: 'cameras', accessPoint: false, at: [0, 15], values: { delay: 0.003 } },
  ],
  flows: [{ from: 1, to: 0 }],
  hidden: [[1, 2]],
};
const awkward = study({
  methods: [{ name: AWKWARD, simulated: false, assumptions: [] }],
  rows: DELAY_ROWS.slice(0, 2).map((one) => ({ ...one, method: AWKWARD })),
});

describe('SVG', () => {
  it('puts each marker where its axis labels say', () => {
    const svg = svgSheet(charts(), '');
    const tick = (label: string) => Number(new RegExp(`y="([\\d.]+)" text-anchor="end">${label}<`).exec(svg)![1]) - 2.8;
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
        expect(svgSheet(drawn, '') + pgfplotsDocument(drawn, '').source).not.toMatch(/NaN|Infinity|undefined/);
      }),
    );
  });

  it('makes a thumbnail of a curve, and none of single values', () => {
    expect(thumbnailSvg(study())).toContain('Delay (ms)');
    expect(thumbnailSvg(study({ sweeps: [], rows: [row({})] }))).toBeUndefined();
  });
});

describe('a figure for a paper', () => {
  it('is a column wide, in type of 8 points, with minor ticks on a logarithmic axis', () => {
    expect(svgSheet(charts(), '')).toMatch(/width="252pt".*viewBox="0 0 252 .*font-size="8"/);
    const plot = charts()[0].chart as Plot;
    expect(plotLayout(plot, paperLook(plot)).frame.scales.y.minorTicks).toEqual(expect.arrayContaining([3, 4, 30, 90]));
  });

  it.each([1, 4, 12, 200])('has a legend of %i groups that is small, and hides no point', (size) => {
    const plot = charts(family(size))[0].chart as Plot;
    const { frame, legend } = plotLayout(plot, paperLook(plot));
    const { at, width, height } = legend!;
    expect(at[0] + width).toBeLessThanOrEqual(252);
    expect(height).toBeLessThan(0.6 * (frame.bottom - frame.top));
    for (const { x, y } of plot.series.flatMap(({ points }) => points)) {
      const [right, down] = [frame.x(x) - at[0], frame.y(y!) - at[1]];
      expect(right > 0 && right < width && down > 0 && down < height).toBe(false);
    }
  });

  it('draws a floor plan to one scale, with each station in the colour of its own value', () => {
    const map = charts(study({ figures: [PLAN] })).filter(({ figure }) => figure === 'map');
    const svg = svgSheet(map, '');
    const [, x1, y1, fill1, x2, y2, fill2] =
      /cameras 1.*?cx="(.*?)" cy="(.*?)".*?fill="(.*?)".*?cameras 2.*?cx="(.*?)" cy="(.*?)".*?fill="(.*?)"/s.exec(svg)!;
    expect((Number(x1) - Number(x2)) / (Number(y1) - Number(y2))).toBeCloseTo(30 / 15, 2);
    expect([fill1, fill2]).toEqual([shadeAt(1 / 3), shadeAt(1)]);
    expect(svg).toContain('hidden pair');
  });
});

describe('PDF', () => {
  const font = readFileSync('node_modules/dejavu-fonts-ttf/ttf/DejaVuSansCondensed.ttf');

  it('has only embedded fonts and no image, and its names can be read back', async ({ skip }) => {
    skip(spawnSync('pdffonts', ['-v']).status !== 0, 'poppler is not installed');
    const named = study({
      charts: [{ title: 'delay', metrics: ['delay'], settings: { series: { model: 'α Łódź камера' } } }],
    });
    const file = path.join(scratchFolder({}), 'a.pdf');
    writeFileSync(file, await pdfDocument([paperScene(charts(named)[0].chart)], font, ''));
    const lines = (...command: string[]) =>
      spawnSync(command[0], command.slice(1), { encoding: 'utf8' }).stdout.trim().split('\n');
    expect(lines('pdffonts', file).slice(2)).toEqual([expect.stringMatching(/DejaVu.* yes yes yes /)]);
    expect(lines('pdfimages', '-list', file).slice(2)).toEqual([]);
    expect(lines('pdftotext', file, '-')).toContain('α Łódź камера');
  });

  it('knows what its font lacks', () => {
    expect(unsettable(['камера', '日本 1'], font)).toEqual(['日本 1']);
  });
});

describe('pgfplots', () => {
  it('holds the data, with intervals, in the units of the axes', () => {
    const { source } = pgfplotsDocument(charts(), 'WLAN Lab');
    expect(source).toContain('ylabel={Delay (ms)}');
    expect(source).toMatch(/100 2 0.1 0.1\\\\\s+200 80 10 10\\\\/);
  });

  it.each([
    ['α2', '$\\alpha$2'],
    ['λμ', '$\\lambda{}\\mu$'],
    ['Łódź_1', "\\L{}\\'{o}d\\'{z}\\_1"],
    ['Dvor\u030cák', "Dvo\\v{r}\\'{a}k"],
  ])('sets %s', (name, tex) => {
    const setter = new TexSetter();
    expect([setter.set(name), setter.respelled.size]).toEqual([tex, 0]);
  });

  it('keeps a name that pdfLaTeX cannot set, and says how it reads', () => {
    const { source, warnings } = pgfplotsDocument(charts(awkward), '');
    expect(source).toContain('\\wlanName{камера}{kamera}');
    expect(source).not.toContain('?');
    expect(warnings).toEqual([expect.stringMatching(/cannot set `камера`, `日本`, so the figure reads `kamera`/)]);
  });

  it('thins 20,000 points, keeps their peak, and says so', () => {
    const rows = Array.from({ length: 20_000 }, (_, load) => row({ params: { load }, value: load === 12_345 ? 7 : 1 }));
    const { source, warnings } = pgfplotsDocument(charts(study({ rows })), '');
    expect(source.split('\n').length).toBeLessThan(5200);
    expect(source).toContain('12.345 7\\\\');
    expect(warnings).toEqual([expect.stringMatching(/thinned from 20000 points/)]);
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
      study({ maximized: { name: 'delay', unit: 's' }, figures: [PLAN] }),
      family(4, { charts: [{ title: 'delay', metrics: ['delay'], settings: { style: 'heatMap', title: AWKWARD } }] }),
    );
    expect(new Set(all.map(({ chart }) => chart.kind)).size).toBe(8);
    const cwd = scratchFolder({ 'figure.tex': pgfplotsDocument(all, AWKWARD).source });
    const { status, stdout } = spawnSync('pdflatex', ['-halt-on-error', '-interaction=nonstopmode', 'figure.tex'], {
      cwd,
      encoding: 'utf8',
    });
    expect(status, stdout).toBe(0);
  });
});

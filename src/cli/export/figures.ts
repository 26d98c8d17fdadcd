import { statSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import { didYouMean, listed } from '../../../language-server/compile/spelling.js';
import { ModelError } from '../../engine/model-error.js';
import { distinct } from '../../figures/collections.js';
import { isPlot, type ResultsView } from '../../figures/model.js';
import { viewOf } from '../../figures/view.js';
import {
  chartsOf,
  FIGURE_EXTENSIONS,
  figureFile,
  type FigureFormat,
  type NamedChart,
} from '../../figures/draw/figure-file.js';
import { causeOf } from '../../formats/file-errors.js';
import { writeAtomically } from '../../study/output/write.js';
import type { FigureSettings, Results } from '../../study/results.js';
import type { RunContext } from '../../study/run/run-jobs.js';
import { checkOverlays, loadForDrawing, overlayOption, repeatable, type DrawingOptions } from '../drawing.js';
import { say } from '../progress.js';
import type { ExportOptions, ExportTarget } from './target.js';

interface FigureOptions extends ExportOptions, DrawingOptions {
  chart?: string[];
  scale?: 'linear' | 'log';
  style?: FigureSettings['style'];
  dpi?: number;
}

export const figureTargets: ExportTarget[] = [
  {
    names: Object.keys(FIGURE_EXTENSIONS),
    options: [
      repeatable('--chart <name>', 'figures: only this chart or metric, such as delay, throughput/total or timeline'),
      new Option('--scale <scale>', 'figures: the y axis (default: whichever suits)').choices(['linear', 'log']),
      new Option('--style <style>', 'figures: how a metric is drawn').choices(['lines', 'bars', 'steps', 'heatMap']),
      new Option('--dpi <number>', 'png: dots an inch (default: 440)').argParser(resolution),
      overlayOption(),
    ],
    export: exportFigures,
  },
];

function resolution(text: string): number {
  if (Number(text) >= 30 && Number(text) <= 2400) return Number(text);
  throw new InvalidArgumentError('It must be a number from 30 to 2400.');
}

async function exportFigures(
  file: string,
  options: FigureOptions,
  context: RunContext,
): Promise<string | Uint8Array | undefined> {
  const { out, chart: wanted = [], scale, style, dpi } = options;
  const format = options.to as FigureFormat;
  if (['png', 'pdf'].includes(format) && out === undefined && process.stdout.isTTY)
    throw new ModelError(`A ${format.toUpperCase()} file needs --out.`);
  const loaded = await loadForDrawing(file, options, context);
  const { overlays } = loaded;
  const results = style ? restyled(loaded.results, style) : loaded.results;
  const names = wanted.map((name) => name.split('/')[0]);
  const specs = results.studies.flatMap(({ charts }) => charts);
  const named = specs.find(
    ({ title, settings }) => (settings?.name ?? title) === names[0] && settings?.name !== undefined,
  );
  const metric =
    (named ?? specs.find(({ title, metrics }) => title === names[0] && metrics.length === 1))?.metrics[0] ?? names[0];
  if (names.length === 1) for (const overlay of overlays) overlay.target = { metric };
  checkOverlays(overlays, results);

  const forEachStudy = <T>(value: T): Record<string, T> =>
    Object.fromEntries(results.studies.map(({ name }) => [name, value]));
  const styles = style && forEachStudy(Object.fromEntries(names.map((name) => [name, style])));
  const view = viewOf(results, { overlays, added: forEachStudy(names), styles });
  const toFolder = out !== undefined && (/[\\/]$/.test(out) || statSync(out, { throwIfNoEntry: false })?.isDirectory());
  const charts = wanted.length
    ? wanted.flatMap((name) => chartsNamed(name, view, Boolean(toFolder)))
    : chartsOf(view).filter(({ plotted }) => plotted || toFolder);
  if (charts.length === 0) throw new ModelError(`${file} has nothing to draw.`);
  if (style === 'heatMap' && !charts.some(({ chart }) => chart.kind === 'heatMap'))
    throw new ModelError('A heat map needs a metric over two sweeps.');
  for (const { chart, caption } of charts) {
    if (scale && isPlot(chart)) chart.y.logarithmic = scale === 'log' && chart.y.logRange !== undefined;
    for (const { severity, text } of chart.remarks ?? [])
      say(`${caption}: ${severity === 'warning' ? 'warning: ' : ''}${text}`);
  }
  const render = async (some: NamedChart[]): Promise<string | Uint8Array> => {
    const { content, warnings } = await figureFile(some, format, results, dpi);
    for (const warning of warnings) say(`warning: ${warning}`);
    return content;
  };
  if (!toFolder) return render(charts);
  await writeEach(charts, out, FIGURE_EXTENSIONS[format], render);
  return undefined;
}

function restyled(results: Results, style: FigureSettings['style']): Results {
  const studies = results.studies.map((study) => ({
    ...study,
    charts: study.charts.map((chart) => ({ ...chart, settings: { ...chart.settings, style } })),
  }));
  return { ...results, studies };
}

/** `figure/variant` is one chart of a figure, and `figure` its first, or with `every`, all of them. */
function chartsNamed(name: string, view: ResultsView, every: boolean): NamedChart[] {
  const all = chartsOf(view);
  const found = all.filter((one) => (one.figure === name && (every || one.first)) || fullName(one) === name);
  if (found.length > 0) return found;
  const figures = distinct(all.map(({ figure }) => figure));
  const variants = distinct(all.filter(({ figure }) => name.startsWith(`${figure}/`)).map(fullName));
  const hint = variants.length
    ? ''
    : didYouMean(name, [...figures, ...view.studies.flatMap((study) => study.otherMetrics)]);
  const choices = listed(variants.length ? variants : figures, 'and');
  throw new ModelError(`There is no chart \`${name}\`.${hint || ` There are ${choices}.`}`);
}

function fullName({ figure, chart: { variant } }: NamedChart): string {
  return variant ? `${figure}/${variant}` : figure;
}

async function writeEach(
  charts: NamedChart[],
  folder: string,
  extension: string,
  render: (charts: NamedChart[]) => Promise<string | Uint8Array>,
): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw new ModelError(`Cannot make the folder ${folder}: ${causeOf(error)}.`);
  });
  for (const named of charts) {
    const stem = `${named.study}-${fullName(named)}`.replace(/[^\p{L}\d._-]+/gu, '-').replace(/-$/, '');
    const path = join(folder, `${stem}.${extension}`);
    await writeAtomically(path, await render([named]));
    say(`Wrote ${path}.`);
  }
}

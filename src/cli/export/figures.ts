import { statSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Option } from 'commander';
import { didYouMean, listed } from '../../../language-server/compile/spelling.js';
import { ModelError } from '../../engine/model-error.js';
import { distinct } from '../../figures/collections.js';
import type { ResultsView } from '../../figures/model.js';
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
import type { Results } from '../../study/results.js';
import type { RunContext } from '../../study/run/run-jobs.js';
import { checkOverlays, loadForDrawing, overlayOption, repeatable, type DrawingOptions } from '../drawing.js';
import { say } from '../progress.js';
import type { ExportOptions, ExportTarget } from './target.js';

interface FigureOptions extends ExportOptions, DrawingOptions {
  chart?: string[];
  scale?: 'linear' | 'log';
}

export const figureTargets: ExportTarget[] = [
  {
    names: Object.keys(FIGURE_EXTENSIONS),
    options: [
      repeatable('--chart <name>', 'figures: only this chart or metric, such as delay, throughput/total or timeline'),
      new Option('--scale <scale>', 'figures: the y axis (default: whichever suits)').choices(['linear', 'log']),
      overlayOption(),
    ],
    export: exportFigures,
  },
];

async function exportFigures(
  file: string,
  options: FigureOptions,
  context: RunContext,
): Promise<string | Uint8Array | undefined> {
  const { out, chart: wanted = [], scale } = options;
  const format = options.to as FigureFormat;
  if (format === 'png' && out === undefined && process.stdout.isTTY) throw new ModelError('A PNG image needs --out.');
  const { results, overlays } = await loadForDrawing(file, options, context);
  const metrics = wanted.map((name) => name.split('/')[0]);
  if (metrics.length === 1) for (const overlay of overlays) overlay.target = { metric: metrics[0] };
  checkOverlays(overlays, results);

  const view = viewOf(results, {
    overlays,
    added: Object.fromEntries(results.studies.map(({ name }) => [name, metrics])),
  });
  const toFolder = out !== undefined && (/[\\/]$/.test(out) || statSync(out, { throwIfNoEntry: false })?.isDirectory());
  const charts = wanted.length
    ? wanted.flatMap((name) => chartsNamed(name, view, Boolean(toFolder)))
    : chartsOf(view).filter(({ plotted }) => plotted || toFolder);
  if (charts.length === 0) throw new ModelError(`${file} has nothing to draw.`);
  for (const { chart } of charts) {
    if (scale && chart.kind !== 'graph') chart.y.logarithmic = scale === 'log' && chart.y.logRange !== undefined;
  }
  if (!toFolder) return figureFile(charts, format, results);
  await writeEach(charts, out, format, results);
  return undefined;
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

async function writeEach(charts: NamedChart[], folder: string, format: FigureFormat, results: Results): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw new ModelError(`Cannot make the folder ${folder}: ${causeOf(error)}.`);
  });
  for (const named of charts) {
    const stem = `${named.study}-${fullName(named)}`.replace(/[^\p{L}\d._-]+/gu, '-').replace(/-$/, '');
    const path = join(folder, `${stem}.${FIGURE_EXTENSIONS[format]}`);
    await writeAtomically(path, await figureFile([named], format, results));
    say(`Wrote ${path}.`);
  }
}

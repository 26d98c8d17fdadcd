import { plottedCharts, specFigure } from '../figures.js';
import { studyData } from '../layers.js';
import { isPlot, type Plot } from '../model.js';
import type { StudyResult } from '../../study/results.js';
import { plotScene } from '../scene/plot.js';
import type { Look } from '../scene/shapes.js';
import { svgDocument } from '../scene/svg.js';
import { FILLS, INK } from '../styles.js';

/** An image cannot see the editor's theme, so its ink is a grey that reads on light and on dark. */
const HOVER: Look = { width: 250, height: 125, ink: '#858585', theme: 'light', legendRows: 2 };
/** VS Code cuts a hover off at 100,000 characters. */
const MOST_CHARACTERS = 40_000;

/** A small plot of the study's first curve. There is none where it has only single values. */
export function thumbnailSvg(study: StudyResult): string | undefined {
  const data = studyData(study);
  for (const spec of plottedCharts(study)) {
    const [chart] = specFigure(data, spec, false).charts;
    if (!chart || !isPlot(chart) || !hasShape(chart)) continue;
    const legend = chart.legend.map((entry) =>
      entry.style.colour === INK ? { ...entry, style: { ...entry.style, colour: FILLS.empty } } : entry,
    );
    const svg = svgDocument(plotScene({ ...chart, legend }, HOVER), HOVER.ink);
    if (svg.length <= MOST_CHARACTERS) return svg;
  }
  return undefined;
}

function hasShape({ series, x }: Plot): boolean {
  return x.name !== '' && series.some(({ points }) => points.filter(({ y }) => y !== null).length > 1);
}

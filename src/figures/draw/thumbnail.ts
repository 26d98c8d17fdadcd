import { plottedCharts, specFigure } from '../figures.js';
import { studyData } from '../layers.js';
import type { Plot } from '../model.js';
import type { StudyResult } from '../../study/results.js';
import type { Look } from './svg/legend.js';
import { svgDocument } from './svg/markup.js';
import { plotDrawing } from './svg/plot.js';

/** An image cannot see the editor's theme, so its ink is a grey that reads on light and on dark. */
const HOVER: Look = { width: 330, height: 150, ink: '#858585', theme: 'light', markerRadius: 2, legendEntries: 4 };
/** VS Code cuts a hover off at 100,000 characters. */
const MOST_CHARACTERS = 40_000;

/** A small plot of the study's first curve. There is none where it has only single values. */
export function thumbnailSvg(study: StudyResult): string | undefined {
  const data = studyData(study);
  for (const spec of plottedCharts(study)) {
    const [chart] = specFigure(data, spec, false).charts;
    if (!chart || chart.kind === 'graph' || !hasShape(chart)) continue;
    const svg = svgDocument(plotDrawing(chart, HOVER, 'area'), HOVER.ink);
    if (svg.length <= MOST_CHARACTERS) return svg;
  }
  return undefined;
}

function hasShape({ series, x }: Plot): boolean {
  return x.name !== '' && series.some(({ points }) => points.filter(({ y }) => y !== null).length > 1);
}

import type { Chart } from '../../model.js';
import { graphDrawing } from './graph.js';
import type { Look } from './legend.js';
import { element, escapeMarkup, label, moved, svgDocument, type Drawing } from './markup.js';
import { plotDrawing } from './plot.js';

const PAPER: Look = { width: 440, height: 290, ink: '#000000', theme: 'light', markerRadius: 3, legendEntries: 40 };
const COLUMNS = 2;
const CAPTION_HEIGHT = 24;
const LANE_HEIGHT = 22;

export interface CaptionedChart {
  chart: Chart;
  caption: string;
}

/** One chart stands alone, for the paper's own caption. Several form a grid, each under its caption. */
export function svgSheet(charts: CaptionedChart[], provenance: string): string {
  const drawings = charts.map(({ chart, caption }, index) => {
    const drawing = drawingOf(chart, `area${index}`);
    return charts.length === 1 ? drawing : captioned(drawing, caption);
  });
  const sheet: Drawing = { width: 0, height: 0, body: element('desc', {}, escapeMarkup(provenance)) };
  for (let first = 0; first < drawings.length; first += COLUMNS) {
    const row = drawings.slice(first, first + COLUMNS);
    let x = 0;
    for (const { width, body } of row) {
      sheet.body += `${moved([x, sheet.height], body)}\n`;
      x += width;
    }
    sheet.width = Math.max(sheet.width, x);
    sheet.height += Math.max(...row.map(({ height }) => height));
  }
  return svgDocument(sheet, PAPER.ink, '#ffffff');
}

function drawingOf(chart: Chart, id: string): Drawing {
  if (chart.kind === 'graph') return graphDrawing(chart, PAPER);
  const lanes = chart.y.categories?.length;
  return plotDrawing(chart, lanes ? { ...PAPER, height: 56 + LANE_HEIGHT * lanes } : PAPER, id);
}

function captioned({ width, height, body }: Drawing, caption: string): Drawing {
  const full = Math.max(width, PAPER.width);
  const title = label([full / 2, CAPTION_HEIGHT - 6], caption);
  return {
    width: full,
    height: height + CAPTION_HEIGHT,
    body: title + moved([(full - width) / 2, CAPTION_HEIGHT], body),
  };
}

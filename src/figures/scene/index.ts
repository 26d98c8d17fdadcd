import type { Chart } from '../model.js';
import { floorScene } from './floor.js';
import { graphScene } from './graph.js';
import { heatMapScene } from './heat-map.js';
import { plotScene } from './plot.js';
import { group, text, wrapped, type Look, type Scene } from './shapes.js';

/** One column of a two-column journal is 3.5 in wide, and its page 7.16 in. */
const COLUMN: Look = { width: 252, height: 178, ink: '#000000', paper: '#ffffff', theme: 'light', legendRows: 8 };
const PAGE: Look = { ...COLUMN, width: 516, height: 210 };
const HEADING_LINE = 10;
const GUTTER = PAGE.width - 2 * COLUMN.width;

export interface CaptionedChart {
  chart: Chart;
  caption: string;
}

export function paperLook({ wide }: Chart): Look {
  return wide ? PAGE : COLUMN;
}

export function sceneOf(chart: Chart, look: Look): Scene {
  if (chart.kind === 'graph') return graphScene(chart, look);
  if (chart.kind === 'heatMap') return heatMapScene(chart, look);
  return chart.kind === 'map' ? floorScene(chart, look) : plotScene(chart, look);
}

/** A chart for a paper has a title only if the scenario gives it one, as the paper has a caption. */
export function paperScene(chart: Chart, heading = chart.heading): Scene {
  const { width, height, shapes } = sceneOf(chart, paperLook(chart));
  const lines = wrapped(heading ?? '', width - 30);
  const top = lines.length > 0 ? HEADING_LINE * lines.length + 1 : 0;
  const middle = width / 2 + (chart.kind === 'graph' ? 0 : 12);
  const titles = lines.map((line, index) => text([middle, HEADING_LINE * (index + 0.6)], line));
  return { width, height: height + top, shapes: [...titles, group(shapes, { shift: [0, top] })] };
}

/** Several charts fill rows as wide as a page, each under its caption. */
export function sheetOf(charts: CaptionedChart[]): Scene {
  if (charts.length === 1) return paperScene(charts[0].chart);
  const sheet: Scene = { width: 0, height: 0, shapes: [] };
  let [x, y] = [0, 0];
  for (const { chart, caption } of charts) {
    const { width, height, shapes } = paperScene(chart, chart.heading ?? caption);
    if (x > 0 && x + width > PAGE.width) [x, y] = [0, sheet.height + GUTTER];
    sheet.shapes.push(group(shapes, { shift: [x, y] }));
    sheet.width = Math.max(sheet.width, x + width);
    sheet.height = Math.max(sheet.height, y + height);
    x += Math.max(width, COLUMN.width) + GUTTER;
  }
  return sheet;
}

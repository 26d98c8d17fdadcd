import type { Chart, Plugin } from 'chart.js';
import type { Plot } from '../../src/figures/model.js';
import { barLabels, boxesOf, placed } from '../../src/figures/scales.js';
import { boundOutline, markerOutline, through } from '../../src/figures/scene/shapes.js';
import { canvasTheme, colourOf } from '../theme.js';

/** Flags of one series that are fewer pixels apart would run together, and hide its line. */
const FLAG_SPACING = 22;

/** Draws what Chart.js has no element for: spans, upper bounds, intervals of x, flags on doubtful values and the cursor. */
export function marksPlugin(shown: () => { plot?: Plot; cursor?: number }): Plugin {
  const afterDatasetsDraw = (chart: Chart): void => {
    const { plot, cursor } = shown();
    const { ctx, chartArea: area } = chart;
    if (!plot) return;
    ctx.save();
    ctx.beginPath();
    ctx.rect(area.left, area.top, area.width, area.height);
    ctx.clip();
    if (plot.kind === 'spans') drawSpans(chart, plot);
    else drawPointMarks(chart, plot);
    drawBarLabels(chart, plot);
    if (cursor !== undefined) {
      const x = chart.scales.x.getPixelForValue(cursor);
      stroke(chart, through([x, area.top], [x, area.bottom]), canvasTheme().accent, 1.5);
    }
    ctx.restore();
  };
  return { id: 'marks', afterDatasetsDraw };
}

function stroke({ ctx }: Chart, outline: string, colour: string, width: number): void {
  ctx.strokeStyle = colour;
  ctx.lineWidth = width;
  ctx.stroke(new Path2D(outline));
}

function drawBarLabels(chart: Chart, plot: Plot): void {
  const { ctx, scales } = chart;
  const { text: fillStyle, font } = canvasTheme();
  Object.assign(ctx, { fillStyle, font: `12px ${font}`, textAlign: 'center', textBaseline: 'bottom' });
  for (const { series, point, top, text } of barLabels(plot)) {
    const bar = chart.getDatasetMeta(series).data[plot.series[series].points.indexOf(point)];
    if (bar) ctx.fillText(text, bar.x, scales.y.getPixelForValue(top) - 3);
  }
}

function drawSpans({ ctx, scales, chartArea: { top, height } }: Chart, plot: Plot): void {
  const laneHeight = height / (plot.y.categories?.length ?? 1);
  plot.series.forEach(({ style }, index) => {
    ctx.fillStyle = colourOf(style);
    for (const { x, y, point } of boxesOf(plot, index, 0)) {
      const [left, right] = x.map((value) => scales.x.getPixelForValue(value));
      const gap = point.band ? 0.5 : 0;
      ctx.fillRect(left, top + (y[0] + 0.5) * laneHeight, Math.max(1, right - left), (y[1] - y[0]) * laneHeight - gap);
    }
  });
}

function drawPointMarks(chart: Chart, plot: Plot): void {
  const { warning } = canvasTheme();
  plot.series.forEach(({ points, style, isModel }, series) => {
    let flagged: { x: number; y: number; isRing: boolean } | undefined;
    chart.getDatasetMeta(series).data.forEach(({ x, y }, index) => {
      const point = points[index] && placed(plot, points[index]);
      if (!point) return;
      if (point.isBound) stroke(chart, boundOutline([x, y], 3.2), colourOf(style), 1.2);
      if (point.xCi) {
        const [left, right] = [Math.max(point.x - point.xCi, chart.scales.x.min), point.x + point.xCi].map((side) =>
          chart.scales.x.getPixelForValue(side),
        );
        stroke(chart, through([left, y], [right, y]), colourOf(style), 1);
      }
      const isRing = Boolean(point.disagreement);
      if (!isRing && !(isModel && point.note && !style.faded)) return;
      if (flagged?.isRing === isRing && Math.hypot(x - flagged.x, y - flagged.y) < FLAG_SPACING) return;
      flagged = { x, y, isRing };
      if (isRing) stroke(chart, `M${x - 6} ${y}a6 6 0 1 0 12 0a6 6 0 1 0-12 0`, warning, 1.4);
      else stroke(chart, markerOutline('triangle', [x, y], 5.5), warning, 1.2);
    });
  });
}

import type { Chart, HeatMap, Plot, Point, Series } from '../model.js';
import { isPlot } from '../model.js';
import { hasLines } from '../scales.js';

/** What one picture may cost, in points of a line. TeX's memory ends at about three times as many. */
const BUDGET = 5000;
/** In points of a line: a marker with its interval, and a bar or a tile. */
const MARKER_COST = 8;
const BOX_COST = 2;

/** The chart itself if TeX can hold it, and otherwise one with fewer points. */
export function thinned(chart: Chart): { chart: Chart; from: number; to: number } {
  const lighter = isPlot(chart) ? thinnedPlot(chart) : chart.kind === 'heatMap' ? thinnedMap(chart) : chart;
  return { chart: lighter, from: sizeOf(chart), to: sizeOf(lighter) };
}

function sizeOf(chart: Chart): number {
  if (isPlot(chart)) return chart.series.reduce((sum, { points }) => sum + points.length, 0);
  return chart.kind === 'heatMap' ? chart.tiles.length : 0;
}

function thinnedPlot(plot: Plot): Plot {
  const costOf = ({ points, style: { marker, markEvery = 1 } }: Series): number =>
    points.length * (hasLines(plot) ? 1 + (marker ? MARKER_COST / markEvery : 0) : BOX_COST);
  const excess = plot.series.reduce((sum, series) => sum + costOf(series), 0) / BUDGET;
  if (excess <= 1) return plot;
  const every = Math.ceil(excess);
  const series = plot.series.map(({ points, style, ...rest }): Series => {
    if (!hasLines(plot)) return { ...rest, style, points: points.filter((_, index) => index % every === 0) };
    const markEvery = style.markEvery && Math.ceil(style.markEvery / every);
    return { ...rest, style: { ...style, markEvery }, points: extremesOf(points, 2 * every) };
  });
  return { ...plot, series };
}

/** The ends, and of each so many points the lowest, the highest and a gap, so that peaks and breaks stay. */
function extremesOf(points: Point[], size: number): Point[] {
  const kept = new Set([points[0], points[points.length - 1]]);
  for (let first = 0; first < points.length; first += size) {
    const bucket = points.slice(first, first + size);
    const sorted = bucket.filter(({ y }) => y !== null).sort((a, b) => (a.y ?? 0) - (b.y ?? 0));
    kept.add(sorted.at(0) ?? bucket[0]).add(bucket.find(({ y }) => y === null) ?? sorted[sorted.length - 1]);
  }
  return points.filter((point) => kept.has(point));
}

function thinnedMap(map: HeatMap): HeatMap {
  const every = Math.ceil(Math.sqrt((map.tiles.length * BOX_COST) / BUDGET));
  if (every <= 1) return map;
  const [x, y] = [map.x, map.y].map((axis) => ({
    ...axis,
    categories: axis.categories?.filter((_, index) => index % every === 0),
  }));
  const tiles = map.tiles
    .filter((tile) => tile.x % every === 0 && tile.y % every === 0)
    .map((tile) => ({ ...tile, x: tile.x / every, y: tile.y / every }));
  return { ...map, x, y, tiles };
}

import type { ChartOptions, Tick, TooltipItem } from 'chart.js';
import type { ChartAxis, Plot } from '../../src/figures/model.js';
import { canvasTheme } from '../theme.js';
import { numberText, placeText, pointLines, titleOf } from './describe.js';

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const MOST_DECADE_TICKS = 7;
const TOOLTIP_SERIES = 8;

interface PlotEvents {
  zoomed(): void;
  chosen(series: number): void;
}

export function optionsOf(plot: Plot, events: PlotEvents): ChartOptions {
  const theme = canvasTheme();
  const zoomable = plot.x.categories === undefined;
  const mode = plot.kind === 'spans' ? 'x' : 'xy';
  const pointOf = ({ datasetIndex, dataIndex }: TooltipItem<'line'>): Plot['series'][number]['points'][number] =>
    plot.series[datasetIndex].points[dataIndex];
  return {
    animation: false,
    maintainAspectRatio: false,
    // Thin lines stay sharp at any zoom level, and in print.
    devicePixelRatio: Math.max(2, window.devicePixelRatio),
    indexAxis: plot.kind === 'spans' ? 'y' : 'x',
    layout: { padding: { top: 4, right: 8 } },
    interaction: { mode: plot.kind === 'stack' ? 'index' : 'nearest', intersect: plot.kind === 'spans' },
    onClick: (_event, [element]) => element && events.chosen(element.datasetIndex),
    scales: { x: scaleOf(plot, 'x'), y: scaleOf(plot, 'y') },
    plugins: {
      tooltip: {
        backgroundColor: theme.popup,
        borderColor: theme.border,
        borderWidth: 1,
        cornerRadius: 3,
        titleColor: theme.text,
        bodyColor: theme.text,
        boxWidth: 8,
        boxHeight: 8,
        boxPadding: 4,
        multiKeyBackground: 'transparent',
        filter: (_item, index) => index < TOOLTIP_SERIES,
        callbacks: {
          title: ([item]: TooltipItem<'line'>[]) => (item ? placeText(plot, pointOf(item)) : ''),
          label: (item: TooltipItem<'line'>) => pointLines(plot, plot.series[item.datasetIndex], pointOf(item)),
        },
      },
      zoom: {
        pan: { enabled: zoomable, mode, modifierKey: 'shift', onPanComplete: events.zoomed },
        zoom: {
          mode,
          wheel: { enabled: zoomable, modifierKey: 'ctrl' },
          drag: {
            enabled: zoomable,
            threshold: 8,
            backgroundColor: theme.grid,
            borderColor: theme.muted,
            borderWidth: 1,
          },
          onZoomComplete: events.zoomed,
        },
      },
    },
  } as ChartOptions;
}

function scaleOf(plot: Plot, name: 'x' | 'y'): object {
  const axis = plot[name];
  const { muted, grid } = canvasTheme();
  const common = {
    stacked: plot.kind === 'stack',
    title: { display: axis.name !== '', text: titleOf(axis), color: muted, padding: 2 },
    grid: { color: grid, display: axis.categories === undefined, tickLength: 5 },
    border: { color: muted },
  };
  const ticks = { color: muted, maxRotation: 0, includeBounds: false };
  if (axis.categories) {
    // Numbers can be thinned out, but every name must show.
    const named = axis.categories.some((label) => Number.isNaN(Number(label)));
    const labelling = named ? { ...ticks, autoSkip: false, maxRotation: 45 } : ticks;
    return { ...common, type: 'category', labels: axis.categories, offset: true, ticks: labelling };
  }

  const [min, max] = axis.range ?? extentOf(plot, name);
  if (axis.logarithmic) {
    const afterBuildTicks = (scale: { min: number; max: number; ticks: Tick[] }): void => {
      const decades = decadesWithin(scale.min, scale.max);
      if (decades.length > 1) scale.ticks = decades.map((value) => ({ value }));
    };
    return { ...common, type: 'logarithmic', min, max, afterBuildTicks, ticks: { ...ticks, callback: decadeLabel } };
  }
  const precision = axis.integer ? 0 : undefined;
  const callback = (value: number): string => numberText(value, 8);
  const beginAtZero = name === 'y';
  return {
    ...common,
    type: 'linear',
    min,
    max,
    beginAtZero,
    ticks: { ...ticks, precision, callback, maxTicksLimit: 8 },
  };
}

/** An end that is left open is chosen by Chart.js. */
function extentOf({ series, kind, ...axes }: Plot, name: 'x' | 'y'): [number?, number?] {
  const axis: ChartAxis = axes[name];
  const points = series.flatMap((one) => one.points);
  if (name === 'y') {
    if (axis.logarithmic) return axis.logRange ?? [];
    const top = kind === 'stack' ? Math.max(...(series[0]?.points ?? []).map(({ x }) => sumAt(points, x))) : NaN;
    return [points.every(({ y }) => (y ?? 0) >= 0) ? 0 : undefined, Math.abs(top - 1) < 1e-6 ? 1 : undefined];
  }
  const xs = points.flatMap(({ x, end }) => [x, end ?? x]).filter((x) => x > 0 || !axis.logarithmic);
  const low = xs.reduce((a, b) => Math.min(a, b), Infinity);
  const high = xs.reduce((a, b) => Math.max(a, b), -Infinity);
  if (!(low < high)) return [];
  if (kind === 'spans') return [low, high];
  // A margin keeps the outermost markers whole.
  if (axis.logarithmic) return [low / (high / low) ** 0.025, high * (high / low) ** 0.025];
  return [low - 0.025 * (high - low), high + 0.025 * (high - low)];
}

function sumAt(points: Plot['series'][number]['points'], bar: number): number {
  return points.reduce((sum, { x, y }) => sum + (x === bar ? (y ?? 0) : 0), 0);
}

function decadesWithin(min: number, max: number): number[] {
  const top = Math.floor(Math.log10(max) + 1e-9);
  const count = top - Math.ceil(Math.log10(min) - 1e-9) + 1;
  const every = Math.max(1, Math.ceil(count / MOST_DECADE_TICKS));
  return Array.from({ length: Math.ceil(count / every) }, (_, step) => Number(`1e${top - step * every}`)).reverse();
}

function decadeLabel(value: number, _index: number, ticks: Tick[]): string {
  const exponent = Math.round(Math.log10(value));
  const plain = ticks.every((tick) => tick.value >= 0.01 && tick.value <= 1e4);
  if (plain || value !== Number(`1e${exponent}`)) return numberText(value);
  return `10${String(exponent).replace(/./g, (digit) => (digit === '-' ? '⁻' : SUPERSCRIPTS[Number(digit)]))}`;
}

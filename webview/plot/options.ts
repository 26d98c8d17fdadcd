import type { ChartOptions, Tick, TooltipItem } from 'chart.js';
import type { Plot } from '../../src/figures/model.js';
import { axisTitle, scaleOf, scalesOf, type Scale } from '../../src/figures/scales.js';
import { wrapped } from '../../src/figures/scene/shapes.js';
import { inEditor } from '../host.js';
import { canvasTheme } from '../theme.js';
import { placeText, pointLines } from './describe.js';

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const ROOM = { x: 7, y: 6 };
/** In pixels. A longer one would lose its unit off the edge of the lowest chart. */
const LONGEST_Y_TITLE = 200;
const TOOLTIP_SERIES = 8;

interface PlotEvents {
  zoomed(): void;
  chosen(series: number): void;
}

export function optionsOf(plot: Plot, events: PlotEvents): ChartOptions {
  const theme = canvasTheme();
  const scales = scalesOf(plot, ROOM);
  const zoomable = plot.x.categories === undefined;
  const mode = plot.kind === 'spans' ? 'x' : 'xy';
  const pointOf = ({ datasetIndex, dataIndex }: TooltipItem<'line'>): Plot['series'][number]['points'][number] =>
    plot.series[datasetIndex].points[dataIndex];
  return {
    animation: false,
    maintainAspectRatio: false,
    // More pixels slow each redraw, but keep a chart sharp in print, and on a screen that is scaled by a fraction.
    devicePixelRatio: Math.max(inEditor ? 1 : 2, Math.ceil(window.devicePixelRatio)),
    indexAxis: plot.kind === 'spans' ? 'y' : 'x',
    layout: { padding: { top: 4, right: 8 } },
    interaction: { mode: plot.kind === 'stack' ? 'index' : 'nearest', intersect: plot.kind === 'spans' },
    onClick: (_event, [element]) => element && events.chosen(element.datasetIndex),
    scales: { x: axisOptions(plot, 'x', scales.x), y: axisOptions(plot, 'y', scales.y) },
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

function axisOptions(plot: Plot, name: 'x' | 'y', scale: Scale): object {
  const axis = plot[name];
  const { muted, grid } = canvasTheme();
  const common = {
    stacked: plot.kind === 'stack',
    title: {
      display: axis.label !== '',
      text: name === 'y' ? wrapped(axisTitle(axis), LONGEST_Y_TITLE, 12) : axisTitle(axis),
      color: muted,
      padding: 2,
    },
    grid: { color: grid, display: axis.categories === undefined, tickLength: 5 },
    border: { color: muted },
  };
  let { ticks } = scale;
  const isLabelled = (value?: number): boolean => ticks.some(({ at }) => at === value);
  const faint = `${grid.slice(0, 7)}12`;
  const labelling = { color: muted, autoSkip: false, maxRotation: axis.categories ? 45 : 0 };
  const callback = (value: number): string | undefined => {
    const tick = ticks.find(({ at }) => at === value);
    return tick && tickText(tick);
  };
  if (axis.categories)
    return { ...common, type: 'category', labels: axis.categories, offset: true, ticks: { ...labelling, callback } };

  // Chart.js moves the extent itself while the user pans.
  const afterBuildTicks = (built: { min: number; max: number; ticks: Tick[] }): void => {
    const now = scaleOf({ ...axis, range: undefined }, [built.min, built.max], ROOM[name]);
    ({ ticks } = now);
    built.ticks = [...ticks.map(({ at }) => at), ...now.minorTicks].sort((a, b) => a - b).map((value) => ({ value }));
  };
  const [min, max] = scale.domain;
  const type = scale.logarithmic ? 'logarithmic' : 'linear';
  return {
    ...common,
    type,
    min,
    max,
    afterBuildTicks,
    grid: { ...common.grid, color: ({ tick }: { tick?: Tick }) => (isLabelled(tick?.value) ? grid : faint) },
    ticks: { ...labelling, callback: (value: number) => callback(value) ?? '' },
  };
}

function tickText({ label, exponent }: Scale['ticks'][number]): string {
  return label + String(exponent ?? '').replace(/./g, (digit) => (digit === '-' ? '⁻' : SUPERSCRIPTS[Number(digit)]));
}

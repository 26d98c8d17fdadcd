import type { Axis, ChartSpec, Figure, FigureSettings, StudyResult } from '../study/results.js';
import { STACKED_CHARTS } from '../study/subjects/network/charts.js';
import { diagramGraph } from './diagram.js';
import { floorChart } from './floor-plan.js';
import { formatPlace } from './format.js';
import { heatMaps, upwardSweep } from './heat-maps.js';
import { commonLabel, metricLabel, parameterLabel } from './labels.js';
import type { StudyData } from './layers.js';
import { metricPlot, type PlotSpec } from './metric-plot.js';
import { isPlot, type Chart, type FigureView } from './model.js';
import { limited, samplesOf, splitOffTotal, uncrowd } from './samples.js';
import { stackPlots } from './stack-plots.js';
import { timelinePlot } from './timeline.js';

/** What the stacked charts of a network show, and the name of their y axis. */
const BREAKDOWNS = new Map([
  ['airtime', { meaning: 'Where the time on the channel goes', whole: 'Share of time' }],
  ['energyByCause', { meaning: 'Where the energy goes, by cause', whole: 'Energy per frame' }],
  ['energyByState', { meaning: 'Where the energy goes, by the state of the radio', whole: 'Energy per frame' }],
]);

const DRAWN_FIGURES = new Map([
  ['timeline', 'Frames and backoffs over a few milliseconds of one simulation run'],
  ['diagram', 'The states of the chain with their long-run probabilities π, and the transitions between them'],
  ['map', 'Where the nodes stand, who sends to whom, and who is hidden from whom'],
]);

/** What the user has asked of a study's figures, beyond the scenario. */
export interface Wishes {
  /** Metrics to draw besides the plotted ones. */
  added?: string[];
  /** By the figure's name. */
  styles?: Record<string, FigureSettings['style']>;
}

export function searchedAxes({ search, maximized }: StudyResult): Axis[] {
  return search?.over ?? (maximized ? [maximized] : []);
}

/** What a study asks to plot: the values that it searches for, and then its charts. */
export function plottedCharts(study: StudyResult): ChartSpec[] {
  const { charts, search, sweeps } = study;
  // Without a sweep, the table of answers says it all.
  const searched = search?.objective && sweeps.length === 0 ? [] : searchedAxes(study);
  const answers = searched.map(
    ({ name }) => charts.find(({ title }) => title === name) ?? { title: name, metrics: [name] },
  );
  return [...answers, ...charts.filter((chart) => !answers.includes(chart))];
}

export function figuresOf(data: StudyData, { added = [], styles = {} }: Wishes = {}): FigureView[] {
  const plotted = plottedCharts(data.study);
  const isNew = (title: string): boolean => !plotted.some((spec) => spec.title === title);
  const unasked = (title: string): ChartSpec[] => (isNew(title) ? [{ title, metrics: [] }] : []);
  const further: ChartSpec[] = added
    .filter((name) => !plotted.some(({ title, settings }) => (settings?.name ?? title) === name))
    .map((name) => ({ title: name, metrics: [name] }));
  const asked = [...plotted, ...further, ...unasked('diagram')];
  const extras = [...STACKED_CHARTS.filter(({ title }) => isNew(title)), ...unasked('timeline'), ...unasked('map')];
  const names = new Set<string>();
  return [...asked, ...extras].flatMap((spec) => {
    const wanted = spec.settings?.name ?? spec.title;
    let name = wanted;
    for (let copy = 2; names.has(name); copy++) name = `${wanted}-${copy}`;
    const style = Object.hasOwn(styles, name) ? styles[name] : spec.settings?.style;
    const figure = specFigure(data, { ...spec, settings: { ...spec.settings, name, style } }, extras.includes(spec));
    if (figure.charts.length === 0) return [];
    names.add(name);
    return [figure];
  });
}

export function specFigure(data: StudyData, spec: ChartSpec, extra: boolean): FigureView {
  const { name = spec.title, title: heading, width, legend: legendPlace } = spec.settings ?? {};
  const figure = spec.metrics.length === 0 ? drawnFigure(data, spec) : metricFigure(data, spec);
  const wide = width === undefined ? undefined : width === 'page';
  const charts = figure.charts.map((chart): Chart => {
    const titled = { ...chart, heading, wide: wide ?? chart.wide };
    return isPlot(titled) ? { ...titled, legendPlace } : titled;
  });
  return { ...figure, name, extra, charts };
}

type Unnamed = Omit<FigureView, 'name' | 'extra'>;

function metricFigure(data: StudyData, spec: ChartSpec): Unnamed {
  const { metrics, search } = data.study;
  const [first] = spec.metrics;
  const info = metrics.find(({ name }) => spec.metrics.includes(name));
  const searched = searchedAxes(data.study).find(({ name }) => name === first);
  const single = spec.metrics.length === 1;
  const breakdown = spec.stacked ? BREAKDOWNS.get(spec.title) : undefined;
  const shared: Axis = {
    name: spec.title,
    unit: info?.unit ?? '',
    logarithmic: info?.logarithmic,
    label: breakdown?.whole ?? sharedLabel(spec, metrics),
  };
  if (spec.stacked) return { meaning: breakdown?.meaning ?? '', charts: stackPlots(data, spec, shared) };

  const y = searched ? { ...searched, label: parameterLabel(searched) } : single && info ? info : shared;
  const region = searched !== undefined && !search?.objective && search?.goal !== 'minimize';
  const plot: PlotSpec = { ...spec, y, region };
  const samples = samplesOf(data, spec);
  const variants = samples.length === 0 ? [] : splitOffTotal(samples);
  const up = upwardSweep(data, plot, samples);
  const charts =
    up && spec.settings?.style === 'heatMap'
      ? variants.flatMap((variant) => heatMaps(data, plot, up, variant))
      : limited(variants.flatMap(uncrowd)).map((variant) => metricPlot(data, plot, variant));
  const meaning = searched
    ? `The ${region ? 'largest' : 'best'} ${first} that keeps the condition`
    : single
      ? (info?.meaning ?? '')
      : '';
  return { meaning, metric: first, mappable: up !== undefined, charts };
}

/** Several metrics on one axis have only their unit in common, unless the first one's words fit them all. */
function sharedLabel({ title, metrics: names }: ChartSpec, metrics: StudyResult['metrics']): string | undefined {
  const infos = names.flatMap((wanted) => metrics.find(({ name }) => name === wanted) ?? []);
  if (title === 'crossing') return 'Rate';
  if (names.length < 2) return undefined;
  // A chart with a name of its own shows estimates of its first metric. The scenario's own list is its title.
  return title.includes(', ') ? commonLabel(infos.map((info) => metricLabel(info))) : infos.at(0)?.label;
}

function drawnFigure(data: StudyData, spec: ChartSpec): Unnamed {
  const { figures, sweeps } = data.study;
  const chartOf = (figure: Figure): Chart => {
    const variant = formatPlace(figure.params, sweeps);
    if (figure.kind === 'map') return floorChart(data, figure, variant, spec);
    return figure.kind === 'timeline' ? timelinePlot(figure, variant, spec) : diagramGraph(figure, variant);
  };
  const charts = limited(figures.filter(({ kind }) => kind === spec.title)).map(chartOf);
  return { meaning: DRAWN_FIGURES.get(spec.title) ?? '', charts };
}

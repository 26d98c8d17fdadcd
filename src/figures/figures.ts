import type { Axis, ChartSpec, Figure, StudyResult } from '../study/results.js';
import { STACKED_CHARTS } from '../study/subjects/network/charts.js';
import { diagramGraph } from './diagram.js';
import { formatPlace } from './format.js';
import type { StudyData } from './layers.js';
import { metricPlot } from './metric-plot.js';
import type { FigureView } from './model.js';
import { limited, samplesOf, splitOffTotal, uncrowd } from './samples.js';
import { stackPlots } from './stack-plots.js';
import { timelinePlot } from './timeline.js';

/** What the stacked charts of a network show, and the name of their y axis. */
const BREAKDOWNS = new Map([
  ['airtime', { meaning: 'Where the time on the channel goes', whole: 'share of time' }],
  ['energyByCause', { meaning: 'Where the energy goes, by cause', whole: 'energy per frame' }],
  ['energyByState', { meaning: 'Where the energy goes, by the state of the radio', whole: 'energy per frame' }],
]);

const DRAWN_FIGURES: Record<Figure['kind'], string> = {
  timeline: 'Frames and backoffs over a few milliseconds of one simulation run',
  diagram: 'The states of the chain with their long-run probabilities π, and the transitions between them',
};

/** What a study asks to plot: the value that it maximizes, and then its charts. */
export function plottedCharts({ charts, maximized }: StudyResult): ChartSpec[] {
  if (!maximized) return charts;
  const { name } = maximized;
  return [{ title: name, metrics: [name] }, ...charts.filter(({ title }) => title !== name)];
}

/** `added` are metrics that the user wants to see besides those of the study. */
export function figuresOf(data: StudyData, added: string[] = []): FigureView[] {
  const { study } = data;
  const plotted = [...plottedCharts(study)];
  const isPlotted = ({ metrics }: ChartSpec): boolean => plotted.some((spec) => spec.metrics.join() === metrics.join());
  plotted.push(...added.map((name) => ({ title: name, metrics: [name] })).filter((spec) => !isPlotted(spec)));
  return [
    ...plotted.map((spec) => specFigure(data, spec, false)),
    drawnFigure(study, 'diagram'),
    ...STACKED_CHARTS.filter((spec) => !isPlotted(spec)).map((spec) => specFigure(data, spec, true)),
    drawnFigure(study, 'timeline'),
  ].filter(({ charts }) => charts.length > 0);
}

export function specFigure(data: StudyData, spec: ChartSpec, extra: boolean): FigureView {
  const { metrics, maximized, sweeps } = data.study;
  const [first] = spec.metrics;
  const info = metrics.find(({ name }) => spec.metrics.includes(name));
  const single = spec.metrics.length === 1;
  const region = first === maximized?.name;
  const breakdown = spec.stacked ? BREAKDOWNS.get(spec.title) : undefined;
  const y: Axis = {
    name: breakdown?.whole ?? (single ? first : spec.title),
    unit: (region ? maximized : info)?.unit ?? '',
    logarithmic: info?.logarithmic,
  };
  const figure = {
    name: spec.title,
    meaning: region ? `The largest ${first} that keeps the condition` : ((single ? info : breakdown)?.meaning ?? ''),
    extra,
  };
  if (spec.stacked) return { ...figure, charts: stackPlots(data, spec, y) };

  const samples = samplesOf(data, spec.metrics, info?.argument);
  const variants = samples.length === 0 ? [] : limited(splitOffTotal(samples).flatMap(uncrowd));
  const plot = { title: spec.title, x: info?.argument ?? sweeps[0], y, region };
  return { ...figure, metric: first, charts: variants.map((variant) => metricPlot(data, plot, variant)) };
}

function drawnFigure({ figures, sweeps }: StudyResult, kind: Figure['kind']): FigureView {
  const charts = limited(figures.filter((figure) => figure.kind === kind)).map((figure) => {
    const variant = formatPlace(figure.params, sweeps);
    return figure.kind === 'timeline' ? timelinePlot(figure, variant) : diagramGraph(figure, variant);
  });
  return { name: kind, meaning: DRAWN_FIGURES[kind], extra: kind === 'timeline', charts };
}

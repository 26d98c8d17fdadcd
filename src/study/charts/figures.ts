import type { Axis, ChartSpec, Figure, StudyResult } from '../results.js';
import { diagramGraph } from './diagram.js';
import { formatParams } from './format.js';
import type { StudyData } from './layers.js';
import { metricPlot } from './metric-plot.js';
import type { FigureView } from './model.js';
import { limited, samplesOf, splitOffTotal, uncrowd } from './samples.js';
import { stackPlots } from './stack-plots.js';
import { timelinePlot } from './timeline.js';

interface Breakdown extends ChartSpec {
  meaning: string;
  /** The name of the y axis. */
  whole: string;
}

/** Shown for every study that has their metrics. */
const BREAKDOWNS: Breakdown[] = [
  {
    title: 'airtime',
    meaning: 'Where the time on the channel goes.',
    whole: 'share of time',
    metrics: ['airtimePayload', 'airtimeHeaders', 'airtimeBackoff', 'airtimeCollisions', 'airtimeIdle'],
  },
  {
    title: 'energyByCause',
    meaning: 'Where the energy of a delivered frame goes, by cause.',
    whole: 'energy per frame',
    metrics: ['energySuccess', 'energyCollision', 'energyBackoff', 'energyEmpty'],
  },
  {
    title: 'energyByState',
    meaning: 'Where the energy of a delivered frame goes, by the state of the radio.',
    whole: 'energy per frame',
    metrics: ['energyTransmit', 'energyReceive', 'energyOverhear', 'energyIdle'],
  },
].map((breakdown) => ({ ...breakdown, stacked: true }));

const DRAWN_FIGURES: Record<Figure['kind'], string> = {
  timeline: 'Frames and backoffs over a few milliseconds of one simulation run.',
  diagram: 'The states of the chain with their long-run probabilities π, and the transitions between them.',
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
    ...BREAKDOWNS.filter((spec) => !isPlotted(spec)).map((spec) => specFigure(data, spec, true)),
    drawnFigure(study, 'timeline'),
  ].filter(({ charts }) => charts.length > 0);
}

export function specFigure(data: StudyData, spec: ChartSpec, extra: boolean): FigureView {
  const { metrics, maximized, sweeps } = data.study;
  const [first] = spec.metrics;
  const info = metrics.find(({ name }) => spec.metrics.includes(name));
  const single = spec.metrics.length === 1;
  const region = first === maximized?.name;
  const breakdown = BREAKDOWNS.find((known) => known.metrics.join() === spec.metrics.join());
  const y: Axis = {
    name: breakdown?.whole ?? (single ? first : spec.title),
    unit: (region ? maximized : info)?.unit ?? '',
    logarithmic: info?.logarithmic,
  };
  const figure = {
    name: spec.title,
    meaning: region ? `The largest ${first} that keeps the condition.` : ((single ? info : breakdown)?.meaning ?? ''),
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
    const variant = formatParams(figure.params, sweeps);
    return figure.kind === 'timeline' ? timelinePlot(figure, variant) : diagramGraph(figure, variant);
  });
  return { name: kind, meaning: DRAWN_FIGURES[kind], extra: kind === 'timeline', charts };
}

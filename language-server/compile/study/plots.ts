import type { Axis, ChartSpec, FigureSettings, MetricInfo } from '../../../src/study/results.js';
import type { MetricInput } from '../../../src/study/study.js';
import { dimensionFromSi, type Dimension } from '../../catalogue/dimensions.js';
import { figureKind } from '../../catalogue/figure.js';
import type * as ast from '../../generated/ast.js';
import { buildBlock } from '../build.js';
import { fail, failUnknown, mapAll, placeOf } from '../problem.js';
import { withArticle } from '../spelling.js';
import { fullName, labelOf, mentionOf, namePlace } from './metrics.js';
import type { Questions } from './questions.js';

/** What the plots of a study can refer to, besides metrics. */
export interface Plottable {
  sweeps: Axis[];
  /** The kinds of figure that its methods draw. */
  figures: string[];
}

/** A chart with the units of its axes, where they are known. */
interface Drawn {
  chart: ChartSpec;
  x?: string;
  y?: string;
}

const ANSWERS = { seesAnswers: true };

export function compilePlots(questions: Questions, plottable: Plottable): ChartSpec[] {
  return mapAll(questions.metrics.study.plots, (plot) => {
    const drawn = mapAll(plot.items, (item) => compileItem(item, questions, plottable));
    const { body } = plot;
    if (!body) return drawn.map(({ chart }) => chart);
    return mapAll(shared(drawn), (each) => ({
      ...each.chart,
      settings: settingsOf(plot, body, each, questions, plottable),
    }));
  }).flat();
}

/** Without a `plot`: the type's own choice, or every scalar that is always computed; and the study's measures. */
export function defaultCharts({ metrics: { type, own, study } }: Questions): ChartSpec[] {
  const scalars = own.filter(({ curve, onRequest }) => !curve && !onRequest).map(({ name }) => name);
  return [...study.measures.map(({ name }) => name), ...(type.defaultPlots ?? scalars)].map(
    (title) => type.charts?.find((chart) => chart.title === title) ?? chartOf({ metric: title }),
  );
}

export function chartOf({ subject, metric }: MetricInput): ChartSpec {
  return { title: fullName({ subject, name: metric }), metrics: [metric], ...(subject && { subject }) };
}

function compileItem({ metric, versus }: ast.PlotItem, questions: Questions, { sweeps, figures }: Plottable): Drawn {
  const { type } = questions.metrics;
  const mention = mentionOf(metric);
  const { subject, name } = mention;
  const isMetric = questions.knows(mention, ANSWERS);
  const combined = type.charts?.find(
    ({ title }) => title === labelOf(mention) && !questions.metrics.measureNamed(name),
  );
  if (combined ?? (!isMetric && figures.includes(fullName(mention)))) {
    if (versus) fail(versus, 'type', `\`${name}\` is a figure of its own, and takes no \`vs\`.`);
    questions.metrics.checkSubject(mention);
    if (!combined) return { chart: { title: name, metrics: [] } };
    const chart = { ...combined, ...(subject && { subject, title: fullName(mention) }) };
    return { chart, x: sweeps.at(0)?.unit, y: questions.metrics.ownNamed(combined.metrics[0])?.unit };
  }
  if (!isMetric && type.methods.some((method) => Object.hasOwn(method.figures ?? {}, name)))
    fail(metric, 'method', `No method of this study draws ${withArticle(name)}.`);
  const titles = (type.charts ?? []).map(({ title }) => title);
  const { info, ...input } = questions.resolve(mention, ANSWERS, [...titles, ...figures]);
  const chart = chartOf(input);
  if (!versus) return { chart, x: (info.argument ?? sweeps.at(0))?.unit, y: info.unit };

  const scalar = ({ argument, name: curve }: MetricInfo, node: ast.Path): void => {
    if (argument)
      fail(node, 'type', `\`${curve}\` is a curve; with \`vs\`, give its ${argument.name}, as \`${curve}(…)\`.`);
  };
  scalar(info, metric);
  const other = mentionOf(versus);
  const axes = sweeps.flatMap((axis) => [axis, ...(axis.paired ?? [])]);
  const across = axes.find((axis) => axis.name === fullName(other));
  if (across) {
    const moved = across !== sweeps[0] && { title: `${chart.title} vs ${across.name}`, across: across.name };
    return { chart: { ...chart, ...moved }, x: across.unit, y: info.unit };
  }
  if (!questions.knows(other, ANSWERS) && questions.site.evaluator.lookup(versus, fullName(other))?.$type === 'Param')
    fail(
      namePlace(other),
      'type',
      `\`${other.name}\` is not swept in this study. Add \`sweep ${other.name} from … to …\`.`,
    );
  const { info: abscissa, ...against } = questions.resolve(
    other,
    ANSWERS,
    axes.map((axis) => axis.name),
  );
  scalar(abscissa, versus);
  return {
    chart: { ...chart, title: `${chart.title} vs ${chartOf(against).title}`, versus: against },
    x: abscissa.unit,
    y: info.unit,
  };
}

/** A block sets one figure, so its metrics share a chart where they can: with one unit, one x axis and the same subjects. */
function shared(drawn: Drawn[]): Drawn[] {
  const [first] = drawn;
  const charts = drawn.map(({ chart }) => chart);
  const axesOf = ({ x, y, chart }: Drawn): string =>
    JSON.stringify([x, y, chart.versus, chart.across, chart.subject === undefined]);
  const metrics = [...new Set(charts.flatMap((chart) => chart.metrics))];
  const subjects = [...new Set(charts.flatMap((chart) => chart.subject ?? []))];
  const fits = drawn.every((each) => each.chart.metrics.length === 1 && axesOf(each) === axesOf(first));
  if (drawn.length === 1 || !fits || metrics.length * Math.max(subjects.length, 1) !== drawn.length) return drawn;
  const title = charts.map((chart) => chart.title).join(', ');
  return [
    {
      ...first,
      chart: { ...first.chart, title, metrics, ...(subjects.length > 1 && { subject: undefined, subjects }) },
    },
  ];
}

function settingsOf(
  plot: ast.Plot,
  body: ast.Body,
  { chart, x, y }: Drawn,
  questions: Questions,
  { sweeps }: Plottable,
): FigureSettings {
  for (const member of body.members) fail(member, 'type', 'A figure takes only `setting = value`.');
  const dimension = (unit?: string): Dimension | undefined => (unit === undefined ? undefined : dimensionFromSi(unit));
  const block = { name: 'plot', head: placeOf(plot), properties: body.properties, body };
  const settings = buildBlock(
    figureKind(dimension(x), dimension(y)),
    block,
    questions.site.evaluator,
  ) as FigureSettings;
  const valueOf = (name: string): ast.Expression => body.properties.filter((each) => each.name === name)[0].value;
  if (settings.style === 'heatMap' && sweeps.length < 2)
    fail(valueOf('style'), 'type', 'A `heatMap` needs two sweeps.');
  const { colour } = settings;
  if (colour !== undefined) {
    if (chart.metrics.length > 0) fail(valueOf('colour'), 'type', '`colour` is a setting of `plot map`.');
    const scalars = questions.metrics.own.filter(({ curve }) => !curve).map(({ name }) => name);
    if (!scalars.includes(colour))
      failUnknown(placeOf(valueOf('colour')), colour, `\`${colour}\` is not a metric.`, scalars);
  }
  return settings;
}

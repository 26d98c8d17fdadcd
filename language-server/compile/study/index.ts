import { rareObjection } from '../../../src/study/rare.js';
import type { ChartSpec, MetricInfo } from '../../../src/study/results.js';
import { inputsOf, InvalidPoint, type Point, type Study, type StudyHeader } from '../../../src/study/study.js';
import { isSimulated } from '../../../src/study/subject.js';
import { subjectTypeNamed } from '../../../src/study/subjects/index.js';
import type { SimulateSettings } from '../../catalogue/simulate.js';
import type * as ast from '../../generated/ast.js';
import type { Evaluator } from '../evaluator.js';
import { allOf, fail, mapAll, placeOf, type Problem } from '../problem.js';
import { withArticle } from '../spelling.js';
import { compileCondition, compileObjective } from './conditions.js';
import { chooseMethods } from './methods.js';
import { infoOf, StudyMetrics, writtenText } from './metrics.js';
import { chartOf, compilePlots, defaultCharts, type Plottable } from './plots.js';
import { Points, spoilsOnlyItsPoint, VARIANT, type Site } from './points.js';
import { Questions } from './questions.js';
import { compileSearch, type Search } from './search.js';
import { planSimulation, rareMentionOf, rarePropertyOf, simulateSettings } from './simulation.js';
import { lineOf, studiedDeclarations, subjectLines } from './subjects.js';
import { checkDistinct, compileSweeps } from './sweeps.js';
import type { Variable } from './variables.js';

export { lineOf };

/** The checks and each method ask for the same points, so a study of up to so many builds each only once. */
const MOST_KEPT_POINTS = 200;

export interface CompiledStudy extends Study {
  /** What its sweeps and its search vary. */
  variables: Variable[];
  /** The varied parameters that nothing has read at the points built so far. */
  unused(): Variable[];
}

/** An invalid point, with the places of its faults. */
export class FaultyPoint extends InvalidPoint {
  constructor(
    params: Point['params'],
    parts: string[],
    readonly problems: Problem[],
  ) {
    super(problems[0].message, params, parts);
  }
}

export function compileStudy(node: ast.Study, base: Evaluator): CompiledStudy {
  const subjects = studiedDeclarations(node, base);
  const sweeps = compileSweeps(node, subjects, base);
  const search = compileSearch(node, subjects, base);
  const choices = search?.choices ?? [];
  const [swept, searched] = [sweeps, choices].map((each) => each.flatMap(({ variables }) => variables));
  checkDistinct(swept, searched, search?.node.goal);
  for (const { name, at } of [...swept, ...searched]) {
    if (name === VARIANT && subjects.length > 1)
      fail(at, 'duplicate', `In a study of several subjects, \`${VARIANT}\` names the subject. Rename the parameter.`);
  }

  const points = new Points(node, subjects, sweeps, choices, base);
  const first = points.atFirst((site) => site);
  const type = subjectTypeNamed(first.subject.type);
  const dataAt = ({ subject, declaration }: Site): unknown => {
    if (subject.type === type.name) return subject.data;
    if (declaration === first.declaration)
      return fail(node.sweeps[0] ?? node, 'type', 'A sweep cannot change what kind of thing is studied.');
    const message = `The subjects of a study must be of one kind, but this is ${withArticle(subject.type)} beside ${withArticle(type.name)}.`;
    return fail(placeOf(node, 'subjects', subjects.indexOf(declaration)), 'type', message);
  };
  const samples = [first, ...points.ends()].map(dataAt);
  const numbers = choices.flatMap((choice) =>
    choice.axes.filter((_, i) => choice.valuesAt(choice.range.low)[i].type === 'number'),
  );
  const metrics = new StudyMetrics(node, type, samples, numbers);

  // Most studies say the same at every point.
  let unchanging: Statements | undefined;
  const statementsAt = (site: Site): Statements => {
    const questions = new Questions(metrics, site);
    const [statements, varies] = site.evaluator.watching(() => compileStatements(questions, search, plottable));
    if (!varies && !questions.readsSubject) unchanging = statements;
    return statements;
  };
  const ask = (site: Site): Statements & { point: Point } => {
    const data = dataAt(site);
    const [settings, statements] = allOf(
      () => simulateSettings(node, type.countsSteps?.(data) ?? false, site.evaluator),
      () => unchanging ?? statementsAt(site),
    );
    const objection = settings.rare && rareObjection(site.subject, settings.rare);
    if (objection) fail(rarePropertyOf(node) ?? node, 'invalid', `\`rare\` does not apply: ${objection}.`);
    return { ...statements, point: pointOf(site, settings, statements) };
  };
  const figuresOf = (drawers: Study['type']['methods']): string[] =>
    [type, ...drawers].flatMap((method) => Object.keys(method.figures ?? {}));
  let plottable: Plottable = { sweeps: points.axes, figures: figuresOf(type.methods) };
  const [methods, start] = allOf(
    () => {
      const chosen = chooseMethods(node, type, () => samples);
      plottable = { ...plottable, figures: figuresOf(chosen.map(({ method }) => method)) };
      return chosen;
    },
    () => points.atFirst(ask),
  );

  const over = choices.flatMap(({ axes }) => axes);
  const header: StudyHeader = {
    name: node.name,
    of: subjects.map(({ name }) => name).join(', '),
    line: lineOf(node),
    subjectLines: subjectLines(subjects, node, base),
    sweeps: points.axes,
    maximized: search?.node.goal === 'maximize' && !search.objective ? over[0] : undefined,
    search: search && {
      text: writtenText(search.node),
      goal: search.node.goal,
      over,
      objective: start.point.objective,
    },
    methods: methods.map(({ label, method }) => ({
      name: label,
      simulated: isSimulated(method),
      assumptions: method.assumptions,
    })),
    metrics: metricInfos(start.questions),
    charts: chartsOf(
      start,
      numbers.map(({ name }) => name),
    ),
    simulation: methods.some(({ method }) => isSimulated(method)) ? simulationInfo(start.point, type) : undefined,
    expectations: node.expectations.map((each, i) => ({
      text: writtenText(each.condition),
      metric: inputsOf(start.point.expectations[i])[0].metric,
      line: lineOf(each),
    })),
  };
  const built = new Map<number, Point>();
  const point: Study['point'] = (index, trial) => {
    try {
      const made = (!trial && built.get(index)) || points.at(index, trial, (site) => ask(site).point);
      if (!trial && points.size <= MOST_KEPT_POINTS) built.set(index, made);
      return made;
    } catch (error) {
      throw spoilsOnlyItsPoint(error)
        ? new FaultyPoint(points.paramsAt(index, trial), metrics.parts, error.problems)
        : error;
    }
  };
  const unused = (): Variable[] => [...swept, ...searched].filter(({ param }) => param && !points.used.has(param));
  return {
    header,
    type,
    methods,
    size: points.size,
    shape: points.sizes,
    middle: points.middle,
    ranges: search && choices.map(({ range }) => range),
    point,
    variables: [...swept, ...searched],
    unused,
  };
}

/** A study's statements, compiled. */
interface Statements extends Pick<Point, 'probes' | 'measures' | 'expectations' | 'objective' | 'condition'> {
  plotted: ChartSpec[];
  questions: Questions;
}

function compileStatements(questions: Questions, search: Search | undefined, plottable: Plottable): Statements {
  const { study } = questions.metrics;
  const [, plotted, expectations, objective, condition] = allOf(
    () => mapAll(study.measures, (measure) => questions.measure(measure)),
    () => compilePlots(questions, plottable),
    () => mapAll(study.expectations, (each) => compileCondition(each.condition, questions)),
    () => search?.objective && compileObjective(search.objective, questions),
    () => search?.node.condition && compileCondition(search.node.condition, questions),
    () => nameRareMetric(questions),
  );
  const { probes, measures } = questions;
  return { probes: [...probes.values()], measures, expectations, objective, condition, plotted, questions };
}

/** It has rows, and counts for `precision`, even where nothing plots it. */
function nameRareMetric(questions: Questions): void {
  const mention = rareMentionOf(rarePropertyOf(questions.metrics.study)?.value);
  if (mention && questions.metrics.ownNamed(mention.name)) questions.resolve(mention, {});
}

function pointOf({ params, subject }: Site, settings: SimulateSettings, statements: Statements): Point {
  const { probes, measures, expectations, objective, condition, questions } = statements;
  let simulation: Point['simulation'] | undefined;
  return {
    params,
    subject,
    // Planning costs a linear solve, which analytic methods have no use for.
    get simulation() {
      return (simulation ??= planSimulation(settings, questions.metrics.type, subject.data));
    },
    probes,
    measures,
    expectations,
    objective,
    condition,
  };
}

function metricInfos({ metrics, named }: Questions): MetricInfo[] {
  const infos = [...[...metrics.answers, ...metrics.own].map(infoOf), ...named.values()];
  return [
    ...new Map(
      infos.map((info) => [info.name, named.has(info.name) ? { ...info, named: true as const } : info]),
    ).values(),
  ];
}

/** What a search finds comes first. */
function chartsOf({ objective, plotted, questions }: Statements, answers: string[]): ChartSpec[] {
  const found = [...answers.map((metric) => ({ metric })), ...(objective ? [objective] : [])].map(chartOf);
  const unset = found.filter(({ title }) => !plotted.some((chart) => chart.title === title && chart.settings));
  const charts = found.length + plotted.length > 0 ? [...unset, ...plotted] : defaultCharts(questions);
  return [...new Map(charts.map((chart) => [JSON.stringify([chart.title, chart.settings]), chart])).values()];
}

function simulationInfo({ simulation, subject }: Point, type: Study['type']): StudyHeader['simulation'] {
  const { seed, runs, duration, warmup, precision } = simulation;
  return { seed, runs, duration, warmup, precision, inSteps: type.countsSteps?.(subject.data) || undefined };
}

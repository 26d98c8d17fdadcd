import { AstUtils, type AstNode } from 'langium';
import type { Axis, Params } from '../../../src/study/results.js';
import type { Point, Study, StudyHeader } from '../../../src/study/study.js';
import { isSimulated, type Subject } from '../../../src/study/subject.js';
import { subjectTypeNamed } from '../../../src/study/subjects/index.js';
import { formatParams } from '../../../src/study/units.js';
import { aboutDimension, PLAIN, sameDimension, type Dimension } from '../../catalogue/dimensions.js';
import { KINDS } from '../../catalogue/index.js';
import { built, quantity } from '../../catalogue/property-types.js';
import type * as ast from '../../generated/ast.js';
import type { Evaluator } from '../evaluator.js';
import { fail, failUnknown, mapAll, placeOf, ScenarioError } from '../problem.js';
import { describeValue, type Value } from '../value.js';
import { chooseMethods } from './methods.js';
import { StudyMetrics, writtenText } from './metrics.js';
import { planSimulation, simulateSettings } from './simulation.js';
import { checkPointCount, compileSweep, dimensionOf, paramValue, valuesAt, variedParam, type Sweep } from './sweeps.js';

export function lineOf(node: AstNode): number {
  return placeOf(node).range.start.line + 1;
}

export function compileStudy(node: ast.Study, base: Evaluator): Study {
  const declaration = studiedDeclaration(node, base);
  const sweeps = compileSweeps(node, base);
  const size = sweeps.reduce((product, { values }) => product * values.length, 1);
  const search = compileSearch(node, sweeps, base);
  const axes = [...sweeps.map(({ axis }) => axis), ...(search ? [search.axis] : [])];
  const evaluatorWith = base.variations();
  // The first and the last point are asked for several times.
  const ends = new Map<number, Evaluator>();

  /** Runs `work` with the parameters of one point. An error names the point, unless the file has it anyway. */
  const at = <T>(
    index: number,
    maximized: number | undefined,
    work: (evaluator: Evaluator, params: Params) => T,
  ): T => {
    const bindings = new Map(valuesAt(sweeps, index).map((value, i) => [sweeps[i].param, value]));
    const params: Params = Object.fromEntries([...bindings].map(([param, value]) => [param.name, paramValue(value)]));
    if (search) {
      bindings.set(search.param, {
        type: 'number',
        value: maximized ?? search.low,
        dimension: search.dimension,
        node: search.node,
      });
      if (maximized !== undefined) params[search.param.name] = maximized;
    }
    const isEnd = maximized === undefined && (index === 0 || index === size - 1);
    const evaluator = (isEnd && ends.get(index)) || (bindings.size > 0 ? evaluatorWith(bindings) : base);
    if (isEnd) ends.set(index, evaluator);
    try {
      return work(evaluator, params);
    } catch (error) {
      if (!(error instanceof ScenarioError) || bindings.size === 0) throw error;
      const point = formatParams(search ? { ...params, [search.param.name]: maximized ?? search.low } : params, axes);
      throw new ScenarioError(error.problems.map((problem) => ({ ...problem, point: problem.point ?? point })));
    }
  };
  const subjectIn = (evaluator: Evaluator): Subject => asSubject(evaluator.valueOf(declaration), node, evaluator);

  const first = at(0, undefined, subjectIn);
  const type = subjectTypeNamed(first.type);
  const metrics = new StudyMetrics(node, type, first.data, search?.axis);
  const sameType = (subject: Subject): Subject =>
    subject.type === first.type
      ? subject
      : fail(node.sweeps[0], 'type', 'A sweep cannot change what kind of thing is studied.');

  const point = (index: number, maximized?: number): Point =>
    at(index, maximized, (evaluator, params) => {
      const subject = sameType(subjectIn(evaluator));
      const condition = (written: ast.Condition): Point['expectations'][number] =>
        metrics.condition(written, subject.data, evaluator);
      const settings = simulateSettings(node, type.countsSteps?.(subject.data) ?? false, evaluator);
      let simulation: Point['simulation'] | undefined;
      return {
        params,
        subject,
        // Planning costs a linear solve, which analytic methods have no use for.
        get simulation() {
          return (simulation ??= planSimulation(settings, type, subject.data));
        },
        probes: metrics.probes(evaluator),
        expectations: mapAll(node.expectations, (expectation) => condition(expectation.condition)),
        search: search && {
          low: search.low,
          high: search.high,
          whole: search.whole,
          condition: condition(search.node.condition),
        },
      };
    });

  const [methods, charts, infos, start] = allOf(
    () => chooseMethods(node, type, () => [first.data, sameType(at(size - 1, undefined, subjectIn)).data]),
    () => metrics.charts(),
    () => metrics.infos(),
    () => point(0),
  );
  const header: StudyHeader = {
    name: node.name,
    of: declaration.name,
    line: lineOf(node),
    subjectLines: subjectLines(declaration, node),
    sweeps: sweeps.map(({ axis }) => axis),
    maximized: search?.axis,
    methods: methods.map(({ label, method }) => ({
      name: label,
      simulated: isSimulated(method),
      assumptions: method.assumptions,
    })),
    metrics: infos,
    charts,
    simulation: methods.some(({ method }) => isSimulated(method)) ? simulationInfo(start, type) : undefined,
    expectations: node.expectations.map((each, i) => ({
      text: writtenText(each.condition),
      metric: start.expectations[i].metric,
      line: lineOf(each),
    })),
  };
  const middle = sweeps.reduceRight((index, { values }) => index * values.length + Math.floor(values.length / 2), 0);
  return { header, type, methods, size, middle, point };
}

function allOf<T extends unknown[]>(...steps: { [I in keyof T]: () => T[I] }): T {
  return mapAll(steps, (step) => step()) as T;
}

function simulationInfo({ simulation, subject }: Point, type: Study['type']): StudyHeader['simulation'] {
  const { seed, runs, duration, warmup, precision } = simulation;
  return { seed, runs, duration, warmup, precision, inSteps: type.countsSteps?.(subject.data) || undefined };
}

function studiedDeclaration(node: ast.Study, evaluator: Evaluator): ast.Declaration {
  const name = node.subject.$refText;
  const names = (): string[] =>
    evaluator.context.environment.visible(evaluator.scenarioOf(node)).map((each) => each.name);
  return (
    evaluator.lookup(node, name) ??
    failUnknown(placeOf(node, 'subject'), name, `\`${name}\` is not declared.`, names(), false)
  );
}

/** A `param` may hold what is studied, so that a sweep can run over several traffics or systems. */
export function asSubject(value: Value, user: AstNode, evaluator: Evaluator): Subject {
  const kind = value.type === 'recipe' ? KINDS.find(({ name }) => name === value.construct.kind) : undefined;
  const category = value.type === 'built' ? value.category : kind?.category.name;
  if (category !== 'system' && category !== 'network' && category !== 'traffic') {
    const message = `A study is of a network, a system, a chain or a traffic, but this is ${describeValue(value)}.`;
    return fail(placeOf(user, 'subject'), 'type', message);
  }
  const data = evaluator.read(built({ name: category }), value, 'A study');
  return category === 'system'
    ? { type: (data as Subject).type, data: (data as Subject).data }
    : { type: category, data };
}

function compileSweeps(node: ast.Study, evaluator: Evaluator): Sweep[] {
  let size = 1;
  return mapAll(node.sweeps, (written, i) => {
    const name = written.param.$refText;
    if (node.sweeps.findIndex((other) => other.param.$refText === name) !== i) {
      fail(placeOf(written, 'param'), 'duplicate', `\`${name}\` is swept twice.`);
    }
    const sweep = compileSweep(written, evaluator);
    checkPointCount(size * sweep.values.length, written);
    size *= sweep.values.length;
    return sweep;
  });
}

interface Search {
  node: ast.Maximize;
  param: ast.Param;
  axis: Axis;
  dimension: Dimension;
  low: number;
  high: number;
  whole: boolean;
}

function compileSearch(study: ast.Study, sweeps: Sweep[], evaluator: Evaluator): Search | undefined {
  const [node, second] = study.searches;
  if (second) fail(second, 'duplicate', 'A study maximizes one parameter; sweep the others.');
  if (!node) return undefined;
  const param = variedParam(node, evaluator);
  const what = `\`${param.name}\``;
  if (sweeps.some((sweep) => sweep.param === param))
    fail(placeOf(node, 'param'), 'duplicate', `${what} is both swept and maximized.`);
  if (node.condition.operator === '~') fail(node.condition, 'type', '`maximize` needs a bound with `<` or `>`.');
  const declared = evaluator.valueOf(param);
  if (declared.type !== 'number') return fail(placeOf(node, 'param'), 'type', `${what} is not a number.`);

  const ends = [node.low, node.high].map((end) => evaluator.evaluate(end));
  const dimension = dimensionOf(declared, ends);
  const [low, high] = ends.map((end) => evaluator.read(quantity(dimension, {}), end, what));
  if (low >= high) fail(node.high, 'range', 'The upper end must exceed the lower one.');
  const hasFraction = [node.low, node.high].some((end) => /[.%]/.test(writtenText(end)));
  const whole = sameDimension(dimension, PLAIN) && !hasFraction && [low, high, declared.value].every(Number.isInteger);
  return { node, param, axis: { name: param.name, unit: aboutDimension(dimension).si }, dimension, low, high, whole };
}

function subjectLines(declaration: ast.Declaration, study: ast.Study): Record<string, number> {
  if (declaration.$container !== study.$container) return {};
  const lines = (members: ast.Member[], prefix: string): [string, number][] =>
    members.flatMap((member) => [
      [prefix + member.name, lineOf(member)],
      ...lines(member.body.members, `${prefix}${member.name}.`),
    ]);
  const body = AstUtils.streamAllContents(declaration).find((child) => child.$type === 'Body') as ast.Body | undefined;
  return Object.fromEntries([['total', lineOf(declaration)], ...lines(body?.members ?? [], '')]);
}

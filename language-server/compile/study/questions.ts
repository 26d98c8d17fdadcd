import type { AstNode } from 'langium';
import type { MetricInfo } from '../../../src/study/results.js';
import type { Derived, MetricFormula, MetricInput, Probe } from '../../../src/study/study.js';
import type { Metric } from '../../../src/study/subject.js';
import { aboutDimension, dimensionFromSi, PLAIN } from '../../catalogue/dimensions.js';
import { FUNCTIONS } from '../../catalogue/functions.js';
import { quantity } from '../../catalogue/property-types.js';
import { unitNamed } from '../../catalogue/units.js';
import * as ast from '../../generated/ast.js';
import { FormulaCompiler, variableTerm, type Term } from '../formula-compiler.js';
import { destinationOf, partsOf, walk } from '../paths.js';
import { fail, placeOf } from '../problem.js';
import { describeValue, type Value } from '../value.js';
import {
  fullName,
  infoOf,
  labelOf,
  mentionOf,
  namePlace,
  writtenText,
  type Mention,
  type StudyMetrics,
} from './metrics.js';
import type { Site } from './points.js';

/** Where an expression stands, which decides what a name means that is both a parameter and a metric. */
export interface Position {
  /** Alone on the left of a comparison, or as an objective, a name is the metric. Elsewhere it is the parameter. */
  leads?: boolean;
  /** On the right of a comparison a parameter is expected, so a metric of its name is worth no warning. */
  isBound?: boolean;
  /** What a search has found is known only to `plot` and `expect`. */
  seesAnswers?: boolean;
}

/** Compiles what a study says about metrics at one point, and collects what must be computed for it. */
export class Questions {
  readonly probes = new Map<string, Probe>();
  /** Each after those that it is made of. */
  readonly measures: Derived[] = [];
  /** Every metric that has been named, by its name in the rows. */
  readonly named = new Map<string, MetricInfo>();
  /** Whether an expression has used a property of the subject. */
  readsSubject = false;
  private readonly underway = new Set<string>();

  constructor(
    readonly metrics: StudyMetrics,
    readonly site: Site,
  ) {}

  /** Whether rows of this name exist. */
  knows(mention: Mention, { seesAnswers }: Position): boolean {
    const { metrics } = this;
    return Boolean(
      metrics.measureNamed(mention.name) ??
      metrics.ownNamed(mention.name) ??
      (seesAnswers && metrics.answerNamed(fullName(mention))),
    );
  }

  /** The rows that a mention stands for. */
  resolve(mention: Mention, position: Position, others: readonly string[] = []): MetricInput & { info: MetricInfo } {
    const { metrics } = this;
    const { subject, name, argument, node } = mention;
    const answer = position.seesAnswers && !argument ? metrics.answerNamed(fullName(mention)) : undefined;
    if (answer) return { metric: answer.name, info: this.note(infoOf(answer)) };
    if (!this.knows(mention, {})) metrics.failUnknown(mention, others);
    metrics.checkSubject(mention);
    const own = metrics.ownNamed(name);
    if (argument && !own?.curve) fail(argument, 'arguments', `\`${name}\` takes no argument.`);
    if (ast.isCall(node) && node.operands.length > 1)
      fail(node.operands[1], 'arguments', `\`${name}\` takes one argument.`);
    const info = own
      ? this.note(argument ? this.probe(mention, own, argument) : infoOf(own))
      : this.measure(metrics.measureNamed(name) as ast.Measure);
    return { subject, metric: info.name, info };
  }

  measure(node: ast.Measure): MetricInfo {
    return this.derive(node.name, node.value, node, {});
  }

  /** Makes an expression a metric of this name. */
  derive(name: string, value: ast.Expression, node: AstNode, position: Position): MetricInfo {
    const known = this.named.get(name);
    if (known) return known;
    if (this.underway.has(name)) fail(placeOf(node, 'name'), 'cycle', `\`${name}\` is defined in terms of itself.`);
    this.underway.add(name);
    try {
      const { sample: _sample, ...formula } = this.site.evaluator.deeper(node, () => this.formula(value, position));
      this.measures.push({ name, ...formula });
      return this.note({ name, unit: formula.unit, meaning: `\`${formula.text}\``, derived: true });
    } finally {
      this.underway.delete(name);
    }
  }

  formula(node: ast.Expression, position: Position): MetricFormula & Pick<Term, 'sample'> {
    const inputs: MetricInput[] = [];
    const term = (inner: ast.Expression): Term => {
      const mention = mentionOf(inner as Mention['node']);
      const value = ast.isPath(inner) && !this.knows(mention, position) ? this.propertyValue(inner) : undefined;
      if (value?.type === 'number') return { formula: value.value, sample: { ...value, node: inner } };
      if (value) fail(inner, 'type', `A number is needed, but this is ${describeValue(value)}.`);
      const others = this.knows(mention, position) ? [] : this.otherNames(inner);
      const { info, ...input } = this.resolve(mention, position, others);
      if (info.argument)
        fail(inner, 'type', `\`${info.name}\` is a curve; give its ${info.argument.name}, as \`${info.name}(…)\`.`);
      return variableTerm(inputs.push(input) - 1, dimensionFromSi(info.unit), inner);
    };
    const has = (inner: AstNode): boolean =>
      this.isMetric(inner, { ...position, leads: position.leads && inner === node });
    const { formula, sample } = new FormulaCompiler({ noun: 'a metric', has, term }, this.site.evaluator).term(node);
    return { formula, inputs, unit: aboutDimension(sample.dimension).si, text: writtenText(node), sample };
  }

  private otherNames(node: AstNode): string[] {
    if (ast.isCall(node)) return [...FUNCTIONS.keys()];
    return ast.isReference(node)
      ? this.site.evaluator
          .visible(node)
          .filter(ast.isParam)
          .map(({ name }) => name)
      : [];
  }

  /** A name that means nothing else counts as a metric, so that its message can suggest one. */
  private isMetric(node: AstNode, position: Position): boolean {
    if (ast.isPath(node)) return true;
    if (ast.isCall(node)) return !FUNCTIONS.has(node.callee);
    if (!ast.isReference(node)) return false;
    const { evaluator } = this.site;
    const mention = mentionOf(node);
    const { name } = mention;
    const isKnown = this.knows(mention, position);
    if (isKnown && (position.leads || this.metrics.measureNamed(name)))
      return !this.underway.has(name) || !evaluator.lookup(node, name);
    const declaration = evaluator.lookup(node, name);
    if (!declaration) return isKnown || !(name === 'infinite' || unitNamed(name));
    if (declaration.$type !== 'Param') return isKnown;
    if (this.metrics.ownNamed(name) && !position.isBound) {
      const at = placeOf(node);
      const message = `\`${name}\` is the parameter here. For the metric, write \`total.${name}\`.`;
      evaluator.context.report({
        severity: 'warning',
        code: 'name-or-metric',
        message,
        at,
        fixes: [{ title: `Change to total.${name}`, at, text: `total.${name}` }],
      });
    }
    return false;
  }

  /** The value of a property of the subject, as in `total.throughput / laptops.count`. */
  private propertyValue(node: ast.Path): Value | undefined {
    const { evaluator, declaration: subject, values } = this.site;
    this.readsSubject = true;
    const swept = values.get(partsOf(node).join('.'));
    const destination = swept || node.argument ? undefined : destinationOf(partsOf(node), [subject], node, evaluator);
    if (!destination) return swept;
    const {
      declarations: [declaration],
      path,
      property,
    } = destination;
    const patch = evaluator.patchesOf(declaration).findLast((each) => each.path.join('.') === path.join('.'));
    const written = walk(declaration, path.slice(0, -1), evaluator)
      .at(-1)
      ?.block.properties.find(({ name }) => name === path.at(-1));
    const value = patch?.value ?? (written && evaluator.evaluate(written.value));
    if (value) return value;
    const { fallback, type } = property;
    if (typeof fallback === 'number')
      return { type: 'number', value: fallback, dimension: type.dimension ?? PLAIN, node };
    return fail(
      namePlace(mentionOf(node)),
      'missing-property',
      `\`${writtenText(node)}\` is not set, so it has no value here.`,
    );
  }

  private probe(mention: Mention, metric: Metric<unknown>, argument: ast.Expression): MetricInfo {
    const { evaluator } = this.site;
    const { argument: axis, ...info } = infoOf(metric);
    const type = quantity(dimensionFromSi(axis?.unit ?? ''), { min: 0 });
    const written = evaluator.evaluate(argument);
    const at = evaluator.read(type, written, `The argument of \`${metric.name}\``);
    if (metric.name.endsWith('Percentile') && at > 1 && written.type === 'number') {
      const place = placeOf(argument);
      const fixes =
        written.literal && !written.literal.unit && at <= 100
          ? [{ title: 'Add %', at: place, text: `${place.text}%` }]
          : [];
      fail(argument, 'range', `\`${metric.name}\` takes a share of at most 100%, such as \`99.9%\`.`, fixes);
    }
    const label = labelOf(mention);
    this.probes.set(label, { label, metric: metric.name, at });
    return { ...info, name: label };
  }

  private note(info: MetricInfo): MetricInfo {
    this.named.set(info.name, info);
    return info;
  }
}

import { TOTAL } from '../../../src/engine/measurement.js';
import type { Axis, ChartSpec, MetricInfo } from '../../../src/study/results.js';
import type { Condition, Probe } from '../../../src/study/study.js';
import { metricsOf, type Metric, type SubjectType } from '../../../src/study/subject.js';
import { dimensionFromSi } from '../../catalogue/dimensions.js';
import { quantity } from '../../catalogue/property-types.js';
import type * as ast from '../../generated/ast.js';
import { withPlainCharacters } from '../../syntax/lexer.js';
import type { Evaluator } from '../evaluator.js';
import { fail, failUnknown, mapAll, placeOf } from '../problem.js';
import { withArticle } from '../spelling.js';

/** Resolves what a study's `plot`, `expect` and `maximize` say about metrics. */
export class StudyMetrics {
  private readonly metrics: Metric<unknown>[];
  private readonly references: ast.MetricReference[];

  /** `sample` is the subject at the first point. */
  constructor(
    private readonly study: ast.Study,
    private readonly type: SubjectType<unknown>,
    sample: unknown,
    private readonly maximized?: Axis,
  ) {
    const own = metricsOf(type, sample);
    const isOwn = own.some(({ name }) => name === maximized?.name);
    const answer =
      maximized && !isOwn
        ? [{ ...maximized, meaning: `The largest \`${maximized.name}\` that keeps the condition` }]
        : [];
    this.metrics = [...answer, ...own];
    const conditions = [...study.expectations, ...study.searches].map(({ condition }) => condition.metric);
    this.references = [...study.plots.flatMap((plot) => plot.metrics), ...conditions];
  }

  infos(): MetricInfo[] {
    const probes = this.references.filter(({ argument }) => argument);
    const infos = [
      ...this.metrics.map(({ curve, onRequest: _onRequest, ...info }): MetricInfo => ({
        ...info,
        argument: curve && argumentOf(curve),
      })),
      ...mapAll(probes, (reference): MetricInfo => {
        const { curve: _curve, onRequest: _onRequest, ...info } = this.resolve(reference);
        return { ...info, name: labelOf(reference) };
      }),
    ];
    return [...new Map(infos.map((info) => [info.name, info])).values()];
  }

  charts(): ChartSpec[] {
    const combined = (title: string): ChartSpec | undefined => this.type.charts?.find((chart) => chart.title === title);
    const single = (title: string): ChartSpec => ({ title, metrics: [title] });
    const plotted = mapAll(
      this.study.plots.flatMap((plot) => plot.metrics),
      (reference) => combined(labelOf(reference)) ?? (this.resolve(reference, true) && single(labelOf(reference))),
    );
    const scalars = this.metrics.filter(({ curve, onRequest }) => !curve && !onRequest).map(({ name }) => name);
    const defaults = (this.type.defaultPlots ?? scalars).map((title) => combined(title) ?? single(title));
    const charts = this.maximized ? [single(this.maximized.name), ...plotted] : plotted.length > 0 ? plotted : defaults;
    return [...new Map(charts.map((chart) => [chart.title, chart])).values()];
  }

  probes(evaluator: Evaluator): Probe[] {
    const probes = this.references.flatMap((reference) => {
      const { argument } = reference;
      const metric = argument && this.resolve(reference);
      if (!metric?.curve || !argument) return [];
      const type = quantity(dimensionFromSi(metric.curve.unit), { min: 0 });
      const at = evaluator.read(type, evaluator.evaluate(argument), `The argument of \`${metric.name}\``);
      return [{ label: labelOf(reference), metric: metric.name, at }];
    });
    return [...new Map(probes.map((probe) => [probe.label, probe])).values()];
  }

  condition(node: ast.Condition, subject: unknown, evaluator: Evaluator): Condition {
    const metric = this.resolve(node.metric);
    if (metric.curve && !node.metric.argument) {
      fail(
        node.metric,
        'type',
        `\`${metric.name}\` is a curve; give its ${metric.curve.name}, as \`${metric.name}(…)\`.`,
      );
    }
    const dimension = dimensionFromSi(metric.unit);
    const value = evaluator.read(
      quantity(dimension, { infinite: true }),
      evaluator.evaluate(node.value),
      `\`${metric.name}\``,
    );
    let tolerance = 0;
    if (node.tolerance) {
      const written = evaluator.evaluate(node.tolerance);
      const isRelative =
        written.type === 'number' && (written.literal?.unit === '%' || placeOf(node.tolerance).text.includes('%'));
      const type = quantity(isRelative ? dimensionFromSi('') : dimension, { min: 0 });
      tolerance = evaluator.read(type, written, 'A tolerance without `%`') * (isRelative ? Math.abs(value) : 1);
    }
    return {
      subject: this.partOf(node, subject),
      metric: labelOf(node.metric),
      operator: node.operator,
      value,
      tolerance,
    };
  }

  private partOf(node: ast.Condition, subject: unknown): string | undefined {
    if (node.parts.length === 0) return undefined;
    const name = node.parts.map((part) => part.$refText).join('.');
    const parts = [...(this.type.parts?.(subject) ?? []), TOTAL];
    if (parts.includes(name)) return name;
    const at = placeOf(node, 'parts', node.parts.length - 1);
    return failUnknown(at, name, `\`${this.study.subject.$refText}\` has no results for \`${name}\`.`, parts);
  }

  private resolve(reference: ast.MetricReference, inPlot = false): Metric<unknown> {
    const name = reference.target.$refText;
    const metric = this.metrics.find((candidate) => candidate.name === name);
    if (!metric) {
      const charts = inPlot ? (this.type.charts ?? []).map(({ title }) => title) : [];
      const message = `\`${name}\` is not a metric of ${withArticle(this.type.name)}.`;
      return failUnknown(placeOf(reference, 'target'), name, message, [
        ...this.metrics.map((each) => each.name),
        ...charts,
      ]);
    }
    if (reference.argument && !metric.curve) fail(reference.argument, 'arguments', `\`${name}\` takes no argument.`);
    return metric;
  }
}

function argumentOf({
  grid: _grid,
  firstRunOnly: _firstRunOnly,
  ...axis
}: NonNullable<Metric<unknown>['curve']>): Axis {
  return axis;
}

/** A metric's name in the rows: `delay`, or `delayTail(50 ms)`. */
function labelOf({ target, argument }: ast.MetricReference): string {
  return argument ? `${target.$refText}(${writtenText(argument)})` : target.$refText;
}

/** On one line and in plain characters, however the file spaces it. */
export function writtenText(node: ast.Expression | ast.Condition): string {
  return withPlainCharacters(placeOf(node).text).replace(/\s+/g, ' ');
}

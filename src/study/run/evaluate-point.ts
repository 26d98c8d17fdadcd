import { TOTAL, type RunSettings } from '../../engine/measurement.js';
import { ModelError } from '../../engine/model-error.js';
import type { RareEvent } from '../../engine/rare/splittable.js';
import type { Executor } from '../executor.js';
import { clusterSizes, controlOf, type Control } from '../offered-load.js';
import { rareObjection } from '../rare.js';
import type { Row } from '../results.js';
import {
  InvalidPoint,
  shortRunWarning,
  watchedMetrics,
  type ChosenMethod,
  type Point,
  type SimulationPlan,
  type Study,
} from '../study.js';
import { isSimulated, metricsOf, type Metric, type Outcome, type Request } from '../subject.js';
import type { Findings, Remark } from './job.js';
import { checked, estimatesFromRuns, type Estimate } from './estimates.js';
import { MetricValues, withBoundsCarried } from './metric-values.js';
import { replicate } from './replicate.js';

export interface JobContext {
  study: Study;
  chosen: ChosenMethod;
  executor: Executor;
  signal?: AbortSignal;
  /** Whether to ask the method for its figure. */
  figure: boolean;
}

export interface Evaluated extends Findings {
  /** For a search, the values of each simulation run. */
  runs?: MetricValues[];
}

/** One method at one point. A refusal becomes null rows that give its reason. */
export async function evaluatePoint(job: JobContext, point: Point | InvalidPoint): Promise<Evaluated> {
  const { label, method } = job.chosen;
  if (point instanceof InvalidPoint) return refusal(job, point, 'warning', point.message);
  const place = { params: point.params, parts: [...(job.study.type.parts?.(point.subject.data) ?? []), TOTAL] };
  const objection = method.objection?.(point.subject.data);
  if (objection) return refusal(job, place, 'warning', `\`${label}\` does not apply: ${objection}.`);
  try {
    return await compute(job, point);
  } catch (error) {
    if (error instanceof ModelError) return refusal(job, place, 'error', error.message);
    throw error;
  }
}

async function compute(job: JobContext, point: Point): Promise<Evaluated> {
  const { study, chosen, executor, signal } = job;
  const { subject, params, probes, measures = [] } = point;
  const grids = plottedGrids(study, point);
  const curves = { ...requestedScalars(study, point), ...withProbes(grids, point) };
  const drawn = study.header.charts.filter(({ metrics }) => metrics.length === 0).map(({ title }) => title);
  const plan = isSimulated(chosen.method) ? point.simulation : undefined;
  const control = plan?.precision === undefined ? undefined : controlOf(subject, plan.duration);
  const runs: MetricValues[] = [];
  const evaluate = async (run?: number): Promise<Outcome> => {
    // Asking only those that draw lets a hint and a study share their solve.
    const figure = job.figure && !run && chosen.method.figures !== undefined;
    const request: Request = {
      curves,
      options: chosen.options,
      figure,
      ...(figure && drawn.length > 0 && { plotted: drawn }),
    };
    const settings = run === undefined ? undefined : runSettings(point.simulation, run, control);
    const outcome = await executor.run(
      'evaluate',
      { subject, method: chosen.method.name, request, settings, rare: settings && rareOf(chosen, point) },
      { signal },
    );
    if (measures.length === 0 && !study.ranges) return outcome;
    const values = MetricValues.fromMeasurements(outcome.measurements, probes);
    if (run !== undefined) runs[run] = values;
    return { ...outcome, measurements: [...outcome.measurements, ...values.derive(measures)] };
  };
  const toRows = (estimates: Estimate[]): Row[] => estimates.flatMap((each) => rowsOf(each, job, point, grids));

  let outcomes: Outcome[];
  let rows: Row[];
  let remarks: Remark[] = [];
  const warnings = new Set<string>();
  if (isSimulated(chosen.method)) {
    const paths = metricsOf(study.type, subject.data).filter(
      (metric) => metric.curve?.firstRunOnly && !isDerived(metric.name, point),
    );
    const pathNames = new Set(paths.map(({ name }) => name));
    const combine = (made: Outcome[]): Row[] =>
      withBoundsCarried(
        toRows(
          estimatesFromRuns(
            made.map((run) => run.measurements),
            pathNames,
            { control, clusterSize: clusterSizes(subject, made[0].measurements) },
          ),
        ),
        measures,
      );
    ({ outcomes, rows, remarks } = await replicate(study, point, evaluate, combine));
    const message = shortRunWarning(point.simulation, study.type.countsSteps?.(subject.data) ?? false);
    if (message) warnings.add(message);
  } else {
    outcomes = [await evaluate()];
    rows = toRows(outcomes[0].measurements.map(checked));
  }
  for (const message of outcomes.flatMap((outcome) => outcome.warnings ?? [])) warnings.add(message);
  for (const message of warnings) remarks.push({ severity: 'warning', message });
  const { residual, figure, figures } = outcomes[0];
  return {
    params,
    rows,
    remarks,
    residual,
    figure: figure && { ...figure, params },
    figures: figures?.map((each) => ({ ...each, params })),
    ...(study.ranges && { runs }),
  };
}

function rareOf({ method, options }: ChosenMethod, { subject, simulation: { rare } }: Point): RareEvent | undefined {
  if (!rare || method.name !== 'simulation') return undefined;
  const objection = rareObjection(subject, rare, options);
  if (objection) throw new ModelError(`\`rare\` does not apply: ${objection}.`);
  return rare;
}

function isDerived(name: string, { measures = [] }: Point): boolean {
  return measures.some((measure) => measure.name === name);
}

function runSettings({ duration, warmup, seed }: SimulationPlan, run: number, control?: Control): RunSettings {
  return { duration, warmup, seed, run, ...(control?.swing && { loadWindows: control.swing.windows }) };
}

type Grids = Map<string, number[]>;

/** The subject's metrics among `names`, but for those whose name the study has taken for a measure or an answer. */
function builtIn({ type, header }: Study, point: Point, names: ReadonlySet<string>): Metric<unknown>[] {
  const isAnswer = (name: string): boolean => header.search?.over.some((axis) => axis.name === name) ?? false;
  return metricsOf(type, point.subject.data).filter(
    ({ name }, i, all) =>
      names.has(name) &&
      !isDerived(name, point) &&
      !isAnswer(name) &&
      all.findIndex((other) => other.name === name) === i,
  );
}

function requestedScalars(study: Study, point: Point): Request['curves'] {
  const requested = builtIn(study, point, watchedMetrics(study.header)).filter(
    ({ onRequest, curve }) => onRequest && !curve,
  );
  return Object.fromEntries(requested.map(({ name }) => [name, []]));
}

function plottedGrids(study: Study, point: Point): Grids {
  const metrics = builtIn(study, point, new Set(study.header.charts.flatMap((chart) => chart.metrics)));
  return new Map(
    metrics.flatMap(({ name, curve }) =>
      curve ? [[name, curve.grid(point.subject.data, point.simulation.duration)] as const] : [],
    ),
  );
}

function withProbes(grids: Grids, { probes }: Point): Request['curves'] {
  const curves = new Map(grids);
  for (const { metric, at } of probes) {
    const known = curves.get(metric) ?? [];
    if (!known.includes(at))
      curves.set(
        metric,
        [...known, at].sort((a, b) => a - b),
      );
  }
  return Object.fromEntries(curves);
}

/** A point of a curve may be a row of the plotted curve, of a probe, or of both. */
function rowsOf(estimate: Estimate, { study, chosen }: JobContext, { params, probes }: Point, grids: Grids): Row[] {
  const { subject, metric, at, value, ci95, note } = estimate;
  const names = probes.filter((probe) => probe.metric === metric && probe.at === at).map((probe) => probe.label);
  const grid = grids.get(metric);
  if (at === undefined || (grid && (names.length === 0 || grid.includes(at)))) names.unshift(metric);
  const unit = study.header.metrics.find(({ name }) => name === metric)?.unit ?? '';
  return names.map((name) => ({ params, method: chosen.label, subject, metric: name, at, value, unit, ci95, note }));
}

function refusal(
  { study, chosen }: JobContext,
  { params, parts: subjects }: Pick<InvalidPoint, 'params' | 'parts'>,
  severity: Remark['severity'],
  message: string,
): Findings {
  const watched = watchedMetrics(study.header);
  for (const { name } of study.header.search?.over ?? []) watched.delete(name);
  const rows = study.header.metrics
    .filter(({ name, argument }) => watched.has(name) && !argument)
    .flatMap(({ name, unit }) =>
      subjects.map((subject) => ({
        params,
        method: chosen.label,
        subject,
        metric: name,
        value: null,
        unit,
        note: message,
      })),
    );
  return { params, rows, remarks: [{ severity, message }] };
}

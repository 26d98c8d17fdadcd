import { TOTAL, type RunSettings } from '../../engine/measurement.js';
import { ModelError } from '../../engine/model-error.js';
import type { Executor } from '../executor.js';
import type { Row } from '../results.js';
import {
  shortRunWarning,
  watchedMetrics,
  type ChosenMethod,
  type Point,
  type SimulationPlan,
  type Study,
} from '../study.js';
import { isSimulated, metricsOf, type Outcome, type Request } from '../subject.js';
import type { Findings, Remark } from './job.js';
import { checked, estimatesFromRuns, type Estimate } from './estimates.js';
import { replicate } from './replicate.js';

export interface JobContext {
  study: Study;
  chosen: ChosenMethod;
  executor: Executor;
  signal?: AbortSignal;
  /** Whether to ask the method for its figure. */
  figure: boolean;
}

/** One method at one point. A refusal becomes null rows that give its reason. */
export async function evaluatePoint(job: JobContext, point: Point): Promise<Findings> {
  const { label, method } = job.chosen;
  const objection = method.objection?.(point.subject.data);
  if (objection) return refusal(job, point, 'warning', `\`${label}\` does not apply: ${objection}.`);
  try {
    return await compute(job, point);
  } catch (error) {
    if (error instanceof ModelError) return refusal(job, point, 'error', error.message);
    throw error;
  }
}

async function compute(job: JobContext, point: Point): Promise<Findings> {
  const { study, chosen, executor, signal } = job;
  const { subject, params } = point;
  const grids = plottedGrids(study, point);
  const curves = { ...requestedScalars(study, point), ...withProbes(grids, point) };
  const evaluate = (run?: number): Promise<Outcome> => {
    const request: Request = { curves, options: chosen.options, figure: job.figure && !run };
    const settings = run === undefined ? undefined : runSettings(point.simulation, run);
    return executor.run('evaluate', { subject, method: chosen.method.name, request, settings }, { signal });
  };
  const toRows = (estimates: Estimate[]): Row[] => estimates.flatMap((each) => rowsOf(each, job, point, grids));

  let outcomes: Outcome[];
  let rows: Row[];
  let remarks: Remark[] = [];
  if (isSimulated(chosen.method)) {
    const paths = metricsOf(study.type, subject.data).filter((metric) => metric.curve?.firstRunOnly);
    const pathNames = new Set(paths.map(({ name }) => name));
    const combine = (runs: Outcome[]): Row[] =>
      toRows(
        estimatesFromRuns(
          runs.map((run) => run.measurements),
          pathNames,
        ),
      );
    ({ outcomes, rows, remarks } = await replicate(study, point, evaluate, combine));
    const message = shortRunWarning(point.simulation, study.type.countsSteps?.(subject.data) ?? false);
    if (message) remarks.push({ severity: 'warning', message });
  } else {
    outcomes = [await evaluate()];
    rows = toRows(outcomes[0].measurements.map(checked));
  }
  const warnings = new Set(outcomes.flatMap((outcome) => outcome.warnings ?? []));
  for (const message of warnings) remarks.push({ severity: 'warning', message });
  const { residual, figure } = outcomes[0];
  return { params, rows, remarks, residual, figure: figure && { ...figure, params } };
}

function runSettings({ duration, warmup, seed }: SimulationPlan, run: number): RunSettings {
  return { duration, warmup, seed, run };
}

type Grids = Map<string, number[]>;

function requestedScalars(study: Study, point: Point): Request['curves'] {
  const watched = watchedMetrics(study, point);
  const metrics = metricsOf(study.type, point.subject.data);
  const requested = metrics.filter(({ name, onRequest, curve }) => onRequest && !curve && watched.has(name));
  return Object.fromEntries(requested.map(({ name }) => [name, []]));
}

function plottedGrids(study: Study, point: Point): Grids {
  const { subject } = point;
  const plotted = new Set(study.header.charts.flatMap((chart) => chart.metrics));
  const metrics = metricsOf(study.type, subject.data).filter(({ name }) => plotted.has(name));
  return new Map(
    metrics.flatMap(({ name, curve }) =>
      curve
        ? [
            [
              name,
              (curve.grid as (data: unknown, duration: number) => number[])(subject.data, point.simulation.duration),
            ] as const,
          ]
        : [],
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

function refusal({ study, chosen }: JobContext, point: Point, severity: Remark['severity'], message: string): Findings {
  const { params } = point;
  const subjects = [...(study.type.parts?.(point.subject.data) ?? []), TOTAL];
  const watched = watchedMetrics(study, point);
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

import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Executor } from '../executor.js';
import type { Figure } from '../results.js';
import { InvalidPoint, pointOrFault, type Point, type Study } from '../study.js';
import { isSimulated } from '../subject.js';
import type { JobResult } from './job.js';
import { Judge } from './conditions.js';
import { evaluatePoint, type JobContext } from './evaluate-point.js';
import { search } from './search.js';

export interface RunContext {
  executor: Executor;
  signal?: AbortSignal;
}

export function jobCount(study: Study): number {
  return study.size * study.methods.length;
}

export function isSimulatedJob(study: Study, index: number): boolean {
  return isSimulated(study.methods[index % study.methods.length].method);
}

export async function runJob(study: Study, index: number, context: RunContext): Promise<JobResult> {
  const pointIndex = Math.floor(index / study.methods.length);
  const chosen = study.methods[index % study.methods.length];
  const job: JobContext = { ...context, study, chosen, figure: pointIndex === study.middle };
  const start = pointOrFault(study, pointIndex);
  const { ranges, header } = study;
  const { findings, point = start } =
    ranges && header.search
      ? await search(job, pointIndex, start.params, ranges, header.search)
      : { findings: await evaluatePoint(job, start) };
  const judge = header.expectations.length > 0 && new Judge(chosen.label, findings.rows);
  const verdicts = header.expectations.map((_, i) =>
    !judge || point instanceof InvalidPoint ? null : judge.verdict(point.expectations[i]),
  );
  const sketches = job.figure && !(point instanceof InvalidPoint) ? sketchesOf(study, point) : [];
  return { index, method: chosen.label, ...findings, ...(sketches.length > 0 && { sketches }), verdicts };
}

function sketchesOf({ type, header }: Study, point: Point): Figure[] {
  return Object.entries(type.figures ?? {})
    .filter(([kind]) => header.charts.some(({ title, metrics }) => title === kind && metrics.length === 0))
    .map(([, figure]) => ({ ...figure.draw(point.subject.data, point.simulation.seed), params: point.params }));
}

export function* jobIndices(study: Study, keep: (index: number) => boolean = () => true): Generator<number> {
  for (let index = 0; index < jobCount(study); index++) if (keep(index)) yield index;
}

/** Enough jobs under way that a slow one leaves no worker idle, and few enough that memory stays bounded. */
const JOBS_AHEAD_PER_WORKER = 8;

/** Evaluates jobs some way ahead of the reader, and yields them in order. Stopping early cancels the rest. */
export async function* jobsInOrder(
  indices: Iterable<number>,
  { executor, signal }: RunContext,
  evaluate: (index: number, context: RunContext) => Promise<JobResult>,
): AsyncGenerator<JobResult> {
  const controller = new AbortController();
  const context = { executor, signal: controller.signal };
  const stop = (): void => controller.abort(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener('abort', stop);
  setMaxListeners(0, controller.signal);
  const ahead: Promise<JobResult>[] = [];
  try {
    for (const index of indices) {
      const job = evaluate(index, context);
      // A failure is raised when its turn comes.
      job.catch(() => undefined);
      const first = ahead.push(job) >= JOBS_AHEAD_PER_WORKER * executor.size && ahead.shift();
      if (first) yield await first;
      // Cached jobs never wait for a worker, and would otherwise keep edits and signals waiting.
      await nextTurn();
      controller.signal.throwIfAborted();
    }
    for (const job of ahead) yield await job;
  } finally {
    signal?.removeEventListener('abort', stop);
    controller.abort();
  }
}

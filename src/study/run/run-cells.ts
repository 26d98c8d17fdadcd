import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Executor } from '../executor.js';
import type { Study } from '../study.js';
import { isSimulated } from '../subject.js';
import type { Cell } from './cell.js';
import { describeFinding, holds, rowsUnder } from './conditions.js';
import { evaluatePoint, type Job } from './evaluate-point.js';
import { maximize } from './maximize.js';

export interface RunContext {
  executor: Executor;
  signal?: AbortSignal;
}

export function cellCount(study: Study): number {
  return study.size * study.methods.length;
}

export function isSimulatedCell(study: Study, index: number): boolean {
  return isSimulated(study.methods[index % study.methods.length].method);
}

export async function evaluateCell(study: Study, index: number, context: RunContext): Promise<Cell> {
  const pointIndex = Math.floor(index / study.methods.length);
  const chosen = study.methods[index % study.methods.length];
  const job: Job = { ...context, study, chosen, figure: pointIndex === study.middle };
  const point = study.point(pointIndex);
  const { maximized } = study.header;
  const findings = await (maximized ? maximize(job, pointIndex, point, maximized) : evaluatePoint(job, point));
  const verdicts = point.expectations.map((condition) => {
    const rows = rowsUnder(condition, findings.rows);
    const broken = rows.find((row) => !holds(condition, row.value));
    return broken ? describeFinding(broken) : rows.length > 0 || null;
  });
  return { index, method: chosen.label, ...findings, verdicts };
}

export function* cellIndices(study: Study, keep: (index: number) => boolean = () => true): Generator<number> {
  for (let index = 0; index < cellCount(study); index++) if (keep(index)) yield index;
}

/** Enough cells under way that a slow one leaves no worker idle, and few enough that memory stays bounded. */
const CELLS_AHEAD_PER_WORKER = 8;

/** Evaluates cells some way ahead of the reader, and yields them in order. Stopping early cancels the rest. */
export async function* cellsInOrder(
  indices: Iterable<number>,
  { executor, signal }: RunContext,
  evaluate: (index: number, context: RunContext) => Promise<Cell>,
): AsyncGenerator<Cell> {
  const controller = new AbortController();
  const context = { executor, signal: controller.signal };
  const stop = (): void => controller.abort(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener('abort', stop);
  setMaxListeners(0, controller.signal);
  const ahead: Promise<Cell>[] = [];
  try {
    for (const index of indices) {
      const cell = evaluate(index, context);
      // A failure is raised when its turn comes.
      cell.catch(() => undefined);
      const first = ahead.push(cell) >= CELLS_AHEAD_PER_WORKER * executor.size && ahead.shift();
      if (first) yield await first;
      // Cached cells never wait for a worker, and would otherwise keep edits and signals waiting.
      await nextTurn();
      controller.signal.throwIfAborted();
    }
    for (const cell of ahead) yield await cell;
  } finally {
    signal?.removeEventListener('abort', stop);
    controller.abort();
  }
}

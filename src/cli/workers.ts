import path from 'node:path';
import type { RunContext } from '../study/run/run-jobs.js';
import { WorkerPool } from '../study/worker-pool.js';
import { Exit, EXIT } from './exit.js';
import { progressBar } from './progress.js';

/** Lends worker threads to `work`, with a signal that Ctrl-C or a scheduler's SIGTERM aborts. */
export async function withWorkers<T>(
  jobs: number | undefined,
  work: (context: Required<RunContext>) => Promise<T>,
): Promise<T> {
  const executor = new WorkerPool(path.join(__dirname, 'worker.cjs'), jobs);
  const controller = new AbortController();
  const interrupt = (): void => controller.abort(new Exit(EXIT.interrupted));
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    return await work({ executor, signal: controller.signal });
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    progressBar.clear();
    await executor.close();
  }
}

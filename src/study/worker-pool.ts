import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import workerpool from 'workerpool';
import { ModelError } from '../engine/model-error.js';
import type { Executor, TaskOptions } from './executor.js';
import type { TaskInput, TaskName, TaskOutput } from './tasks.js';

export const MAX_WORKERS = 1024;

/** A cancelled task this close to its end is left to finish, which keeps its worker and the code it has compiled. */
const GRACE_MILLISECONDS = 100;

/** Worker threads. One that crashes, or is stopped by a cancellation, is replaced when next needed. */
export class WorkerPool implements Executor {
  readonly size: number;
  private readonly pool: ReturnType<typeof workerpool.pool>;

  /** One worker starts at once, so that it loads while the caller parses. A `size` of 0 means one a core. */
  constructor(script: string, size = 0) {
    this.size = Math.min(size, MAX_WORKERS) || availableParallelism();
    this.pool = workerpool.pool(script, { workerType: 'thread', minWorkers: 1, maxWorkers: this.size });
  }

  run<N extends TaskName>(task: N, input: TaskInput<N>, options: TaskOptions = {}): Promise<TaskOutput<N>> {
    const { signal, onProgress } = options;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const running = this.pool.exec('perform', [task, input], { on: onProgress });
      const cancel = (): void => {
        setTimeout(() => void (running.pending && running.cancel()), GRACE_MILLISECONDS).unref();
        reject(signal?.reason);
      };
      signal?.addEventListener('abort', cancel, { once: true });
      Promise.resolve(running)
        .then(resolve, (error: Error) => reject(explained(error)))
        .finally(() => signal?.removeEventListener('abort', cancel));
    });
  }

  /** Closes once the tasks that it was given have ended. */
  async retire(): Promise<void> {
    while (this.pool.stats().pendingTasks + this.pool.stats().activeTasks > 0) await sleep(GRACE_MILLISECONDS);
    await this.close();
  }

  async close(): Promise<void> {
    await this.pool.terminate(true);
  }
}

/** An error loses its class between threads. */
function explained(error: Error): Error {
  if (error.name === 'ModelError') return new ModelError(error.message);
  const [cause] = error.message.split('\n');
  return new ModelError(`A worker failed, and the run went on without its result: ${cause}`, { cause: error });
}

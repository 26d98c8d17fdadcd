import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { ModelError } from '../engine/model-error.js';
import type { Executor, TaskOptions } from './executor.js';
import type { TaskInput, TaskName, TaskOutput } from './tasks.js';

// Our own, because workerpool stalls its queue after a crash, and Piscina needs files that a bundle does not have.

export const MAX_WORKERS = 1024;

const GRACE_MILLISECONDS = 100;

export interface Order {
  task: TaskName;
  input: TaskInput<TaskName>;
}

export interface WorkerSetUp {
  /** Takes only the processor time that nothing else wants, where the system allows it. */
  yields?: boolean;
}

export interface PoolOptions extends WorkerSetUp {
  /** A cancelled task this close to its end is left to finish, which keeps its worker and the code it has compiled. */
  graceMilliseconds?: number;
}

export type Reply = { output: unknown } | { refusal: string } | { progress: number };

interface Job {
  order: Order;
  onProgress?: (fraction: number) => void;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

/** Worker threads. One that crashes, or is stopped by a cancellation, is replaced when next needed. */
export class WorkerPool implements Executor {
  readonly size: number;
  private readonly waiting = new Set<Job>();
  /** Each worker, with what it is doing. */
  private readonly workers = new Map<Worker, Job | undefined>();
  private isRetired = false;

  /** One worker starts at once, so that it loads while the caller parses. A `size` of 0 means one a core. */
  constructor(
    private readonly script: string,
    size = 0,
    private readonly options: PoolOptions = {},
  ) {
    this.size = Math.min(size, MAX_WORKERS) || availableParallelism();
    this.startWorker();
  }

  run<N extends TaskName>(task: N, input: TaskInput<N>, options: TaskOptions = {}): Promise<TaskOutput<N>> {
    const { signal, onProgress } = options;
    let cancel: () => void;
    return new Promise<TaskOutput<N>>((resolve, reject) => {
      signal?.throwIfAborted();
      const job: Job = { order: { task, input }, onProgress, resolve, reject };
      cancel = () => this.cancel(job, signal?.reason);
      signal?.addEventListener('abort', cancel);
      this.waiting.add(job);
      this.dispatch();
    }).finally(() => signal?.removeEventListener('abort', cancel));
  }

  /** Lets each worker go once there is nothing left for it to do. */
  retire(): void {
    this.isRetired = true;
    this.dispatch();
  }

  /** Stops at once; what is unfinished stays so. */
  async close(): Promise<void> {
    this.waiting.clear();
    await Promise.all([...this.workers.keys()].map((worker) => this.dismiss(worker)));
  }

  private dispatch(): void {
    const idle = [...this.workers].filter(([, job]) => !job).map(([worker]) => worker);
    for (const job of this.waiting) {
      const worker = idle.shift() ?? (this.workers.size < this.size ? this.startWorker() : undefined);
      if (!worker) break;
      this.waiting.delete(job);
      this.workers.set(worker, job);
      worker.postMessage(job.order);
    }
    if (this.isRetired) for (const worker of idle) void this.dismiss(worker);
  }

  private startWorker(): Worker {
    const worker = new Worker(this.script, { workerData: this.options })
      .on('message', (reply: Reply) => this.receive(worker, reply))
      .on('error', (error: Error) => this.bury(worker, error.message, error))
      .on('exit', (status) => this.bury(worker, `it ended with status ${status}`));
    this.workers.set(worker, undefined);
    return worker;
  }

  private receive(worker: Worker, reply: Reply): void {
    const job = this.workers.get(worker);
    if (!job) return;
    if ('progress' in reply) return job.onProgress?.(reply.progress);
    if ('output' in reply) job.resolve(reply.output);
    else job.reject(new ModelError(reply.refusal));
    this.workers.set(worker, undefined);
    this.dispatch();
  }

  private bury(worker: Worker, reason: string, cause?: Error): void {
    this.workers.get(worker)?.reject(new ModelError(`A worker failed and was replaced: ${reason}.`, { cause }));
    if (this.workers.delete(worker)) this.dispatch();
  }

  private cancel(job: Job, reason: unknown): void {
    job.reject(reason);
    if (this.waiting.delete(job)) return;
    setTimeout(() => {
      for (const [worker, doing] of this.workers) if (doing === job) void this.dismiss(worker);
      this.dispatch();
    }, this.options.graceMilliseconds ?? GRACE_MILLISECONDS).unref();
  }

  private async dismiss(worker: Worker): Promise<void> {
    this.workers.delete(worker);
    await worker.terminate();
  }
}

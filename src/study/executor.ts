import type { TaskInput, TaskName, TaskOutput } from './tasks.js';

export interface TaskOptions {
  signal?: AbortSignal;
  /** Receives what the task reports, a fraction from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** Runs the functions of `tasks.ts`, normally on worker threads. */
export interface Executor {
  /** How many tasks run at once. */
  readonly size: number;
  run<N extends TaskName>(task: N, input: TaskInput<N>, options?: TaskOptions): Promise<TaskOutput<N>>;
}

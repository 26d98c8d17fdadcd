import { LRUCache } from 'lru-cache';
import type { Executor, TaskOptions } from './executor.js';
import { fingerprint } from './fingerprint.js';
import type { Outcome } from './subject.js';
import type { TaskInput, TaskName, TaskOutput } from './tasks.js';

const MAX_MEASUREMENTS = 200_000;

/** Remembers evaluations by their content, so that an edit recomputes only what it changed. */
export class OutcomeCache {
  private readonly outcomes = new LRUCache<string, Outcome>({
    maxSize: MAX_MEASUREMENTS,
    sizeCalculation: (outcome) => outcome.measurements.length + 1,
  });

  around(executor: Executor): Executor {
    const run = async <N extends TaskName>(task: N, input: TaskInput<N>, options?: TaskOptions): Promise<unknown> => {
      if (task !== 'evaluate') return executor.run(task, input, options);
      const key = fingerprint(input);
      const outcome = this.outcomes.get(key) ?? ((await executor.run(task, input, options)) as Outcome);
      this.outcomes.set(key, outcome);
      return outcome;
    };
    return {
      size: executor.size,
      run: (task, input, options) => run(task, input, options) as Promise<TaskOutput<typeof task>>,
    };
  }
}

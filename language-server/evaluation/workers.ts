import { availableParallelism } from 'node:os';
import type { Executor } from '../../src/study/executor.js';
import { inlineFor } from '../../src/study/inlining.js';
import { OutcomeCache } from '../../src/study/outcome-cache.js';
import { WorkerPool, type PoolOptions } from '../../src/study/worker-pool.js';
import { SolverQueue } from './solver-queue.js';
import { SpareTime } from './spare-time.js';
import { WarmUp } from './warm-up.js';

type Lane = 'background' | 'analytic' | 'simulation';

const OPTIONS: Record<Lane, PoolOptions> = {
  // It must leave its core at the first key.
  background: { yields: true, graceMilliseconds: 0 },
  // The queue has given the grace already.
  analytic: { graceMilliseconds: 0 },
  simulation: {},
};

/** Lanes of workers over one cache, each started when first used, so that a model never waits behind a simulation. */
export class Workers {
  /** The time that the background lane has had, as it yields to all others. */
  readonly spareTime = new SpareTime();
  private readonly cache = new OutcomeCache();
  private readonly pools = new Map<Lane, WorkerPool>();
  // With one job, live work still has a worker beside that of a run.
  private readonly warmUp = new WarmUp(() => this.lane('analytic', Math.max(2, this.jobs)));
  private readonly solvers = new SolverQueue(
    () => this.warmUp.watched,
    () => this.jobs,
  );
  private jobs = availableParallelism();
  private simulating = 0;

  constructor(private readonly script: string) {
    inlineFor('editing');
  }

  /** For the models behind hints, code lenses and diagnostics. */
  get live(): Executor {
    return this.cache.around(this.solvers.for('live'));
  }

  /** For the short simulations behind hints and hovers. */
  get background(): Executor {
    return this.cache.around(this.lane('background', 1));
  }

  /** For the models of a run. */
  get analytic(): Executor {
    return this.cache.around(this.solvers.for('run'));
  }

  get simulation(): Executor {
    return this.cache.around(this.lane('simulation', this.jobs));
  }

  /** Readies the workers for the next run, until the text changes or they are wanted. */
  warmWhile(isUnchanged: () => boolean): void {
    void this.warmUp.rehearse(this.jobs, () => isUnchanged() && !this.solvers.hasRun && this.simulating === 0);
  }

  /** 0 means one a core. */
  resize(wanted: number): void {
    const jobs = wanted || availableParallelism();
    if (jobs === this.jobs) return;
    this.jobs = jobs;
    for (const lane of ['analytic', 'simulation'] as const) {
      this.pools.get(lane)?.retire();
      this.pools.delete(lane);
    }
  }

  private lane(name: Lane, size: number): Executor {
    const pool = (): WorkerPool => {
      const known = this.pools.get(name) ?? new WorkerPool(this.script, size, OPTIONS[name]);
      this.pools.set(name, known);
      return known;
    };
    const run: Executor['run'] = (...task) =>
      name === 'analytic' ? pool().run(...task) : this.backToEditingAfter(pool().run(...task));
    return { size, run: name === 'background' ? run : (...task) => this.spareTime.watch(run(...task)) };
  }

  /** Each simulation sets the whole process to its own way of compiling. */
  private async backToEditingAfter<T>(simulation: Promise<T>): Promise<T> {
    this.simulating++;
    try {
      return await simulation;
    } finally {
      if (--this.simulating === 0) inlineFor('editing');
    }
  }
}

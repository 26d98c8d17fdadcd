import { availableParallelism } from 'node:os';
import type { Executor } from '../../src/study/executor.js';
import { OutcomeCache } from '../../src/study/outcome-cache.js';
import { WorkerPool } from '../../src/study/worker-pool.js';

type Lane = 'live' | 'background' | 'analytic' | 'simulation';

/**
 * Lanes of workers over one cache, each started when first used. A run's curves thus never wait behind a
 * simulation, nor behind what is being evaluated as the user types.
 */
export class Workers {
  private readonly cache = new OutcomeCache();
  private readonly pools = new Map<Lane, WorkerPool>();
  private jobs = 0;

  constructor(private readonly script: string) {}

  get live(): Executor {
    return this.lane('live', 1);
  }

  /** For the short simulations behind hints and hovers. */
  get background(): Executor {
    return this.lane('background', 1);
  }

  get analytic(): Executor {
    return this.lane('analytic', this.jobs);
  }

  get simulation(): Executor {
    return this.lane('simulation', this.jobs);
  }

  /** 0 means one a core. */
  resize(jobs: number): void {
    if (jobs === this.jobs) return;
    this.jobs = jobs;
    for (const lane of ['analytic', 'simulation'] as const) {
      this.pools.get(lane)?.retire();
      this.pools.delete(lane);
    }
  }

  private lane(name: Lane, size: number): Executor {
    const pool = (): WorkerPool => {
      const known = this.pools.get(name) ?? new WorkerPool(this.script, size, { yields: name === 'background' });
      this.pools.set(name, known);
      return known;
    };
    return this.cache.around({ size: size || availableParallelism(), run: (...task) => pool().run(...task) });
  }
}

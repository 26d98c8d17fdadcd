import type { Executor, TaskOptions } from '../../src/study/executor.js';
import { fingerprint } from '../../src/study/fingerprint.js';
import type { TaskInput, TaskName, TaskOutput } from '../../src/study/tasks.js';

/**
 * A solve that nobody wants any more may go on for this long. Ending it ends its worker, and a new one needs about as
 * long to load and compile the solvers.
 */
export const GRACE_MILLISECONDS = 800;
/** After waiting this long, a solve for a hint or a diagnostic goes before those of a run. */
export const PATIENCE_MILLISECONDS = 1000;

/** A `run` is awaited by the user. `live` work is for hints, code lenses and diagnostics. */
export type Purpose = 'run' | 'live';

interface Asker {
  purpose: Purpose;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

interface Solve {
  key: string;
  task: TaskName;
  input: TaskInput<TaskName>;
  askers: Set<Asker>;
  askedAt: number;
  /** Set while it runs. */
  running?: AbortController;
  graceTimer?: NodeJS.Timeout;
}

/**
 * Shares one set of warm workers among all who want analytic solves. Equal solves are made once, runs go first, and
 * live work takes one worker at most.
 */
export class SolverQueue {
  /** In the order of asking. */
  private readonly solves = new Map<string, Solve>();
  private readonly busy: Record<Purpose, number> = { run: 0, live: 0 };

  /** `jobs` says how many solves of runs may go on at once. */
  constructor(
    private readonly workers: () => Executor,
    private readonly jobs: () => number,
  ) {}

  get hasRun(): boolean {
    return this.busy.run > 0;
  }

  for(purpose: Purpose): Executor {
    return {
      size: purpose === 'run' ? this.jobs() : 1,
      run: (task, input, options) => this.ask(purpose, task, input, options),
    };
  }

  private ask<N extends TaskName>(
    purpose: Purpose,
    task: N,
    input: TaskInput<N>,
    { signal }: TaskOptions = {},
  ): Promise<TaskOutput<N>> {
    let leave: () => void;
    return new Promise<TaskOutput<N>>((resolve, reject) => {
      signal?.throwIfAborted();
      const key = fingerprint([task, input]);
      const solve = this.solves.get(key) ?? { key, task, input, askers: new Set(), askedAt: Date.now() };
      const asker: Asker = { purpose, resolve, reject };
      this.solves.set(key, solve);
      solve.askers.add(asker);
      clearTimeout(solve.graceTimer);
      leave = () => this.leave(solve, asker, signal?.reason);
      signal?.addEventListener('abort', leave);
      this.dispatch();
    }).finally(() => signal?.removeEventListener('abort', leave));
  }

  private leave(solve: Solve, asker: Asker, reason: unknown): void {
    asker.reject(reason);
    if (!solve.askers.delete(asker) || solve.askers.size > 0) return;
    const { running } = solve;
    if (!running) return this.forget(solve);
    solve.graceTimer = setTimeout(() => {
      this.forget(solve);
      running.abort();
    }, GRACE_MILLISECONDS).unref();
  }

  private forget(solve: Solve): void {
    if (this.solves.get(solve.key) === solve) this.solves.delete(solve.key);
  }

  private dispatch(): void {
    while (this.busy.run + this.busy.live < this.workers().size) {
      const [run, live] = [this.busy.run < this.jobs() && this.next('run'), this.busy.live < 1 && this.next('live')];
      if (live && (!run || Date.now() - live.askedAt >= PATIENCE_MILLISECONDS)) void this.start(live, 'live');
      else if (run) void this.start(run, 'run');
      else return;
    }
  }

  /** A solve that both want counts as a run's. */
  private next(purpose: Purpose): Solve | undefined {
    for (const solve of this.solves.values()) {
      const isForRun = [...solve.askers].some((asker) => asker.purpose === 'run');
      if (!solve.running && isForRun === (purpose === 'run')) return solve;
    }
    return undefined;
  }

  private async start(solve: Solve, purpose: Purpose): Promise<void> {
    const { signal } = (solve.running = new AbortController());
    this.busy[purpose]++;
    try {
      const output = await this.workers().run(solve.task, solve.input, { signal });
      for (const asker of solve.askers) asker.resolve(output);
    } catch (error) {
      for (const asker of solve.askers) asker.reject(error);
    }
    solve.askers.clear();
    clearTimeout(solve.graceTimer);
    this.forget(solve);
    this.busy[purpose]--;
    this.dispatch();
  }
}

import type { Executor } from '../../src/study/executor.js';
import type { Evaluation } from '../../src/study/tasks.js';

/** A worker has compiled a model to its full speed once it has spent about so long on it. */
export const WARM_MILLISECONDS = 3000;
/** No slower solve is repeated, as the next run may have to wait for its end. */
export const QUICK_MILLISECONDS = 100;
/** Lets the panel draw first. */
const PAUSE_MILLISECONDS = 200;
/** More cores need no warming, and would only set a laptop's fan going. */
const MOST_WORKERS = 4;
const MOST_KEPT = 32;

interface Practice {
  milliseconds: number;
  /** The latest quick solves, the oldest first. */
  solves: Evaluation[];
}

/**
 * A model's first hundreds of solves take twice as long as later ones, while V8 compiles it in each worker. This has
 * that happen while the user looks at the curves, by repeating solves.
 */
export class WarmUp {
  /** By method. */
  private readonly practices = new Map<string, Practice>();

  constructor(private readonly workers: () => Executor) {}

  /** The workers, with their solves noted. */
  get watched(): Executor {
    const workers = this.workers();
    const run: Executor['run'] = (task, input, options) => {
      const started = Date.now();
      const output = workers.run(task, input, options);
      const note = (): void => this.note(input as Evaluation, Date.now() - started);
      if (task === 'evaluate') output.then(note, () => undefined);
      return output;
    };
    return { size: workers.size, run };
  }

  /** Goes on until the workers are warm, or `mayGoOn` says no. */
  async rehearse(jobs: number, mayGoOn: () => boolean): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS).unref());
    const { run } = this.watched;
    const size = Math.min(jobs, MOST_WORKERS);
    const onOneWorker = async (): Promise<void> => {
      for (const practice of this.practices.values()) {
        while (practice.solves.length > 0 && practice.milliseconds < size * WARM_MILLISECONDS && mayGoOn())
          await run('evaluate', practice.solves.shift() as Evaluation);
      }
    };
    await Promise.allSettled(Array.from({ length: size }, onOneWorker));
  }

  private note(solve: Evaluation, milliseconds: number): void {
    const key = `${solve.subject.type} ${solve.method}`;
    const practice = this.practices.get(key) ?? { milliseconds: 0, solves: [] };
    this.practices.set(key, practice);
    practice.milliseconds += Math.max(1, milliseconds);
    if (milliseconds <= QUICK_MILLISECONDS && practice.solves.push(solve) > MOST_KEPT) practice.solves.shift();
  }
}

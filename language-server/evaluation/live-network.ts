import { setTimeout as sleep } from 'node:timers/promises';
import { TOTAL } from '../../src/engine/measurement.js';
import { ModelError } from '../../src/engine/model-error.js';
import type { Network } from '../../src/engine/wifi/network.js';
import type { Settings } from '../requests/protocol.js';
import { predict, simulations, type Answer } from './prediction.js';
import type { Workers } from './workers.js';

/** Where a model has answered, its check waits until the typing has surely paused, as each edit costs it a new worker. */
const PAUSE_MILLISECONDS = 1500;

interface LiveContext {
  workers: Workers;
  settings: Settings;
  /** The next edit aborts it. */
  signal: AbortSignal;
  /** Settles when solvers may start. */
  quiet: Promise<void>;
  changed(): void;
}

/** What is known so far of one version of a network: its model's prediction, and a simulation that keeps tightening. */
export class LiveNetwork {
  model?: Answer;
  simulation?: Answer;
  /** Why either is missing. */
  readonly refusals: string[] = [];
  isSimulating = false;
  private predicted?: Promise<void>;
  private simulated?: Promise<void>;

  constructor(
    private readonly network: Network,
    private readonly context: LiveContext,
  ) {}

  get subjects(): string[] {
    const estimates = [this.model, this.simulation].flatMap((answer) => answer?.estimates ?? []);
    return [...new Set(estimates.map(({ subject }) => subject))];
  }

  get parts(): string[] {
    return this.subjects.filter((subject) => subject !== TOTAL);
  }

  predict(): Promise<void> {
    const { workers, signal, quiet } = this.context;
    return (this.predicted ??= this.attempt('No prediction', async () => {
      await quiet;
      this.model = await predict(this.network, { executor: workers.live, signal });
    }));
  }

  /** Starts the simulation too, and settles when there is something to show. */
  async answer(): Promise<void> {
    await this.predict();
    if (this.context.settings.liveSimulation) this.simulated ??= new Promise((resolve) => void this.simulate(resolve));
    if (!this.model) await this.simulated;
  }

  private async simulate(onNews: () => void): Promise<void> {
    const { workers, signal } = this.context;
    this.isSimulating = true;
    await this.attempt('No simulation', async () => {
      if (this.model) await sleep(PAUSE_MILLISECONDS, undefined, { signal });
      const context = { executor: workers.background, signal };
      for await (const answer of simulations(this.network, context, workers.spareTime)) {
        this.simulation = answer;
        this.context.changed();
        onNews();
      }
    });
    this.isSimulating = false;
    onNews();
  }

  private async attempt(lack: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof ModelError) this.refusals.push(`${lack}: ${error.message}`);
      else if (!this.context.signal.aborted) console.error(error);
    }
    this.context.changed();
  }
}

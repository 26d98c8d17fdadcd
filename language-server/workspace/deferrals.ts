import { LRUCache } from 'lru-cache';
import { ModelError } from '../../src/engine/model-error.js';
import type { Executor } from '../../src/study/executor.js';
import { Pending, type DeferredWork } from '../compile/environment.js';

const MAX_KEPT = 256;

type Settled = { value: unknown } | { error: ModelError };

interface Running {
  done: Promise<void>;
  controller: AbortController;
  waiters: number;
}

/** Slow work that evaluations depend on, such as reading a trace or fitting a model to it. */
export class Deferrals {
  private readonly settled = new LRUCache<string, Settled>({ max: MAX_KEPT });
  private readonly running = new Map<string, Running>();

  get<T>(work: DeferredWork<T>): T {
    const settled = this.settled.get(work.key);
    if (!settled) throw new Pending(work);
    if ('error' in settled) throw settled.error;
    return settled.value as T;
  }

  /** Does the work, or joins it. It is cancelled when the last of those who wait for it gives up. */
  async settle(
    work: DeferredWork,
    executor: Executor,
    signal?: AbortSignal,
    onProgress?: (fraction: number) => void,
  ): Promise<void> {
    signal?.throwIfAborted();
    if (this.settled.has(work.key)) return;
    const running = this.running.get(work.key) ?? this.start(work, executor, onProgress);
    running.waiters++;
    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        if (--running.waiters === 0) {
          running.controller.abort();
          this.running.delete(work.key);
        }
        reject(signal?.reason);
      };
      signal?.addEventListener('abort', leave, { once: true });
      void running.done.then(() => {
        signal?.removeEventListener('abort', leave);
        resolve();
      });
    });
  }

  private start(
    work: DeferredWork,
    executor: Executor,
    onProgress: (fraction: number) => void = () => undefined,
  ): Running {
    const controller = new AbortController();
    const { signal } = controller;
    const keep = (settled: Settled): void => {
      if (signal.aborted) return;
      this.settled.set(work.key, settled);
      this.running.delete(work.key);
    };
    const done = Promise.resolve()
      .then(() => work.run({ executor, signal, onProgress }))
      .then(
        (value) => keep({ value }),
        (error: Error) => keep({ error: new ModelError(error.message) }),
      );
    const running = { done, controller, waiters: 0 };
    this.running.set(work.key, running);
    return running;
  }
}

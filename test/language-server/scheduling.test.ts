import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import {
  GRACE_MILLISECONDS,
  PATIENCE_MILLISECONDS,
  SolverQueue,
  type Purpose,
} from '../../language-server/evaluation/solver-queue.js';
import { SpareTime } from '../../language-server/evaluation/spare-time.js';
import { QUICK_MILLISECONDS, WARM_MILLISECONDS, WarmUp } from '../../language-server/evaluation/warm-up.js';
import { coarseFirst } from '../../language-server/requests/coarse-first.js';
import { ReportPace } from '../../language-server/requests/report-pace.js';
import type { Executor } from '../../src/study/executor.js';
import type { Study } from '../../src/study/study.js';

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

describe('the queue of solves', () => {
  /** Two workers, whose solves are numbers and end when told to. */
  function setUp(jobs = 2) {
    const started: number[] = [];
    const running = new Map<number, () => void>();
    const killed: number[] = [];
    const run = (_task: string, input: number, { signal }: { signal: AbortSignal }) =>
      new Promise((resolve, reject) => {
        started.push(input);
        running.set(input, () => resolve(-input));
        signal.addEventListener('abort', () => {
          killed.push(input);
          running.delete(input);
          reject(new Error('killed'));
        });
      });
    const queue = new SolverQueue(
      () => ({ size: 2, run }) as Executor,
      () => jobs,
    );
    const ask = (purpose: Purpose, input: number, signal?: AbortSignal) =>
      queue
        .for(purpose)
        .run('evaluate', input as never, { signal })
        .catch(() => 'cancelled');
    const finish = async (input: number) => {
      running.get(input)!();
      running.delete(input);
      await vi.advanceTimersByTimeAsync(0);
    };
    return { started, running, killed, ask, finish };
  }

  it('solves once what a run and a hint both want', async () => {
    const { started, ask, finish } = setUp();
    const answers = [ask('live', 1), ask('run', 1)];
    await finish(1);
    expect([await Promise.all(answers), started]).toEqual([[-1, -1], [1]]);
  });

  it('serves runs first, and live work once it has waited long', async () => {
    const { started, ask, finish } = setUp();
    void [ask('run', 1), ask('run', 2), ask('live', 9), ask('run', 3), ask('run', 4)];
    await finish(1);
    await vi.advanceTimersByTimeAsync(PATIENCE_MILLISECONDS);
    await finish(2);
    expect(started).toEqual([1, 2, 3, 9]);
  });

  it('gives live work one worker, and runs as many as the setting says', () => {
    const { started, ask } = setUp(1);
    void [ask('live', 1), ask('live', 2), ask('run', 3), ask('run', 4)];
    expect(started).toEqual([1, 3]);
  });

  it('drops stale solves that wait, lets the next edit take over one that runs, and ends one that lingers', async () => {
    const { started, killed, ask, finish } = setUp();
    const edit = new AbortController();
    const stale = [1, 2, 3].map((input) => ask('run', input, edit.signal));
    edit.abort();
    expect(await Promise.all(stale)).toEqual(['cancelled', 'cancelled', 'cancelled']);
    const [again] = [ask('run', 1), ask('run', 4)];
    await vi.advanceTimersByTimeAsync(GRACE_MILLISECONDS - 1);
    expect(killed).toEqual([]);
    await vi.advanceTimersByTimeAsync(1);
    await finish(1);
    expect([await again, started, killed]).toEqual([-1, [1, 2, 4], [2]]);
  });

  it('answers everyone who stays with their own result, on two workers at most', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(fc.constantFrom('run', 'live', 'leave', 'finish', 'wait'), fc.nat(5)), { size: 'medium' }),
        async (steps) => {
          const { running, ask, finish } = setUp();
          const asked: { input: number; answer: Promise<unknown>; edit: AbortController }[] = [];
          for (const [step, input] of steps) {
            const edit = new AbortController();
            if (step === 'leave') asked.splice(input, 1)[0]?.edit.abort();
            else if (step === 'wait') await vi.advanceTimersByTimeAsync(500);
            else if (step !== 'finish') asked.push({ input, edit, answer: ask(step, input, edit.signal) });
            else if (running.has(input)) await finish(input);
            expect(running.size).toBeLessThanOrEqual(2);
          }
          for (const input of running.keys()) await finish(input);
          expect(await Promise.all(asked.map(({ answer }) => answer))).toEqual(asked.map(({ input }) => -input));
        },
      ),
    ));
});

it('counts against a background simulation only the time that no run takes', async () => {
  const clock = new SpareTime();
  const work = (milliseconds: number) => clock.watch(new Promise((resolve) => setTimeout(resolve, milliseconds)));
  await vi.advanceTimersByTimeAsync(10);
  void [work(20_000), work(30_000)];
  await vi.advanceTimersByTimeAsync(25_000);
  expect(clock.now()).toBe(10);
  await vi.advanceTimersByTimeAsync(5007);
  expect(clock.now()).toBe(17);
});

it('takes the ends of every curve first, then the middles, and each job once', () => {
  const study = { shape: [5, 2, 1], size: 10, methods: [{}, {}] } as unknown as Study;
  const points = coarseFirst(study, (index) => index % 2 === 0).map((index) => index / 2);
  expect(points).toEqual([0, 4, 5, 9, 2, 7, 1, 3, 6, 8]);
});

describe('the reports of a run', () => {
  function setUp() {
    const times: number[] = [];
    const pace = new ReportPace(() => {
      times.push(Date.now());
      return 0;
    });
    return { times, pace };
  }

  it('come ever more seldom, and not just before its end', () => {
    const { times, pace } = setUp();
    for (; Date.now() < 3300; vi.advanceTimersByTime(10)) pace.soon(3300 - Date.now());
    expect(times).toEqual([500, 1000, 2000, 3000]);
  });

  it('bring quick jobs while a slow one goes on', () => {
    const { times, pace } = setUp();
    pace.soon(0);
    vi.advanceTimersByTime(60_000);
    expect(times).toEqual([500]);
  });
});

describe('the warm-up of the workers', () => {
  /** Each solve takes the milliseconds that it names, or fails if they are negative. */
  async function afterSolving(...milliseconds: number[]) {
    const solved: number[] = [];
    const run = (_task: string, { request }: { request: number }) =>
      new Promise((resolve, reject) => {
        solved.push(request);
        setTimeout(request < 0 ? reject : resolve, Math.abs(request));
      });
    const warmUp = new WarmUp(() => ({ size: 2, run }) as unknown as Executor);
    for (const request of milliseconds)
      void warmUp.watched.run('evaluate', { subject: {}, method: 'refined', request } as never).catch(() => undefined);
    await vi.runAllTimersAsync();
    return async (mayGoOn = () => true) => {
      solved.length = 0;
      await Promise.all([warmUp.rehearse(2, mayGoOn), vi.runAllTimersAsync()]);
      return [...solved];
    };
  }

  it('repeats solves for its time on each worker, and only once', async () => {
    const rehearsed = await afterSolving(10, 10, 10);
    expect(3 + (await rehearsed()).length).toBeCloseTo((2 * WARM_MILLISECONDS) / 10, -1);
    expect(await rehearsed()).toEqual([]);
  });

  it('repeats no solve that was slow or failed', async () => {
    const rehearsed = await afterSolving(QUICK_MILLISECONDS + 1, -5, 20);
    expect(new Set(await rehearsed())).toEqual(new Set([20]));
  });

  it('begins no solve once the workers are wanted', async () => {
    const rehearsed = await afterSolving(10, 10, 10);
    let asked = 0;
    expect(await rehearsed(() => ++asked <= 5)).toHaveLength(5);
  });
});

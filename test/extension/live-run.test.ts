import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { RunProgress, RunResponse } from '../../language-server/requests/protocol.js';
import { LiveRun } from '../../src/extension/panel/live-run.js';
import { results, study } from '../support/made-up-results.js';

/** A server that answers only when told to, and ignores cancellation, as a slow one seems to. */
function setUp() {
  const calls: {
    signal: AbortSignal;
    progress(progress: RunProgress): void;
    answer(response: RunResponse): void;
    fail(error: Error): void;
  }[] = [];
  const versions: number[] = [];
  const live = new LiveRun(
    (_request, progress, signal) => new Promise((answer, fail) => calls.push({ signal, progress, answer, fail })),
    { status: { kind: 'done' }, parameters: [] },
    () => live.shown && versions.push(Number(live.shown.version)),
  );
  const numbered = (n: number) => ({ results: { ...results(), version: String(n) }, parameters: [] });
  return { live, calls, versions, numbered, start: () => live.start({ uri: 'file:///a.wlan' }) };
}

it('never lets an older run replace a newer one, in whatever order they answer', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.constantFrom('start', 'progress', 'answer'), fc.nat()), { size: 'medium' }),
      async (steps) => {
        const { calls, versions, numbered, start, live } = setUp();
        let last = start();
        for (const [step, pick] of steps) {
          const n = pick % calls.length;
          if (step === 'start') last = start();
          else if (step === 'progress') calls[n].progress({ runId: n, done: 1, total: 2, ...numbered(n) });
          else calls[n].answer({ status: 'done', ...numbered(n) });
          await Promise.resolve();
        }
        calls.forEach((call, n) => call.answer({ status: 'done', ...numbered(n) }));
        await last;
        expect(versions).toEqual(versions.toSorted((a, b) => a - b));
        expect([live.state.status.kind, live.shown?.version]).toEqual(['done', String(calls.length - 1)]);
        expect(calls.every(({ signal }) => signal.aborted)).toBe(true);
      },
    ),
  ));

it('keeps the last good results while the file has errors, or the server fails', async () => {
  const { live, calls, numbered, start } = setUp();
  await Promise.all([start(), calls[0].answer({ status: 'done', ...numbered(0) })]);
  await Promise.all([start(), calls[1].answer({ status: 'invalid', errors: [{ line: 3, message: 'No.' }] })]);
  expect([live.state.status, live.shown?.version]).toEqual([
    { kind: 'stale', errors: [{ line: 3, message: 'No.' }] },
    '0',
  ]);
  await Promise.all([start(), calls[2].fail(new Error('gone'))]);
  expect([live.state.status, live.shown?.version]).toEqual([
    { kind: 'stale', errors: [{ message: 'The run failed: gone' }] },
    '0',
  ]);
});

it('shows a study’s old curves until the run reaches it, but not after a cancel', async () => {
  const { live, calls, numbered, start } = setUp();
  await Promise.all([start(), calls[0].answer({ status: 'done', ...numbered(0) })]);
  void start();
  calls[1].progress({ runId: 1, done: 0, total: 4, results: results(study({ rows: [] })), parameters: [] });
  expect(live.shown?.studies[0].rows).toHaveLength(4);
  live.cancel();
  expect([live.state.status.kind, live.shown?.studies[0].rows, calls[1].signal.aborted]).toEqual([
    'cancelled',
    [],
    true,
  ]);
});

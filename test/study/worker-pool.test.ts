import path from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { ModelError } from '../../src/engine/model-error.js';
import { OutcomeCache } from '../../src/study/outcome-cache.js';
import { runStudy } from '../../src/study/run/run-study.js';
import { WorkerPool } from '../../src/study/worker-pool.js';
import { scratchFolder } from '../support/cli.js';
import { inlineExecutor, prepareText, rowOf } from '../support/scenario.js';

const studyOf = async (sweep: string, comment = '') => {
  const { studies } = await prepareText(`${comment}\nparam n = 1
    network c { phy = dot11b, stations a { count = n, traffic = saturated, payload = 500 B } }
    study s of c { sweep n in ${sweep}, methods = [bianchi], plot throughput }`);
  return [...studies.values()][0];
};

it.each(['process.exit(7)', 'throw new Error("fault")'])(
  'reports a worker that dies of %s at its point, and replaces it',
  async (death) => {
    // The real worker, but for dying on a network of two stations.
    const script = `require('node:worker_threads').parentPort.on('message', ({ input }) => {
      if (input.subject.data.groups[0].count === 2) ${death};
    });
    require(${JSON.stringify(path.resolve('dist/worker.cjs'))});`;
    const executor = new WorkerPool(path.join(scratchFolder({ 'worker.cjs': script }), 'worker.cjs'), 1);
    onTestFinished(() => executor.close());
    const result = await runStudy(await studyOf('[1, 2, 3]'), { executor });
    const values = [1, 2, 3].map((n) => rowOf(result, { subject: 'total', metric: 'throughput', params: { n } }).value);
    expect(values).toEqual([expect.any(Number), null, expect.any(Number)]);
    expect(result.notices).toMatchObject([
      { severity: 'error', params: { n: 2 }, message: expect.stringContaining('worker failed') },
    ]);
  },
);

it("passes on a model's refusal as it was worded", async () => {
  const executor = new WorkerPool(path.resolve('dist/worker.cjs'), 1);
  onTestFinished(() => executor.close());
  const request = { curves: {}, options: {}, figure: false };
  const refused = executor.run('evaluate', { subject: { type: 'network', data: {} }, method: 'none', request });
  await expect(refused).rejects.toEqual(new ModelError('A network has no method `none`.'));
});

it('recomputes only the points that an edit changed', async () => {
  const run = vi.fn(inlineExecutor.run);
  const executor = new OutcomeCache().around({ size: 1, run: run as typeof inlineExecutor.run });
  await runStudy(await studyOf('[1, 2, 3, 4]'), { executor });
  await runStudy(await studyOf('[1, 2, 3, 4]', '// A comment\n\n'), { executor });
  expect(run).toHaveBeenCalledTimes(4);
  await runStudy(await studyOf('[1, 2, 3, 5]'), { executor });
  expect(run).toHaveBeenCalledTimes(5);
});

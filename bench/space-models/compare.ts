// Each cell's throughput, by a model and by the simulator. Both see the same layouts.
import { Standalone } from '../../language-server/standalone.js';
import { sum } from '../../src/engine/numerics/matrices.js';
import { playNetwork } from '../../src/engine/wifi/kernels.js';
import type { NetworkMeasurement } from '../../src/engine/wifi/metrics.js';
import { LAYOUT_SEED, layoutCount, solveCsmaGraph } from '../../src/engine/wifi/models/csma-graph/csma-graph.js';
import { uoraObjection } from '../../src/engine/wifi/models/uora/limits.js';
import { solveUora } from '../../src/engine/wifi/models/uora/uora.js';
import type { Network } from '../../src/engine/wifi/network.js';
import type { Executor } from '../../src/study/executor.js';

const language = new Standalone();
const executor: Executor = { size: 1, run: () => Promise.reject(new Error('These networks need no slow work.')) };

const RUNS = 4;
const TIMES = { warmup: 2, duration: 5 };

/** Random access has no queues to fill, and its work grows with the square of the stations. */
function uoraTimes({ groups: [{ count }] }: Network): typeof TIMES {
  return { warmup: 0.1, duration: Math.max(1, Math.min(15, 1000 / count ** 2)) };
}

/** By cell, in bit/s. */
export type Throughputs = Record<string, number>;

export async function networkOf(text: string): Promise<Network> {
  const document = language.parse('case.wlan', `${text}\nstudy s of n { methods = [simulation] }`);
  const { findings, studies } = await language.prepare(document, { executor });
  const error = findings.find(({ severity }) => severity === 'error');
  if (error) throw new Error(`${error.message}\n${text}`);
  return [...studies.values()][0].point(0).subject.data as Network;
}

function cellsOf({ groups }: Network, rows: NetworkMeasurement[]): Map<string, { bits: number; note?: string }> {
  const cells = new Map<string, { bits: number; note?: string }>();
  for (const { subject, metric, value, note } of rows) {
    const group = groups.find(({ name }) => name === subject.split('.')[0]);
    if (metric !== 'throughput' || !group) continue;
    // Both see the same layouts, so a note on their number excuses nothing.
    const doubt = note?.includes('layouts') ? undefined : note;
    const cell = cells.get(subject.slice(0, 2));
    cells.set(subject.slice(0, 2), {
      bits: (cell?.bits ?? 0) + group.count * (value ?? NaN),
      note: cell?.note ?? doubt,
    });
  }
  return cells;
}

export function simulated(network: Network): Throughputs {
  const times = uoraObjection(network) ? TIMES : uoraTimes(network);
  const runs = Array.from({ length: RUNS }, (_, run) =>
    cellsOf(network, playNetwork(network, { ...times, seed: LAYOUT_SEED, run }).measurements),
  );
  const meanOf = (cell: string): number => sum(runs.map((run) => run.get(cell)?.bits ?? NaN)) / RUNS;
  return Object.fromEntries([...runs[0].keys()].map((cell) => [cell, Number(meanOf(cell).toPrecision(4))]));
}

export interface CellError {
  cell: string;
  model: number;
  truth: number;
  /** Relative to the simulated value. */
  error: number;
  /** The difference as a share of the mean cell's throughput, which says more of a starved cell. */
  errorOfMean: number;
  note?: string;
}

export function errorsOf(network: Network, truths: Throughputs): CellError[] {
  const { measurements } = uoraObjection(network)
    ? solveCsmaGraph(network, Math.min(RUNS, layoutCount(network)))
    : solveUora(network);
  const mean = sum(Object.values(truths)) / Object.keys(truths).length;
  return [...cellsOf(network, measurements)].map(([cell, { bits: model, note }]) => {
    const truth = truths[cell];
    const error = model === truth ? 0 : model / truth - 1;
    return { cell, model, truth, error, errorOfMean: (model - truth) / mean, note };
  });
}

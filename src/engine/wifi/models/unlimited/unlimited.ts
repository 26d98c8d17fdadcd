// Infinite buffers for any model of finite ones: an unstable queue is a saturated one, and a stable queue is the limit
// of growing buffers.
import { TOTAL } from '../../../measurement.js';
import { ModelError } from '../../../model-error.js';
import { sum } from '../../../numerics/matrices.js';
import { meanFrameRate } from '../../../traffic/source.js';
import type { NetworkMeasurement } from '../../metrics.js';
import type { Flow, Network, TransmitQueue } from '../../network.js';
import { meanPayloadBits } from '../shared/cell.js';
import { asUnstable, valueOf, type Rows } from './unstable-rows.js';

/** A model of finite buffers, which must also solve saturated flows. */
export interface FiniteModel<Solved extends Rows> {
  solve(network: Network): Solved;
  objection(network: Network): string | undefined;
  /** The largest buffer × overflow that counts as none. It is about the share of the mean queue that is cut off. */
  tolerance: number;
}

const FIRST_BUFFER = 64;
/** The first of these by which the buffers can grow within the model's limits. */
const GROWTHS = [4, 2, 1.4];
/** At the model's limit on size, this tolerance will do. */
const LAST_TOLERANCE = 0.02;

/** The buffer with which a queue's chain is first solved, for a model's limits on size. */
export function firstBuffer({ buffer }: TransmitQueue): number {
  return buffer < Infinity ? buffer : FIRST_BUFFER;
}

/**
 * All unlimited queues start saturated. One that is then served faster than it is fed drains whatever the others do, so
 * it gets its own traffic back, which may free more: Szpankowski's dominant systems. Those that are left are unstable.
 */
export function solveUnlimited<Solved extends Rows>(network: Network, model: FiniteModel<Solved>): Solved {
  let unstable = network.groups
    .flatMap(({ count, queues }) => (count > 0 ? queues : []))
    .filter((queue) => queue.buffer === Infinity && offeredTo(queue) < Infinity);
  if (unstable.length === 0) return model.solve(network);
  const buffers = new Map<TransmitQueue, number>();
  for (;;) {
    const solved = solveTruncated(network, model, unstable, buffers);
    const draining = unstable.filter(
      (queue) => offeredTo(queue) <= (1 - 1e-9) * servedFrom(queue, solved.measurements),
    );
    if (draining.length === 0) return asUnstable(network, unstable, withoutOverflow(solved, network, buffers));
    for (const queue of draining) buffers.set(queue, FIRST_BUFFER);
    unstable = unstable.filter((queue) => !draining.includes(queue));
  }
}

/** Grows the `buffers` until they lose nothing. */
function solveTruncated<Solved extends Rows>(
  network: Network,
  model: FiniteModel<Solved>,
  saturated: readonly TransmitQueue[],
  buffers: Map<TransmitQueue, number>,
): Solved {
  const withBuffers = (sizes: Map<TransmitQueue, number>): Network => ({
    ...network,
    groups: network.groups.map((group) => ({
      ...group,
      queues: group.queues.map((queue) =>
        saturated.includes(queue)
          ? { ...queue, flows: queue.flows.map(saturatedLike) }
          : { ...queue, buffer: sizes.get(queue) ?? queue.buffer },
      ),
    })),
  });
  for (;;) {
    const solved = model.solve(withBuffers(buffers));
    const overflowing = (tolerance: number): [TransmitQueue, number][] =>
      [...buffers].filter(([{ flows }, size]) =>
        flows.some(({ name }) => size * valueOf(solved.measurements, name, 'overflow') > tolerance),
      );
    const short = overflowing(model.tolerance);
    if (short.length === 0) return solved;
    const grown = GROWTHS.map(
      (growth) => new Map([...buffers, ...short.map(([queue, size]) => [queue, Math.ceil(growth * size)] as const)]),
    ).find((sizes) => model.objection(withBuffers(sizes)) === undefined);
    if (grown) {
      grown.forEach((size, queue) => buffers.set(queue, size));
      continue;
    }
    const tooShort = overflowing(LAST_TOLERANCE).at(0);
    if (!tooShort) return solved;
    throw new ModelError(
      `The infinite queue of \`${tooShort[0].flows[0].name}\` is stable, but too long for this model: it often passes ` +
        `${tooShort[1]} frames. Give a finite buffer, or simulate.`,
    );
  }
}

/** Saturated flows share a queue by their counts, and an overloaded queue serves its flows as they offer. */
function saturatedLike(flow: Flow): Flow {
  return { ...flow, source: { kind: 'saturated' }, count: Math.max(flow.count * meanFrameRate(flow.source), 1e-100) };
}

function offeredTo({ flows }: TransmitQueue): number {
  return sum(flows.map(({ count, source }) => count * meanFrameRate(source)));
}

/** The frames a second that leave a queue, delivered or dropped. */
function servedFrom({ flows }: TransmitQueue, rows: readonly NetworkMeasurement[]): number {
  const served = (flow: Flow): number =>
    valueOf(rows, flow.name, 'throughput') / meanPayloadBits(flow) / (1 - valueOf(rows, flow.name, 'retryDrop')) || 0;
  return sum(flows.map(served));
}

/** What the stand-ins still lose is an artefact. */
function withoutOverflow<Solved extends Rows>(
  solved: Solved,
  network: Network,
  buffers: Map<TransmitQueue, number>,
): Solved {
  const subjects = [...buffers.keys()].flatMap(({ flows }) => flows.map(({ name }) => name));
  if (network.groups.every(({ queues }) => queues.every(({ buffer }) => buffer === Infinity))) subjects.push(TOTAL);
  const measurements = solved.measurements.map((row) => {
    if (!subjects.includes(row.subject) || row.value === null) return row;
    if (row.metric === 'overflow') return { ...row, value: 0 };
    return row.metric === 'loss' ? { ...row, value: valueOf(solved.measurements, row.subject, 'retryDrop') } : row;
  });
  return { ...solved, measurements };
}

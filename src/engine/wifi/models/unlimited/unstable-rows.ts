import { TOTAL } from '../../../measurement.js';
import { sum } from '../../../numerics/matrices.js';
import { meanFrameRate } from '../../../traffic/source.js';
import type { NetworkMeasurement, NetworkMetric } from '../../metrics.js';
import type { Network, TransmitQueue } from '../../network.js';
import { meanPayloadBits } from '../shared/cell.js';
import { SATURATED } from '../shared/flow-results.js';

export interface Rows {
  measurements: NetworkMeasurement[];
  warnings: string[];
}

const UNSTABLE = 'The queue is unstable: frames arrive faster than they are served, so it grows without end.';

/** 0 where there is no value. */
export function valueOf(rows: readonly NetworkMeasurement[], subject: string, metric: NetworkMetric): number {
  return rows.find((row) => row.subject === subject && row.metric === metric)?.value ?? 0;
}

/** Rewrites the rows of queues that were solved as saturated ones, and those of `total`. */
export function asUnstable<Solved extends Rows>(
  network: Network,
  queues: readonly TransmitQueue[],
  solved: Solved,
): Solved {
  if (queues.length === 0) return solved;
  const names = queues.flatMap(({ flows }) => flows.map(({ name }) => name));
  const flows = network.groups.flatMap(({ count: stations, queues }) =>
    (stations > 0 ? queues : []).flatMap(({ flows }) =>
      flows.map((flow) => {
        const frames = flow.count * meanFrameRate(flow.source);
        return { name: flow.name, stations, frames, bits: frames * meanPayloadBits(flow) };
      }),
    ),
  );
  const inCell = (value: (flow: (typeof flows)[number]) => number): number =>
    sum(flows.map((flow) => flow.stations * value(flow)));
  const allFrames = inCell(({ frames }) => frames);
  const subjects = allFrames < Infinity ? [...names, TOTAL] : names;

  const rewritten = (row: NetworkMeasurement): NetworkMeasurement => {
    const { subject, metric } = row;
    if (!subjects.includes(subject)) return row;
    const flow = flows.find(({ name }) => name === subject);
    if (metric === 'offered') return { subject, metric, value: flow?.bits ?? inCell(({ bits }) => bits) };
    if (flow && metric === 'overflow') return { subject, metric, value: 0 };
    if (!flow && (metric === 'overflow' || metric === 'loss')) {
      const lost = inCell(({ name, frames }) => frames * valueOf(solved.measurements, name, metric));
      return { subject, metric, value: lost / allFrames };
    }
    // What a saturated flow lacks, or has only for its access delay, an unstable one has not at all.
    const ofDelay = metric !== 'accessDelay' && /^(delay|deadline)/.test(metric);
    return row.note === SATURATED.note || ofDelay ? { ...row, value: null, note: UNSTABLE } : row;
  };
  const warning =
    `The infinite queue of ${names.map((name) => `\`${name}\``).join(', ')} is unstable: once it is long, it is fed ` +
    'faster than it is served. A cell that starts empty may take long to get there. The rows are those of saturation.';
  return { ...solved, measurements: solved.measurements.map(rewritten), warnings: [warning, ...solved.warnings] };
}

import type { Measurement } from '../measurement.js';
import type { MetricDefinition } from '../metric.js';
import { wholeNumbers } from '../numerics/grids.js';
import type { Multiplexer } from './multiplexer.js';

/** The curves of an unlimited buffer end here. */
const PLOTTED_CELLS = 200;

function lengthCurve(meaning: string, lastBelowBuffer: number): MetricDefinition<Multiplexer> {
  const grid = ({ buffer }: Multiplexer): number[] =>
    wholeNumbers(0, buffer < Infinity ? buffer - lastBelowBuffer : PLOTTED_CELLS);
  return { unit: '', meaning, logarithmic: true, curve: { name: 'cells', unit: '', grid } };
}

export const MULTIPLEXER_METRICS = {
  queueLength: { unit: '', meaning: 'The mean number of cells in the buffer, the one in service included' },
  delay: { unit: 's', meaning: 'The mean time from arrival to the end of service, of accepted cells' },
  wait: { unit: 's', meaning: 'The delay less the time of one cell on the link' },
  loss: { unit: '', logarithmic: true, meaning: 'The share of offered cells that find no room' },
  utilization: { unit: '', meaning: 'The share of time that the link is busy' },
  offeredLoad: { unit: '', meaning: "The offered cells, as a share of the link's capacity" },
  capacity: { unit: 'bit/s', meaning: "The link's rate, cell headers included" },
  tailDecay: { unit: '', meaning: 'The limit of lengthTail(n + 1) / lengthTail(n), for an unlimited buffer' },
  lengthDistribution: lengthCurve('The share of time with this many cells in the buffer', 0),
  lengthTail: lengthCurve('The share of time with more than this many cells in the buffer', 1),
  lengthAsymptote: lengthCurve('The geometric asymptote of lengthTail, for an unlimited buffer', 1),
} satisfies Record<string, MetricDefinition<Multiplexer>>;

export type MultiplexerMetric = keyof typeof MULTIPLEXER_METRICS;
export type MultiplexerMeasurement = Measurement<MultiplexerMetric>;

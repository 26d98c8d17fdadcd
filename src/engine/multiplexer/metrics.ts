import type { Measurement } from '../measurement.js';
import type { MetricDefinition } from '../metric.js';
import { wholeNumbers } from '../numerics/grids.js';
import type { Multiplexer } from './multiplexer.js';

/** The curves of an unlimited buffer end here. */
const PLOTTED_CELLS = 200;

function lengthCurve(label: string, meaning: string, lastBelowBuffer: number): MetricDefinition<Multiplexer> {
  const grid = ({ buffer }: Multiplexer): number[] =>
    wholeNumbers(0, buffer < Infinity ? buffer - lastBelowBuffer : PLOTTED_CELLS);
  return {
    unit: '',
    label,
    meaning,
    logarithmic: true,
    curve: { name: 'cells', label: 'Queue length (cells)', unit: '', grid },
  };
}

export const MULTIPLEXER_METRICS = {
  queueLength: {
    unit: '',
    label: 'Mean queue length (cells)',
    meaning: 'The mean number of cells in the buffer, the one in service included',
  },
  delay: {
    unit: 's',
    label: 'Mean delay',
    meaning: 'The mean time from arrival to the end of service, of accepted cells',
  },
  wait: { unit: 's', label: 'Mean wait', meaning: 'The delay less the time of one cell on the link' },
  loss: {
    unit: '',
    label: 'Cell loss probability',
    logarithmic: true,
    meaning: 'The share of offered cells that find no room',
  },
  utilization: { unit: '', meaning: 'The share of time that the link is busy' },
  offeredLoad: { unit: '', meaning: "The offered cells, as a share of the link's capacity" },
  capacity: { unit: 'bit/s', meaning: "The link's rate, cell headers included" },
  tailDecay: { unit: '', meaning: 'The limit of lengthTail(n + 1) / lengthTail(n), for an unlimited buffer' },
  lengthDistribution: lengthCurve('Probability', 'The share of time with this many cells in the buffer', 0),
  lengthTail: lengthCurve(
    'Probability of a longer queue',
    'The share of time with more than this many cells in the buffer',
    1,
  ),
  lengthAsymptote: lengthCurve(
    'Asymptote of the tail',
    'The geometric asymptote of lengthTail, for an unlimited buffer',
    1,
  ),
} satisfies Record<string, MetricDefinition<Multiplexer>>;

export type MultiplexerMetric = keyof typeof MULTIPLEXER_METRICS;
export type MultiplexerMeasurement = Measurement<MultiplexerMetric>;

// Two phases hide the variation within an underload and an overload. Whether that matters shows in a finer model.
import { isStable, offeredRate, type Multiplexer } from './multiplexer.js';
import { solveMultiState, type MultiplexerSolution } from './solve.js';

const RATES = 8;
/** The finer model takes about half a second at this buffer × longest batch. */
const MOST_WORK = 4e5;
/** An unlimited buffer is checked through a finite one, this many times its mean queue and at least the second number. */
const BUFFER_OVER_MEAN = 20;
const LEAST_BUFFER = 200;
/** Below this a loss says only that it is negligible. */
const NEGLIGIBLE = 1e-20;

/** A value may lie between these multiples of the finer model's. The rows that rest on it stand or fall with it. */
const CHECKS = [
  { metric: 'loss', name: 'loss and tail', low: 1 / 1.5, high: 2, rows: /^(loss|length|tailDecay)/ },
  { metric: 'queueLength', name: 'mean queue', low: 1 / 1.25, high: 1.25, rows: /^(queueLength|delay|wait)$/ },
];
const ADVICE = 'Use `multiState`, `exact` or `simulation`.';

/** Solves by `twoState`, and puts a note on each row that a finer model contradicts. */
export function crossChecked(
  multiplexer: Multiplexer,
  twoState: (link: Multiplexer) => MultiplexerSolution,
): MultiplexerSolution {
  const solution = twoState(multiplexer);
  const { voice, video, data } = multiplexer;
  if (voice.count + video.count === 0 || offeredRate(multiplexer) === 0 || !isStable(multiplexer)) return solution;
  const unlimited = multiplexer.buffer === Infinity;
  const buffer = unlimited
    ? Math.ceil(Math.max(LEAST_BUFFER, BUFFER_OVER_MEAN * valueOf(solution, 'queueLength')))
    : multiplexer.buffer;
  if (buffer * Math.min(buffer, Math.max(data.sizes.length, RATES)) > MOST_WORK) {
    const warning = `\`twoState\` can be far off at long queues, and this one is too long to check. ${ADVICE}`;
    return { ...solution, warnings: [warning] };
  }
  const link = { ...multiplexer, buffer };
  const [coarse, fine] = [unlimited ? twoState(link) : solution, solveMultiState(link, {}, RATES)];
  const faults = CHECKS.flatMap(({ metric, name, low, high, rows }) => {
    const ratio = Math.max(valueOf(coarse, metric), NEGLIGIBLE) / Math.max(valueOf(fine, metric), NEGLIGIBLE);
    if (ratio >= low && ratio <= high) return [];
    const side = ratio < 1 ? 'too low, the unsafe side' : 'too high';
    const factor = Number(Math.max(ratio, 1 / ratio).toPrecision(2));
    const note = `A model of ${RATES} phases finds the ${name} about ${factor} times ${side}.`;
    return [{ rows, note, warning: `Two phases put the ${name} ${side}. ${ADVICE}` }];
  });
  const measurements = solution.measurements.map((row) => {
    const fault = faults.find(({ rows }) => rows.test(row.metric));
    return fault && row.value ? { ...row, note: fault.note } : row;
  });
  return { ...solution, measurements, warnings: faults.map(({ warning }) => warning) };
}

function valueOf({ measurements }: MultiplexerSolution, metric: string): number {
  return measurements.find((each) => each.metric === metric)?.value ?? 0;
}

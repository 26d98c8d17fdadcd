import { sum } from '../../numerics/matrices.js';
import { TRIAL_STATIONS, type Queueing } from './trial-cell.js';

export const JUDGED_LOADS = [0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9];
const TOLERANCE = { delay: 0.25, loss: 0.5 };
/** Smaller losses are not judged. */
const LEAST_LOSS = 0.002;
/** In standard errors. */
const BEYOND_CHANCE = 2.5;

/** How far one metric of a model can be trusted. */
export interface Range {
  /** The highest load up to which it is within the tolerance in every trial cell; 0 if there is none. */
  upToLoad: number;
  /** The model's value over the trace's where they differ most: beyond that load, or anywhere if it holds throughout. */
  worstRatio: number;
  atLoad: number;
  errs: 'low' | 'high';
}

export interface Verdict {
  delay: Range;
  /** Absent where neither the trace nor the model loses much. */
  loss?: Range;
  stations: number[];
  buffers: number[];
}

/** The model's error in units of the tolerances, with the largest counting most. Light loads count less. */
export function predictionError(model: Queueing[], trace: Queueing[]): number {
  const errors = model.flatMap((cell) => {
    const { delay, loss, load } = counterpart(cell, trace);
    const floor = LEAST_LOSS / 2;
    return [
      Math.log(cell.delay / delay) / Math.log1p(TOLERANCE.delay),
      Math.log((cell.loss + floor) / (loss + floor)) / Math.log1p(TOLERANCE.loss),
    ].map((error) => (load < 0.5 ? error / 2 : error));
  });
  return (sum(errors.map((error) => Math.abs(error) ** 3)) / errors.length) ** (1 / 3);
}

function counterpart({ stations, load, buffer }: Queueing, cells: Queueing[]): Queueing {
  const found = cells.find((cell) => cell.stations === stations && cell.load === load && cell.buffer === buffer);
  if (!found) throw new Error('The trace was not tried in this cell.');
  return found;
}

export function verdictOf(model: Queueing[], trace: Queueing[]): Verdict {
  const pairs = model.map((cell) => [cell, counterpart(cell, trace)]);
  // A miss that chance explains decides nothing.
  const decisive = (metric: 'delay' | 'loss'): Queueing[][] =>
    pairs.filter(([a, b]) => {
      const difference = Math.abs(a[metric] - b[metric]);
      return (
        difference <= TOLERANCE[metric] * b[metric] ||
        difference > BEYOND_CHANCE * Math.hypot(a.chance[metric], b.chance[metric])
      );
    });
  const sure = decisive('delay');
  const delays = (sure.length > 0 ? sure : pairs).map(([cell, { delay }]) => ({
    load: cell.load,
    ratio: cell.delay / delay,
  }));
  const losses = decisive('loss')
    .filter(([cell, { loss }]) => loss > LEAST_LOSS || cell.loss > LEAST_LOSS * (1 + TOLERANCE.loss))
    .map(([cell, { loss }]) => ({ load: cell.load, ratio: cell.loss / Math.max(loss, LEAST_LOSS) }));
  return {
    delay: rangeOf(delays, TOLERANCE.delay),
    ...(losses.length > 0 && { loss: rangeOf(losses, TOLERANCE.loss) }),
    stations: TRIAL_STATIONS,
    buffers: [...new Set(model.map(({ buffer }) => buffer))],
  };
}

function rangeOf(ratios: { load: number; ratio: number }[], tolerance: number): Range {
  const misses = ratios.filter(({ ratio }) => Math.abs(ratio - 1) > tolerance);
  const firstMiss = Math.min(...misses.map(({ load }) => load));
  const distance = ({ ratio }: { ratio: number }): number => Math.abs(Math.log(ratio || Number.MIN_VALUE));
  const [worst] = (misses.length > 0 ? misses : ratios).toSorted((a, b) => distance(b) - distance(a));
  return {
    upToLoad: JUDGED_LOADS.findLast((load) => load < firstMiss) ?? 0,
    worstRatio: Number(worst.ratio.toPrecision(3)),
    atLoad: worst.load,
    errs: worst.ratio < 1 ? 'low' : 'high',
  };
}

function holds(range?: Range): boolean {
  return !range || range.upToLoad === JUDGED_LOADS.at(-1);
}

export function holdsThroughout({ delay, loss }: Verdict): boolean {
  return holds(delay) && holds(loss);
}

export function verdictText(verdict: Verdict): string {
  const { stations, buffers } = verdict;
  const cells = `${stations.join(' and ')} stations, and buffers of ${buffers[0]} to ${buffers.at(-1)} frames`;
  return `${rangesText(verdict, "The model's")} It was tried with ${cells}.`;
}

/** `whose` starts the first sentence. */
export function rangesText({ delay, loss }: Verdict, whose: string): string {
  const percent = (share: number): string => `${Math.round(100 * share)}%`;
  const reach = (range: Range, tolerance: number, of: string): string => {
    const { upToLoad, worstRatio, atLoad, errs } = range;
    const within = `within ${percent(tolerance)}${of}`;
    const error =
      worstRatio >= 2 ? `a factor of ${Number(worstRatio.toPrecision(2))}` : percent(Math.abs(worstRatio - 1));
    if (holds(range)) return `is ${within} up to ${percent(upToLoad)} load (at worst ${error} too ${errs})`;
    const miss = `too ${errs}, by up to ${error} at ${percent(atLoad)} load`;
    return upToLoad > 0
      ? `is ${within} up to ${percent(upToLoad)} load; above that it is ${miss}`
      : `is not ${within} even at ${percent(JUDGED_LOADS[0])} load: it is ${miss}`;
  };
  return [
    `${whose} mean delay ${reach(delay, TOLERANCE.delay, " of the trace's")}.`,
    ...(loss ? [`Its loss ${reach(loss, TOLERANCE.loss, '')}.`] : []),
  ].join(' ');
}

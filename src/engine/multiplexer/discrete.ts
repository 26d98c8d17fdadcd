import { binomialProbabilities } from '../numerics/binomial.js';
import { sum } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { solveFiniteLevels } from '../queues/level-chain.js';
import { backlogFromWeights, scalarSeries, type Backlog } from './backlog.js';
import type { Modulated, Senders } from './modulated.js';
import type { SlottedLoad } from './multiplexer.js';
import { unlimitedBacklog } from './unlimited.js';
import { NARROW_PHASES, solveWideLevels } from './wide-levels.js';

/** Bursts of voice and video that are rarer than this are left out. */
const NEGLIGIBLE = 1e-60;

/** D-BMAP/D/1(/K), watched just before each departure: Wang's (5.3) and (5.4). */
export function solveDiscrete(model: Modulated, load: SlottedLoad): Backlog {
  const { buffer, data } = load;
  const batches = scalarSeries(data.rate > 0 ? [1 - data.rate, ...data.sizes.map((size) => size * data.rate)] : [1]);
  const streams = model.senders.map((groups) =>
    groups.reduce((cells, group) => cells.times(cellsFrom(group)), scalarSeries([1])),
  );
  const arrivals = streams.map((cells) => cells.times(batches));
  const D = slotMatrices(model, arrivals, buffer);
  if (buffer === Infinity) return unlimitedBacklog(D, slotMatrices(model, streams, buffer), load);
  const solve = D.rows > NARROW_PHASES ? solveWideLevels : solveFiniteLevels;
  const weights = solve({ boundary: D, repeating: D }, buffer);
  return backlogFromWeights(weights, arrivals, (level) => buffer - Math.max(level - 1, 0));
}

function cellsFrom({ count, rate }: Senders): MatrixSeries {
  const probabilities = binomialProbabilities(count, rate);
  return scalarSeries(probabilities.subarray(0, probabilities.findLastIndex((p) => p > NEGLIGIBLE) + 1));
}

/** (5.1): the phase decides the cells of a slot, and then moves on. Term `last` takes in all later ones. */
function slotMatrices({ switching }: Modulated, arrivals: MatrixSeries[], last: number): MatrixSeries {
  const phases = switching.length;
  const D = new MatrixSeries(Math.min(Math.max(...arrivals.map(({ length }) => length)), last + 1), phases, phases);
  switching.forEach((row, from) => {
    const moves = row.with(from, Math.max(1 - sum(row), 0));
    arrivals[from].resized(D.length).data.forEach((probability, cells) => {
      moves.forEach((move, to) => (D.data[(cells * phases + from) * phases + to] = probability * move));
    });
  });
  return D;
}

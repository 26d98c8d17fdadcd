import { diagonalRows, sum, type Rows } from '../numerics/matrices.js';
import { MatrixSeries } from '../numerics/matrix-series.js';
import { poissonWindow } from '../numerics/poisson.js';
import { passage, type Truncation } from '../numerics/uniformization.js';
import { tailDecay } from '../queues/decay.js';
import { solveFiniteBuffer } from '../queues/finite-buffer.js';
import { deterministicService } from '../queues/queue.js';
import { balanced, bmapFromMmpp, type Bmap } from '../traffic/bmap.js';
import { backlogFromWeights, scalarSeries, type Backlog } from './backlog.js';
import type { Modulated } from './modulated.js';
import type { SlottedLoad } from './multiplexer.js';
import { unlimitedBacklog } from './unlimited.js';
import { NARROW_PHASES, solveWideLevels } from './wide-levels.js';

const NEGLIGIBLE = 1e-16;

/** Single cells at a rate for each phase, and `batches[n]`, the rate of batches of n cells in every phase. */
interface Bmmpp {
  switching: Rows;
  rates: number[];
  batches: number[];
}

/** BMMPP/D/1(/K), with the service time as the unit. */
export function solveContinuous({ switching, senders }: Modulated, load: SlottedLoad): Backlog {
  const { buffer, data } = load;
  const rates = senders.map((groups) => sum(groups.map(({ count, rate }) => count * rate)));
  const batches = data.rate > 0 ? [0, ...data.sizes.map((size) => size * data.rate)] : [0, 0];
  const source = { switching, rates, batches };
  const service = deterministicService(1);
  if (buffer === Infinity) {
    const streams = streamsInSlot(source, { last: buffer, tilt: tailDecay(bmapOf(source), service).perFrame });
    return unlimitedBacklog(withData(streams, source, buffer), streams, load);
  }
  return rates.length > NARROW_PHASES ? solveWide(source, buffer) : solveFiniteBuffer(bmapOf(source), service, buffer);
}

/** (3.10) and (3.11). */
function bmapOf({ switching, rates, batches }: Bmmpp): Bmap {
  const arrivals = batches.map((batch, cells) => diagonalRows(rates.map((rate) => batch + (cells === 1 ? rate : 0))));
  return balanced(arrivals.with(0, switching));
}

function inSlot(D: Bmap, truncation: Truncation): MatrixSeries {
  return passage(MatrixSeries.from(D), 1, 0, truncation).end;
}

/** Term k brings k cells of voice and video in one slot. */
function streamsInSlot({ switching, rates }: Bmmpp, truncation: Truncation): MatrixSeries {
  const streams = inSlot(bmapFromMmpp(switching, rates), truncation);
  // Many switches in one slot are far too rare to change a digit, and zeros cost nothing to multiply. A single switch
  // stays however rare it is, as it may be the only way into a phase.
  const phases = rates.length;
  streams.rowSums().data.forEach((total, row) => {
    const entries = streams.data.subarray(row * phases, (row + 1) * phases);
    switching[row % phases].forEach((rate, to) => {
      if (rate === 0 && entries[to] < NEGLIGIBLE * total) entries[to] = 0;
    });
  });
  return streams;
}

/** Data does not depend on the phase, so its cells join by a scalar convolution. Term `last` takes in all later ones. */
function withData(streams: MatrixSeries, { batches }: Bmmpp, last: number): MatrixSeries {
  const data = inSlot(bmapOf({ switching: [[0]], rates: [0], batches }), { last, tilt: 0 });
  const all = new MatrixSeries(Math.min(streams.length + data.length, last + 1), streams.rows, streams.rows);
  data.data.forEach((probability, cells) => all.add(streams, probability, cells));
  return all;
}

/** From the chain at the starts of services. */
function solveWide(source: Bmmpp, buffer: number): Backlog {
  const { rates, batches } = source;
  const fitting = [...scalarSeries(batches).resized(Math.min(batches.length, buffer + 1)).data];
  const boundary = MatrixSeries.concat(bmapOf({ ...source, batches: fitting }).map((Dk) => MatrixSeries.from([Dk])));
  const repeating = withData(streamsInSlot(source, { last: buffer, tilt: 0 }), source, buffer);
  const weights = solveWideLevels({ boundary, repeating }, buffer, buffer - 1);
  const times = MatrixSeries.concat([
    weights.term(0),
    timeInService(weights.slice(1), { ...source, batches: fitting }),
  ]);
  const arrivals = rates.map((rate) => scalarSeries(batches.with(1, batches[1] + rate)));
  return backlogFromWeights(times, arrivals, (level) => buffer - level);
}

/** The time at each level and phase during services that start at these weights, by uniformization. */
function timeInService(starts: MatrixSeries, source: Bmmpp): MatrixSeries {
  const exits = source.switching.map((row, phase) => sum(row) + source.rates[phase] + sum(source.batches));
  const pace = Math.max(...exits);
  const moves = MatrixSeries.from([
    source.switching.map((row, phase) => row.with(phase, pace - exits[phase])),
    diagonalRows(source.rates),
  ]);
  const { first, weights } = poissonWindow(pace);
  const times = starts.scaled(0);
  for (let jumps = 0, now = starts; jumps < first + weights.length; jumps++) {
    times.add(now, sum(weights.subarray(Math.max(jumps + 1 - first, 0))) / pace);
    const next = now.times(moves, starts.length - 1);
    source.batches.forEach((rate, cells) => next.add(now, rate, cells));
    now = next.scaled(1 / pace);
  }
  return times;
}

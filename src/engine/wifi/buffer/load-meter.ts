// How much the offered load swings from one window of a run to the next. Congestion comes with the swings, and their
// true size is known, so they make a control variate.
import type { RunSettings } from '../../measurement.js';
import { sum } from '../../numerics/matrices.js';
import { BmapStatistics } from '../../traffic/bmap-statistics.js';
import { batchRate, frameRate, type Bmap } from '../../traffic/bmap.js';
import { meanBitsOf } from '../flow-sizes.js';
import type { Flow, Network } from '../network.js';

/** A cell near capacity forgets its backlog in about this many batches. A quarter or twice as many do nearly as well. */
const BATCHES_A_WINDOW = 500;
const FEWEST_WINDOWS = 20;
const MOST_WINDOWS = 4096;
/** The variance of a larger source would take too long. */
const MOST_PHASES = 50;

/** The matrices of a flow that is metered: one with Markovian arrivals. */
export function meteredMatrices({ source }: Flow): Bmap | undefined {
  return source.kind === 'bmap' && source.D[0].length <= MOST_PHASES && frameRate(source.D) > 0 ? source.D : undefined;
}

function meteredFlows({ groups }: Network): { D: Bmap; copies: number; bits: number }[] {
  return groups.flatMap(({ count, queues }) =>
    queues
      .flatMap(({ flows }) => flows)
      .flatMap((flow) => {
        const D = meteredMatrices(flow);
        return D ? [{ D, copies: count * flow.count, bits: meanBitsOf(flow.payloads) }] : [];
      }),
  );
}

/** Into how many windows to cut a run, and the true variance of the bits in one. Nothing if the run is too short. */
export function expectedSwing(network: Network, duration: number): { windows: number; variance: number } | undefined {
  const flows = meteredFlows(network);
  const batches = duration * sum(flows.map(({ D, copies }) => copies * batchRate(D)));
  const windows = Math.min(MOST_WINDOWS, Math.floor(batches / BATCHES_A_WINDOW));
  if (!(windows >= FEWEST_WINDOWS)) return undefined;
  const window = duration / windows;
  const variances = flows.map(
    ({ D, copies, bits }) => copies * bits ** 2 * new BmapStatistics(D).idc(window) * frameRate(D) * window,
  );
  return { windows, variance: sum(variances) };
}

/** The mean square by which the bits in a window of a run missed their true mean. */
export function measuredSwing(
  network: Network,
  meters: LoadMeter[],
  { duration, loadWindows = 0 }: RunSettings,
): number {
  const rate = sum(meteredFlows(network).map(({ D, copies, bits }) => copies * bits * frameRate(D)));
  let squares = 0;
  for (let window = 0; window < loadWindows; window++) {
    let excess = (-rate * duration) / loadWindows;
    for (const { bits } of meters) excess += bits[window];
    squares += excess ** 2;
  }
  return squares / loadWindows;
}

/** The bits that arrive in each window, with every frame at its flow's mean size. */
export class LoadMeter {
  readonly bits: Float64Array;
  private readonly start: number;
  private readonly windowRate: number;

  constructor({ warmup, duration, loadWindows = 0 }: RunSettings) {
    this.bits = new Float64Array(loadWindows);
    this.start = warmup;
    this.windowRate = loadWindows / duration;
  }

  add({ time, frames }: { time: number; frames: number }, frameBits: number): void {
    const window = (time - this.start) * this.windowRate;
    if (window >= 0 && window < this.bits.length) this.bits[window | 0] += frames * frameBits;
  }
}

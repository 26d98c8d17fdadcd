import { sum } from '../../../numerics/matrices.js';
import type { BufferSolution } from '../../../queues/bmap-m1k.js';
import type { Bmap } from '../../../traffic/bmap.js';
import { superposedPhases, superposition, type Copies } from '../../../traffic/superposition.js';
import type { TransmitQueue } from '../../network.js';

/** All that arrives at one queue. */
export interface MergedArrivals {
  D: Bmap;
  /** `[flow][k][phase]`: the rate at which a flow brings batches of k frames. */
  batchRates: number[][][];
}

export interface FlowInBuffer {
  acceptedRate: number;
  overflow: number;
  /** The mean number of frames that its frames find ahead of them, over that of all frames. */
  relativeWait: number;
}

/** Nothing unless the queue's flows are Markovian. */
export function feedOf(queue: TransmitQueue): MergedArrivals | undefined {
  const flows = copiesOf(queue);
  if (flows.length === 0) return undefined;
  if (flows.length === 1 && flows[0].count === 1) return { D: flows[0].D, batchRates: [ratesOf(flows[0].D)] };
  // The superposition lumps equal sources, and counts phases with those of the first source as the leading digit.
  const keys = flows.map(({ D }) => JSON.stringify(D));
  const kinds = [...new Set(keys)];
  const lumps = kinds.map((kind) => flows.filter((_, i) => keys[i] === kind));
  const D = superposition(flows);
  const batchRates = flows.map(({ count }, i) => {
    const place = kinds.indexOf(keys[i]);
    const share = count > 0 ? count / sum(lumps[place].map((copies) => copies.count)) : 0;
    const laterPhases = superposedPhases(lumps.slice(place + 1).flat());
    return ratesOf(superposition(lumps[place])).map((rates) =>
      D[0].map((_, phase) => share * rates[Math.floor(phase / laterPhases) % rates.length]),
    );
  });
  return { D, batchRates };
}

/** The size of a queue's feed, without building it. */
export function feedSizeOf(queue: TransmitQueue): { phases: number; largestBatch: number } {
  const flows = copiesOf(queue);
  const phases = flows.length === 1 && flows[0].count === 1 ? flows[0].D[0].length : superposedPhases(flows);
  return { phases, largestBatch: Math.max(0, ...flows.map(({ D }) => D.length - 1)) };
}

function copiesOf({ flows }: TransmitQueue): Copies[] {
  return flows.flatMap(({ source, count }) => (source.kind === 'bmap' ? [{ D: source.D, count }] : []));
}

function ratesOf(D: Bmap): number[][] {
  return D.map((Dk) => Dk.map(sum));
}

/** Each flow sees the buffer at its own arrivals, so a bursty one finds it fuller than a smooth one does. */
export function flowsInBuffer(
  { batchRates }: MergedArrivals,
  { joint, levels }: Pick<BufferSolution, 'joint' | 'levels'> & Partial<BufferSolution>,
): FlowInBuffer[] {
  const capacity = levels.length - 1;
  const flows = batchRates.map((rates) => {
    const phases = rates[0].length;
    let [acceptedRate, lostRate, ahead] = [0, 0, 0];
    joint.forEach((probability, state) => {
      const level = Math.floor(state / phases);
      for (let k = 1; k < rates.length; k++) {
        const rate = probability * rates[k][state % phases];
        const accepted = Math.min(k, capacity - level);
        acceptedRate += rate * accepted;
        lostRate += rate * (k - accepted);
        ahead += rate * accepted * (level + (accepted - 1) / 2);
      }
    });
    return { acceptedRate, lostRate, ahead };
  });
  const meanAhead = sum(flows.map(({ ahead }) => ahead)) / sum(flows.map(({ acceptedRate }) => acceptedRate));
  return flows.map(({ acceptedRate, lostRate, ahead }) => ({
    acceptedRate,
    overflow: lostRate > 0 ? lostRate / (acceptedRate + lostRate) : 0,
    relativeWait: ahead > 0 ? ahead / acceptedRate / meanAhead : 0,
  }));
}

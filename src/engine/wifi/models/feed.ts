import { ModelError } from '../../model-error.js';
import { sum } from '../../numerics/matrices.js';
import type { BufferSolution } from '../../queues/bmap-m1k.js';
import type { Bmap } from '../../traffic/bmap.js';
import type { TransmitQueue } from '../network.js';

/** All that arrives at one queue. */
export interface Feed {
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

/** Nothing for a saturated queue. */
export function feedOf({ flows }: TransmitQueue): Feed | undefined {
  const [{ source, count }] = flows;
  if (source.kind === 'saturated') return undefined;
  if (source.kind !== 'bmap' || flows.length > 1 || count > 1)
    throw new ModelError('A queue needs one Markovian source.');
  return { D: source.D, batchRates: [source.D.map((Dk) => Dk.map(sum))] };
}

/** Each flow sees the buffer at its own arrivals, so a bursty one finds it fuller than a smooth one does. */
export function flowsInBuffer({ batchRates }: Feed, { joint, levels }: BufferSolution): FlowInBuffer[] {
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

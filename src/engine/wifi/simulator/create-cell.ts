import type { CurveRequests, RunSettings } from '../../measurement.js';
import { sum } from '../../numerics/matrices.js';
import { largestBatch } from '../../traffic/source.js';
import { isWatched } from '../buffer/feed.js';
import type { Flow, Network, StationGroup } from '../network.js';
import { CellSimulation } from './cell-simulation.js';
import { DcfSimulation } from './dcf/dcf-simulation.js';

/** The short path draws a batch whole, even one that no buffer could hold. */
const MOST_FRAMES_AHEAD = 2 ** 20;

export type Cell = CellSimulation | DcfSimulation;

/** The simulation of a plain cell. Where both apply, they give the same numbers to the last bit. */
export function createCell(network: Network, settings: RunSettings, curves: CurveRequests = {}): Cell {
  return needsOnlyDcf(network, curves)
    ? new DcfSimulation(network, settings)
    : new CellSimulation(network, settings, curves);
}

/** Every station sends single frames from one queue under the DCF, and no metric follows single sources. */
export function needsOnlyDcf({ groups }: Network, curves: CurveRequests): boolean {
  const stations = sum(groups.map(({ count }) => count));
  // Frames are counted as they are drawn and taken back later, which is exact only for whole numbers of bits.
  const isPlainFlow = ({ source, payloads, lifetime = Infinity }: Flow): boolean =>
    lifetime === Infinity &&
    !isWatched(curves, source.kind === 'saturated') &&
    payloads.every(({ bits }) => Number.isInteger(bits)) &&
    stations * largestBatch(source) <= MOST_FRAMES_AHEAD;
  const isPlainGroup = ({ aggregation, queues }: StationGroup): boolean =>
    !aggregation &&
    queues.length === 1 &&
    queues.every(
      ({ category, txopLimit, aifs, flows }) =>
        !category && txopLimit === 0 && aifs === groups[0].queues[0].aifs && flows.every(isPlainFlow),
    );
  return stations > 0 && groups.every(isPlainGroup);
}

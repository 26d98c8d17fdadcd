// `simulate { rare = … }`: a plain run gives every metric, and splitting then replaces the rare one.
import { LRUCache } from 'lru-cache';
import { TOTAL, type Measurement, type RunSettings } from '../engine/measurement.js';
import type { Multiplexer } from '../engine/multiplexer/multiplexer.js';
import { sum } from '../engine/numerics/matrices.js';
import type { Queue } from '../engine/queues/queue.js';
import { flowsWithStations, rareInCell } from '../engine/rare/cell.js';
import { rareInMultiplexer } from '../engine/rare/multiplexer.js';
import { rareInQueue } from '../engine/rare/queue.js';
import { chooseThresholds, splitRun } from '../engine/rare/restart.js';
import type { RareEvent, RareProblem } from '../engine/rare/splittable.js';
import type { Thresholds } from '../engine/rare/thresholds.js';
import type { Network } from '../engine/wifi/network.js';
import { isPlainCell } from '../engine/wifi/topology.js';
import { fingerprint } from './fingerprint.js';
import type { Request, Subject } from './subject.js';

interface Splitting<S> {
  /** Why splitting cannot take this subject, as a clause. */
  objection(subject: S, event: RareEvent, options: Request['options']): string | undefined;
  problem(subject: S, event: RareEvent): RareProblem;
  /** The subject of each of the problem's flows. */
  flows?(subject: S): string[];
}

const NO_LOSS = 'an unlimited buffer loses nothing';
const MOST_STATIONS = 200;

const queue: Splitting<Queue> = {
  objection({ arrivals, buffer }, { metric }) {
    if (arrivals.kind !== 'bmap' && arrivals.kind !== 'cbr') return 'it needs Markovian or `cbr` arrivals in a queue';
    return metric === 'loss' && buffer === Infinity ? NO_LOSS : undefined;
  },
  problem: rareInQueue,
};

const multiplexer: Splitting<Multiplexer> = {
  objection({ buffer }, { metric }, { spacing }) {
    if (metric !== 'loss') return 'a multiplexer has no deadlines';
    if (spacing === 'even') return 'it needs `spacing = random`';
    return buffer === Infinity ? NO_LOSS : undefined;
  },
  problem: rareInMultiplexer,
};

const network: Splitting<Network> = {
  objection(cell) {
    if (!isPlainCell(cell)) return 'it takes a single cell, in which everybody hears everybody on one link';
    const stations = sum(cell.groups.map(({ count }) => count));
    if (stations > MOST_STATIONS) return `it takes up to ${MOST_STATIONS} stations, and there are ${stations}`;
    const hasArrivals = flowsWithStations(cell).some(
      ({ flow, group }) => group.count > 0 && flow.source.kind !== 'saturated',
    );
    return hasArrivals ? undefined : 'it needs a flow that is not saturated';
  },
  problem: rareInCell,
  flows: (cell) => flowsWithStations(cell).map(({ flow }) => flow.name),
};

const SPLITTINGS: Record<string, Splitting<unknown> | undefined> = { queue, multiplexer, network };

export function rareObjection(
  { type, data }: Subject,
  event: RareEvent,
  options: Request['options'] = {},
): string | undefined {
  const splitting = SPLITTINGS[type];
  return splitting ? splitting.objection(data, event, options) : 'it takes queues, multiplexers and single cells';
}

/** The pilot runs of a point are the same for all its runs, so a worker makes them once. */
const pilots = new LRUCache<string, Thresholds>({ max: 16 });

/** The subject must pass `rareObjection`. Saturated flows keep their plain values, and so does a `total` with one. */
export function withRareEvent(
  plain: Measurement[],
  { type, data }: Subject,
  event: RareEvent,
  settings: RunSettings,
): Measurement[] {
  const splitting = SPLITTINGS[type];
  if (!splitting) return plain;
  const problem = splitting.problem(data, event);
  const key = fingerprint([data, event, { ...settings, run: 0 }]);
  const thresholds = pilots.get(key) ?? chooseThresholds(problem, settings);
  pilots.set(key, thresholds);
  const events = splitRun(problem, thresholds, settings);
  const { rates } = problem;
  const shares = new Map(
    (splitting.flows?.(data) ?? []).flatMap((name, i) => (rates[i] > 0 ? [[name, events[i] / rates[i]]] : [])),
  );
  const isSaturated = plain.some(
    ({ subject, metric, value }) => subject === TOTAL && metric === 'offered' && value === null,
  );
  if (!isSaturated) shares.set(TOTAL, sum(events) / sum(rates));
  const at = event.metric === 'loss' ? undefined : event.at;
  return plain.map((each) => {
    const value = each.metric === event.metric && each.at === at ? shares.get(each.subject) : undefined;
    return value === undefined ? each : { subject: each.subject, metric: each.metric, at, value, isSplit: true };
  });
}

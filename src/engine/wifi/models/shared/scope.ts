import type { Network } from '../../network.js';
import { cellOf, type Cell } from './cell.js';
import { definitionsExcept, type Feature } from './features.js';

/** The clause that says how a network passes a limit of a model, or nothing. */
export type Limit = (cell: Cell, network: Network) => string | undefined;

/** The networks that a model takes. */
export interface Scope {
  /** Its traffic, in words that follow "it assumes". */
  arrivals: string;
  carries: readonly Feature[];
  limits?: readonly Limit[];
}

/** Why a model cannot take a network, as a clause. */
export function objectionOf({ arrivals, carries, limits = [] }: Scope): (network: Network) => string | undefined {
  const refusals = definitionsExcept(carries).map(({ assumed = arrivals, find }): Limit => (cell, network) => {
    const found = find(cell, network);
    return found && `it assumes ${assumed}, and ${found}`;
  });
  return (network) => {
    const cell = cellOf(network);
    return [...refusals, ...limits].reduce<string | undefined>(
      (found, next) => found ?? next(cell, network),
      undefined,
    );
  };
}

export const MARKOVIAN_TRAFFIC: readonly Feature[] = ['saturated', 'bmap', 'batches', 'phases'];

/** What the shared contention equations carry, whatever the model of the queues. */
export const MIXED_STATIONS: readonly Feature[] = [
  'severalFlows',
  'severalSizes',
  'severalQueues',
  'unequalBackoff',
  'unequalStations',
  'errors',
];

const MAX_QUEUES = 200;

export const queueCountLimit: Limit = ({ contenders }) =>
  contenders.length > MAX_QUEUES
    ? `it takes up to ${MAX_QUEUES} groups and access categories, and there are ${contenders.length}`
    : undefined;

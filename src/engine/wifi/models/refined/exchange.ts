import { sum } from '../../../numerics/matrices.js';
import { ackTimeout } from '../../phy/airtime.js';
import type { Access, Weighted } from '../shared/access.js';
import type { Contender } from '../shared/cell.js';
import { branch, fixed, merged, type Branch, type Duration } from './duration.js';

/** The exchange of one frame, over a queue's frame sizes. */
export interface Exchange {
  /** From its start to the end of the ACK. */
  duration: Duration;
  /** By flow: how much longer than that its own frames take, on average. */
  flowExcess: number[];
  /** How much longer the medium stays reserved. */
  release: number;
  /** Those two and the cell's shortest AIFS. */
  holdingTime: number;
  /** The probability that noise makes the sender back off and try again. */
  failure: number;
  /** How long it holds the medium when it is the longest in a collision, by frame size. */
  collisions: { time: number; probability: number }[];
  /** The part of those times after the frame, which only bystanders wait: what EIFS adds to DIFS. */
  bystanderWait: number;
  ackTimeout: number;
}

/** `aifs` is the cell's shortest, which ends every time of an `Access`. */
export function exchangeOf(contender: Contender, aifs: number): Exchange {
  const accesses = contender.accesses(1);
  const mean = (read: (access: Access) => number): number =>
    sum(accesses.map(({ weight, access }) => weight * read(access)));
  const toAck = (access: Access): number => access.successTime - access.releaseTime - aifs;
  const durationOf = (kinds: Weighted[]): Branch =>
    merged(kinds.map(({ weight, access }) => branch(weight, fixed(toAck(access)))));
  const duration = durationOf(accesses);
  return {
    duration,
    flowExcess: contender.flowShares.map((share, flow) =>
      share > 0 ? durationOf(accesses.filter((kind) => kind.flow === flow)).mean - duration.mean : 0,
    ),
    release: mean(({ releaseTime }) => releaseTime),
    holdingTime: mean(({ successTime }) => successTime),
    failure: mean(({ error }) => error),
    collisions: accesses.map(({ weight, access }) => ({ time: access.collisionTime - aifs, probability: weight })),
    bystanderWait: mean(({ collisionTime, collision }) => collisionTime - collision.transmit) - aifs,
    ackTimeout: ackTimeout(contender.group.phy),
  };
}

import { sum } from '../../../numerics/matrices.js';
import { ackTimeout } from '../../phy/airtime.js';
import type { Access } from '../shared/access.js';
import type { Contender } from '../shared/cell.js';
import { branch, fixed, merged, type Duration } from './duration.js';

/** All that a station sends on winning the medium once, over its frame sizes: a frame, an aggregate or a TXOP. */
export interface ChannelHold {
  /** From its start to the end of the last ACK. */
  duration: Duration;
  /** How much longer the medium stays reserved. */
  release: number;
  /** Its acknowledged transmissions: 1, but in a TXOP. */
  handshakes: number;
  /** The probability that noise makes the sender back off and try again. */
  failure: number;
  /** The frames that leave the queue when it does not fail. */
  delivered: number;
  /** How long it holds the medium when it collides, by frame size. */
  collisions: { time: number; probability: number }[];
  /** How much later than the others its sender resumes after a collision. */
  timeout: number;
}

/** `aifs` is the cell's shortest, which ends every time of an `Access`. */
export function exchangeOf(contender: Contender, frames: number, aifs: number): ChannelHold {
  const accesses = contender.accesses(frames);
  const mean = (read: (access: Access) => number): number =>
    sum(accesses.map(({ weight, access }) => weight * read(access)));
  const toLastAck = (access: Access): number => access.successTime - access.releaseTime - aifs;
  return {
    duration: merged(accesses.map(({ weight, access }) => branch(weight, fixed(toLastAck(access))))),
    release: mean(({ releaseTime }) => releaseTime),
    handshakes: mean(({ exchanges }) => exchanges),
    failure: mean(({ error }) => error),
    delivered: Math.max(
      1,
      mean((access) => access.frames),
    ),
    collisions: accesses.map(({ weight, access }) => ({ time: access.collisionTime - aifs, probability: weight })),
    timeout:
      ackTimeout(contender.group.phy) +
      aifs -
      mean(({ collisionTime, collision }) => collisionTime - collision.transmit),
  };
}

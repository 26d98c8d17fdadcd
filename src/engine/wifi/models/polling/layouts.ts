// How an exchange of equal frames goes on the air: to one receiver, or to several on resource units.
import { bisect } from '../../../numerics/bisection.js';
import type { Network, StationGroup, TransmitQueue } from '../../network.js';
import {
  ampduWith,
  blockAckBits,
  endsWithin,
  framesThatFit,
  MAX_PPDU_TIME,
  NO_AGGREGATION,
  transmissionOf,
} from '../../phy/aggregation.js';
import { DELIMITER_BITS, frameAirtime, symbolsTime } from '../../phy/airtime.js';
import { blockAckFormat, downlinkFormat, partitionsOf, userListTime } from '../../phy/resource-units.js';
import { MU_CTS_RATE, muRtsAirtime, triggerBits } from '../../phy/triggers.js';

/** `rts` and `cts` are 0 where nothing protects the data. */
export interface Airtimes {
  rts: number;
  cts: number;
  data: number;
  ack: number;
  mpdus: number;
}

export interface Layout {
  users: number;
  /** The most frames for one user. */
  fitting: number;
  /** With so many frames for the user that has the most. */
  airtimesOf(frames: number): Airtimes;
}

/** By rising number of users. Without OFDMA there is one. */
export function layoutsOf(network: Network, group: StationGroup, queue: TransmitQueue, bits: number): Layout[] {
  const { phy, ofdmaUsers, aggregation = NO_AGGREGATION } = group;
  const fitting = Math.min(queue.buffer, framesThatFit(group, bits, queue.txopLimit, network.rtsThresholdBits));
  const format = phy.mcsFormat;
  if (!ofdmaUsers || !format) {
    const airtimesOf = (frames: number): Airtimes => {
      const { rts, cts, data, ack, mpdus, psduBits } = transmissionOf(group, bits, frames);
      return psduBits > network.rtsThresholdBits
        ? { rts, cts, data, ack, mpdus }
        : { rts: 0, cts: 0, data, ack, mpdus };
    };
    return [{ users: 1, fitting, airtimesOf }];
  }
  const barBits = triggerBits(phy, 'blockAckRequest', 1);
  return partitionsOf(format)
    .filter(({ units }) => units <= ofdmaUsers)
    .flatMap((partition) => {
      const { units: users } = partition;
      const [downlink, answer] = [downlinkFormat(format, partition), blockAckFormat(format, partition)];
      const preamble = downlink.preambleTime + userListTime(format, users, format.mcs);
      const ack = answer.preambleTime + symbolsTime(answer, DELIMITER_BITS + blockAckBits(aggregation));
      const airtimesOf = (frames: number): Airtimes => {
        const { mpdus, psduBits } = transmissionOf(group, bits, frames);
        const reserves = users * psduBits > network.rtsThresholdBits;
        return {
          rts: reserves ? muRtsAirtime(phy, users, 0) : 0,
          cts: reserves ? frameAirtime(phy, phy.ctsBits, MU_CTS_RATE) : 0,
          data: preamble + symbolsTime(downlink, ampduWith(psduBits, barBits)),
          ack,
          mpdus,
        };
      };
      const fits = (frames: number): boolean => {
        const { rts, cts, data } = airtimesOf(frames);
        const duration = (rts > 0 ? rts + cts + 2 * phy.sifs : 0) + data + phy.sifs + ack;
        return endsWithin(data, MAX_PPDU_TIME) && (queue.txopLimit === 0 || endsWithin(duration, queue.txopLimit));
      };
      // Where a frame is too long for its unit, fewer receivers get larger ones.
      if (users > 1 && !fits(1)) return [];
      return { users, fitting: bisect(fits, { low: 1, high: fitting + 1 }, { scale: 'whole' }).low, airtimesOf };
    });
}

// One trigger for random access, its answers and their block ACK.
import { bisect } from '../../../numerics/bisection.js';
import type { Network, Trigger } from '../../network.js';
import { ampduWith, framesPerMpdu, MAX_PPDU_TIME, NO_AGGREGATION, transmissionOf } from '../../phy/aggregation.js';
import { bitsWithin, DELIMITER_BITS, frameAirtime, symbolsTime } from '../../phy/airtime.js';
import { mpduErrorProbability } from '../../phy/errors.js';
import type { McsFormat } from '../../phy/phy.js';
import { partitionsOf, uplinkFormat, withRoomFor } from '../../phy/resource-units.js';
import { MULTI_STATION_BITS, triggerBits } from '../../phy/triggers.js';
import { allGroups, flowsOfGroup } from '../../topology.js';
import { meanPayloadBits } from '../shared/cell.js';

export interface Round {
  trigger: Trigger;
  payloadBits: number;
  /** Those that a unit holds; 0 if it is too small for one. */
  frames: number;
  /** The probability that the channel spoils one. */
  error: number;
  /** From the start of the trigger, if nobody answers, and if so many answers are read. */
  silentTime: number;
  answeredTime(successes: number): number;
}

/** The stations must be alike, and one access point must have a trigger. */
export function roundOf(network: Network): Round {
  const [accessPoint] = allGroups(network).filter((group) => group.trigger);
  const [group] = network.groups.filter(({ count }) => count > 0);
  const trigger = accessPoint.trigger as Trigger;
  const { phy } = accessPoint;
  const partitions = partitionsOf(phy.mcsFormat as McsFormat);
  const format = uplinkFormat(
    group.phy.mcsFormat as McsFormat,
    partitions[withRoomFor(partitions, trigger.randomUnits)],
  );
  const payloadBits = meanPayloadBits(flowsOfGroup(group)[0]);
  const { preambleTime, symbolTime } = format;
  const symbols = Math.min(
    symbolsTime(format, DELIMITER_BITS + phy.macOverheadBits + (trigger.grantBits ?? payloadBits)),
    Math.floor((MAX_PPDU_TIME - preambleTime) / symbolTime) * symbolTime,
  );

  const { maxMpdus, maxAmpduBits } = group.aggregation ?? NO_AGGREGATION;
  const fits = (frames: number): boolean => {
    const { mpdus, mpduBits, psduBits } = transmissionOf(group, payloadBits, frames);
    const room = bitsWithin(format, symbols);
    return mpdus === 1 ? ampduWith(0, mpduBits) <= room : psduBits <= Math.min(room, maxAmpduBits);
  };
  const tooMany = Math.min(group.queues[0].buffer, maxMpdus * framesPerMpdu(group, payloadBits)) + 1;
  const request = frameAirtime(phy, triggerBits(phy, 'basic', Math.ceil(trigger.randomUnits / 32)), phy.controlRate);
  const gap = phy.sifs + phy.propagation;
  const blockAck = (successes: number): number =>
    frameAirtime(phy, MULTI_STATION_BITS.frame + successes * MULTI_STATION_BITS.station, group.phy.ackRate);
  return {
    trigger,
    payloadBits,
    frames: fits(1) ? bisect(fits, { low: 1, high: tooMany }, { scale: 'whole' }).low : 0,
    error: mpduErrorProbability(group.errors, phy.macOverheadBits + payloadBits),
    silentTime: request + phy.sifs + phy.slot + preambleTime,
    answeredTime: (successes) =>
      request + gap + preambleTime + symbols + phy.propagation + (successes > 0 ? gap + blockAck(successes) : 0),
  };
}

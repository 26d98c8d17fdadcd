// What one turn on the channel takes and delivers. Every length ends with the cell's shortest AIFS, DIFS under DCF.
import { sum } from '../../../numerics/matrices.js';
import type { Network, StationGroup, TransmitQueue } from '../../network.js';
import { endsWithin, framesPerMpdu, framesThatFit, transmissionOf, type Transmission } from '../../phy/aggregation.js';
import { cfEndAirtime } from '../../phy/edca.js';
import { mpduErrorProbability } from '../../phy/errors.js';
import { mpdusWithinWindow } from './block-ack-window.js';

export interface Access {
  /** Bianchi's Ts. */
  successTime: number;
  /** Bianchi's Tc, if its first frame is the longest in the collision. */
  collisionTime: number;
  /** The length of an access that a channel error ends. */
  errorTime: number;
  /** The part of `successTime` after the last ACK that ends a TXOP. */
  releaseTime: number;
  /** The probability that a channel error ends it. */
  error: number;
  /** The probability that an error takes one given frame. In an A-MPDU it exceeds `error`. */
  frameError: number;
  /** The frames that an attempt puts at stake. */
  framesAtStake: number;
  /** The mean number of frames that a success delivers. */
  frames: number;
  /** The acknowledged exchanges of a success: 1, but in a TXOP. */
  exchanges: number;
  /** The time that the payload of one frame takes at the data rate. */
  payloadTime: number;
  /** For the energy: how long the station's radio spends in each state. */
  success: RadioTimes;
  collision: RadioTimes;
  failedExchange: RadioTimes;
}

export interface RadioTimes {
  transmit: number;
  receive: number;
  idle: number;
}

/** One of the kinds of access that a queue makes, with its share of them and the index of the flow that it serves. */
export interface Weighted {
  weight: number;
  flow: number;
  access: Access;
}

/** The mean length of an access that meets no other. */
export function loneTime({ error, errorTime, successTime }: Access): number {
  return error * errorTime + (1 - error) * successTime;
}

/** Who makes an access. */
export interface Sender {
  network: Network;
  group: StationGroup;
  queue: TransmitQueue;
  /** The idle time after a success, and that after a collision. */
  aifs: number;
  collisionWait: number;
}

/** One data transmission with its ACK, and RTS/CTS if it has them. */
interface TimedTransmission extends Transmission {
  frames: number;
  reserves: boolean;
  radio: RadioTimes;
  time: number;
}

/** The most frames of one size that an access carries. */
export function largestTakeOf(sender: Sender, payloadBits: number): number {
  const { group, queue } = sender;
  const fitting = sum(exchangesOf(sender, payloadBits, queue.buffer).map(({ frames }) => frames));
  if (!group.aggregation || !group.errors) return fitting;
  const error = mpduErrorProbability(group.errors, transmissionOf(group, payloadBits, fitting).mpduBits);
  const mpdus = Math.round(mpdusWithinWindow(group.aggregation.maxMpdus, error));
  return Math.min(fitting, mpdus * framesPerMpdu(group, payloadBits));
}

/** An access that carries `take` frames of one size. Errors are followed through its first exchange only. */
export function accessOf(sender: Sender, payloadBits: number, take: number): Access {
  const { network, group, aifs } = sender;
  const { sifs, propagation } = network.phy;
  const exchanges = exchangesOf(sender, payloadBits, take);
  const total = (value: (exchange: TimedTransmission) => number): number => sum(exchanges.map(value));
  const gaps = (exchanges.length - 1) * sifs;
  const burstTime = total(({ time }) => time) + gaps;
  const release = releaseOf(sender, burstTime);
  const [{ reserves, rts, cts, data, ack, mpdus, mpduBits, frames, radio, time }] = exchanges;
  const frameError = mpduErrorProbability(group.errors, mpduBits);
  const error = frameError ** mpdus;
  return {
    successTime: burstTime + release.time + aifs,
    collisionTime: (reserves ? rts : data) + propagation + sender.collisionWait,
    errorTime: time + aifs,
    releaseTime: release.time,
    error,
    frameError,
    framesAtStake: frames,
    frames: total((exchange) => exchange.frames) * (error < 1 ? (1 - frameError) / (1 - error) : 1 / mpdus),
    exchanges: exchanges.length,
    payloadTime: payloadBits / group.phy.dataRate,
    success: {
      transmit: total((exchange) => exchange.radio.transmit) + release.transmit,
      receive: total((exchange) => exchange.radio.receive),
      idle: total((exchange) => exchange.radio.idle) + gaps + release.time - release.transmit,
    },
    collision: { transmit: reserves ? rts : data, receive: 0, idle: aifs + sifs + (reserves ? cts : ack) },
    failedExchange: { transmit: radio.transmit, receive: radio.receive - ack, idle: radio.idle + ack + aifs },
  };
}

/** The first exchange always goes; under a TXOP limit, others follow while frames are left and they fit. */
function exchangesOf(sender: Sender, payloadBits: number, frames: number): TimedTransmission[] {
  const { network, group, queue } = sender;
  const exchanges: TimedTransmission[] = [];
  let timeLeft = queue.txopLimit;
  do {
    const fitting = framesThatFit(group, payloadBits, timeLeft, network.rtsThresholdBits);
    const exchange = exchangeOf(sender, payloadBits, Math.min(frames, fitting));
    if (exchanges.length > 0 && !endsWithin(exchange.time, timeLeft)) break;
    exchanges.push(exchange);
    frames -= exchange.frames;
    timeLeft -= exchange.time + network.phy.sifs;
  } while (frames > 0 && timeLeft > 0);
  return exchanges;
}

function exchangeOf({ network, group }: Sender, payloadBits: number, frames: number): TimedTransmission {
  const { sifs, propagation } = network.phy;
  const transmission = transmissionOf(group, payloadBits, frames);
  const { data, ack, rts, cts, psduBits } = transmission;
  const reserves = psduBits > network.rtsThresholdBits;
  const radio = reserves
    ? { transmit: rts + data, receive: cts + ack, idle: 3 * sifs }
    : { transmit: data, receive: ack, idle: sifs };
  const time = radio.transmit + radio.receive + radio.idle + (reserves ? 4 : 2) * propagation;
  return { ...transmission, frames, reserves, radio, time };
}

/** The rest of a TXOP is given back by a CF-End, or runs out unused when it is too short for one. */
function releaseOf({ network, group, queue }: Sender, burstTime: number): { time: number; transmit: number } {
  const timeLeft = Math.max(0, queue.txopLimit - burstTime);
  const transmit = cfEndAirtime(group.phy);
  const time = network.phy.sifs + transmit;
  return timeLeft > time ? { time, transmit } : { time: timeLeft, transmit: 0 };
}

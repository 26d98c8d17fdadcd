// The senders of one layout, each with a route to each of its receivers.
import { sum } from '../../../numerics/matrices.js';
import { meanFrameRate } from '../../../traffic/source.js';
import type { Flow, Network, StationGroup, TransmitQueue } from '../../network.js';
import { framesPerMpdu, framesThatFit, transmissionOf } from '../../phy/aggregation.js';
import { ackTimeout } from '../../phy/airtime.js';
import { mpduErrorProbability } from '../../phy/errors.js';
import type { Phy } from '../../phy/phy.js';
import type { ErrorCurve } from '../../space/error-curves.js';
import type { Node } from '../../space/layout.js';
import { addresseesOf } from '../../topology.js';
import { windowAt } from '../shared/backoff.js';
import { mpdusWithinWindow } from '../shared/block-ack-window.js';
import { meanPayloadBits } from '../shared/cell.js';
import type { Hearing, Place } from './hearing.js';

/** Later backoff stages are lumped into the last of these. */
const MOST_STAGES = 10;

export interface Sender extends Place {
  index: number;
  queue: TransmitQueue;
  routes: Route[];
  /** Frames a second; infinite when it is saturated. */
  frameRate: number;
  /** The values that its counter can take, at each backoff stage. */
  windows: number[];
  /** The probability that a failure at the last stage resets the window. */
  reset: number;
  /** The frames that it can send in one round of its receivers. */
  largestRound: number;
}

/** One exchange on a route. `rts` is 0 without protection. */
export interface Exchange {
  frames: number;
  mpdus: number;
  rts: number;
  data: number;
  ack: number;
  /** From its start until the data begin, and until the countdown goes on. */
  dataStart: number;
  time: number;
  /** The same if its RTS gets no answer. */
  refusedTime: number;
}

/** From a sender to one receiver. Its frames are taken to have their mean size. */
export class Route {
  /** Of the sender's frames. */
  readonly share: number;
  readonly phy: Phy;
  readonly level: number;
  readonly noise: number;
  /** The probability that an answer is read when nobody else sends; 0 if the two are out of reach. */
  readonly reach: number;
  readonly largestTake: number;
  private readonly payloadBits: number;
  private readonly mpduBits: number;
  private readonly curve: ErrorCurve;
  private readonly sender: Pick<StationGroup, 'phy' | 'aggregation' | 'errors'>;
  private readonly known: Exchange[] = [];

  constructor(
    private readonly hearing: Hearing,
    node: Node,
    readonly receiver: Place,
    readonly flows: { flow: Flow; share: number }[],
  ) {
    const { aggregation, errors, queues } = node.group;
    const from = hearing.placeOf(node);
    const phy = (this.phy = hearing.layout.phyBetween(node, receiver.node, node.group.phy));
    this.sender = { phy, aggregation, errors };
    this.share = sum(flows.map(({ share }) => share));
    this.payloadBits = sum(flows.map(({ flow, share }) => share * meanPayloadBits(flow))) / this.share;
    this.level = hearing.level(receiver, from);
    this.noise = hearing.thresholdsOf(receiver).noise;
    this.curve = hearing.curveOf(phy);
    const isInReach = hearing.detects(receiver, from) && hearing.detects(from, receiver);
    this.reach = isInReach ? 1 - this.answerError(from, 0) : 0;
    const fitting = Math.min(queues[0].buffer, framesThatFit(this.sender, this.payloadBits));
    this.mpduBits = transmissionOf(this.sender, this.payloadBits, fitting).mpduBits;
    const error = this.mpduError(0);
    const mpdus = aggregation && error > 0 ? Math.round(mpdusWithinWindow(aggregation.maxMpdus, error)) : Infinity;
    this.largestTake = Math.min(fitting, mpdus * framesPerMpdu(this.sender, this.payloadBits));
  }

  /** The probability that an MPDU is lost under this much interference. */
  mpduError(interference: number): number {
    const { curve, level, noise, mpduBits, phy } = this;
    const errors = (curve.errorsPerBit(level / (noise + interference)) * mpduBits) / (phy.mcsFormat?.streams ?? 1);
    return 1 - Math.exp(-errors) * (1 - mpduErrorProbability(this.sender.errors, mpduBits));
  }

  /** The share of the MPDUs that survive `background` which `interference` on top of it spoils. */
  harmOf(interference: number, background = 0): number {
    const spared = 1 - this.mpduError(background);
    return spared > 0 ? 1 - (1 - this.mpduError(background + interference)) / spared : 0;
  }

  rtsError(interference: number): number {
    const { phy, level, noise } = this;
    const curve = this.hearing.curveOf(phy, phy.controlRate);
    return -Math.expm1(-phy.rtsBits * curve.errorsPerBit(level / (noise + interference)));
  }

  answerError(sender: Place, interference: number): number {
    const { phy, hearing } = this;
    const sinr = hearing.level(sender, this.receiver) / (hearing.thresholdsOf(sender).noise + interference);
    return -Math.expm1(-phy.ackBits * hearing.curveOf(phy, phy.ackRate).errorsPerBit(sinr));
  }

  /** A fractional take lies between the two whole numbers around it. */
  exchangeOf(take: number, aifs: number): Exchange {
    const frames = Math.min(Math.max(1, take), this.largestTake);
    const [fewer, more] = [Math.floor(frames), Math.ceil(frames)].map((whole) => this.wholeExchange(whole, aifs));
    if (fewer === more) return fewer;
    const mixed = { ...fewer };
    for (const key of Object.keys(mixed) as (keyof Exchange)[]) mixed[key] += (frames % 1) * (more[key] - fewer[key]);
    return mixed;
  }

  private wholeExchange(frames: number, aifs: number): Exchange {
    if (this.known[frames]) return this.known[frames];
    const { phy } = this;
    const { mpdus, psduBits, data, ack, rts, cts } = transmissionOf(this.sender, this.payloadBits, frames);
    const gap = phy.sifs + phy.propagation;
    const reserves = psduBits > this.hearing.layout.network.rtsThresholdBits;
    const dataStart = reserves ? rts + cts + 2 * gap : 0;
    const time = dataStart + data + gap + ack + phy.propagation + aifs;
    const refusedTime = reserves ? rts + ackTimeout(phy, phy.controlRate) + aifs : time;
    return (this.known[frames] = { frames, mpdus, rts: reserves ? rts : 0, data, ack, dataStart, time, refusedTime });
  }
}

/** Each must have one queue. They are ordered along the floor's longer side, which keeps the product form small. */
export function sendersOf(hearing: Hearing): Sender[] {
  const nodes = hearing.layout.nodes.filter(({ group }) => group.queues.length > 0);
  const extent = (axis: number): number =>
    Math.max(...nodes.map(({ at }) => at[axis])) - Math.min(...nodes.map(({ at }) => at[axis]));
  const axis = extent(1) > extent(0) ? 1 : 0;
  return nodes.sort((a, b) => a.at[axis] - b.at[axis]).map((node, index) => senderOf(hearing, node, index));
}

function senderOf(hearing: Hearing, node: Node, index: number): Sender {
  const { layout } = hearing;
  const [queue] = node.group.queues;
  const place = hearing.placeOf(node);
  const frameRate = sum(queue.flows.map(({ count, source }) => count * meanFrameRate(source)));
  const copies = sum(queue.flows.map(({ count }) => count));
  const shareOfCopy = ({ source }: Flow): number =>
    frameRate > 0 && frameRate < Infinity ? meanFrameRate(source) / frameRate : 1 / copies;
  const { addressees, places } = addresseesOf(node.group, queue);
  const routes = addressees.flatMap((addressee, number) => {
    const flows = queue.flows
      .map((flow, i) => ({ flow, share: shareOfCopy(flow) * places[i].filter((each) => each === number).length }))
      .filter(({ share }) => share > 0);
    const receiver = layout.receiverOf(node, addressee);
    const to = receiver ? hearing.placeOf(receiver) : { node: undefined, channel: place.channel };
    return flows.length > 0 ? [new Route(hearing, node, to, flows)] : [];
  });
  // Receivers are served in turn, so on average a full buffer holds about half of a round.
  const held = (2 * queue.buffer) / (1 + sum(routes.map(({ share }) => share ** 2)));
  const useful = Math.max(1, ...routes.map(({ largestTake, share }) => (largestTake > 1 ? largestTake / share : 1)));
  const largestRound = Math.min(held, useful);
  return { ...place, index, queue, routes, frameRate, largestRound, ...stagesOf(layout.network, queue) };
}

function stagesOf(network: Network, queue: TransmitQueue): Pick<Sender, 'windows' | 'reset'> {
  const maxAttempts = network.maxAttempts + (network.keepsWindowAfterDrop ? 1 : 0);
  const length = Math.min(maxAttempts, MOST_STAGES);
  return {
    windows: Array.from({ length }, (_, stage) => windowAt({ ...queue, maxAttempts }, stage)),
    reset: 1 / (maxAttempts - length + 1),
  };
}

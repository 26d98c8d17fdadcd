// What becomes of a queue that has won the medium.
import type { QueueClass, Queues } from './classes.js';
import { intakeOf, type Intake } from './streams.js';

/** One way that an access can go. All but `probability` are means. */
export interface Access {
  probability: number;
  duration: number;
  opening: number;
  delivered: number;
  /** The probability that the queue is left busy, the frames that it is left with, and the mean of their square. */
  stays: number;
  left: number;
  leftSquare: number;
  /** The frames that come to the queue meanwhile, and those of them that fit. */
  offered: number;
  accepted: number;
  /** Frame-seconds in the queue, and in transmission. */
  area: number;
  sendingArea: number;
  exchanges: number;
  framesSent: number;
  sent: number;
  received: number;
}

/** TXOPs that end within this factor of each other are pooled, and less likely ones than this join the last. */
const POOLED_WITHIN = 1.6;
const UNLIKELY = 0.004;

/**
 * Service is gated: an exchange takes what is there when it starts. In a station's TXOP what came meanwhile follows, until
 * the queue is empty or the time is up. An access point's TXOP goes from receiver to receiver, which the chain follows;
 * there `after` passes between one exchange and the next.
 */
export function accessesOf(
  queueClass: QueueClass,
  queues: Queues,
  content: number,
  batchRate: number,
  after: number,
): Access[] {
  const { txopLimit, shared, rule, timing } = queueClass;
  const { exchanges, stream } = queues;
  const buffer = shared ? Infinity : queueClass.buffer;
  const ends: Access[] = [];
  const path = waiting(content);
  for (let frames = Math.min(content, exchanges.most), held = content, shortest = 0; ;) {
    const exchange = exchanges.of(frames);
    // After noise the holder of a TXOP backs off inside it.
    const recovery = txopLimit > 0 ? exchange.failure * (timing.aifs + rule.cwMin * timing.slot) : 0;
    const duration = exchange.duration + recovery + after;
    const delivered = frames * (1 - exchanges.frameError);
    const batches = batchRate * duration;
    const intake = intakeOf(stream, batches, buffer - held);
    const accepted = intake.any * intake.mean;
    const unsent = held - frames;
    const cleared = Math.max(0, 1 - unsent) * (exchanges.frameError > 0 ? (1 - exchanges.frameError) ** frames : 1);
    path.opening ||= exchange.opening;
    path.duration += duration;
    path.delivered += delivered;
    path.offered += batches * stream.batches.mean;
    path.accepted += accepted;
    path.area +=
      duration * (held + accepted * earlinessOf(batches, intake.any, accepted / (batches * stream.batches.mean)));
    path.area -= after * delivered;
    path.sendingArea += (duration - after) * frames;
    path.exchanges++;
    path.framesSent += frames;
    path.sent += exchange.sent;
    path.received += exchange.received;
    path.stays = 1 - cleared * (1 - intake.any);
    path.left = held - delivered + accepted;
    const variance = intake.any * (intake.variance + (1 - intake.any) * intake.mean ** 2);
    path.leftSquare = path.left ** 2 + variance + delivered * exchanges.frameError;
    if (txopLimit === 0 || shared) return [path];

    // Room has been made, and a SIFS passes.
    const pause = batchRate * exchanges.sifs;
    const late = intakeOf(stream, pause, buffer - path.left);
    const goesOn = 1 - (1 - path.stays) * (1 - late.any);
    held = goesOn > 0 ? Math.min(buffer, Math.max(1, (path.left + late.any * late.mean) / goesOn)) : 1;
    frames = exchanges.within(Math.min(held, exchanges.most), txopLimit - path.duration - exchanges.sifs);
    const isLast = frames < 1 || path.probability * goesOn < UNLIKELY;
    const release = exchanges.release(path.duration);
    const end = copyOf(path);
    if (!isLast) {
      end.probability *= 1 - goesOn;
      end.stays = end.left = end.leftSquare = 0;
    }
    const tail = isLast ? release : release - exchanges.sifs;
    extend(end, release, intakeOf(stream, batchRate * tail, buffer - end.left), batchRate * tail * stream.batches.mean);
    if (release > exchanges.cfEnd) end.sent += exchanges.cfEnd;
    if (!isLast) {
      // Only the paths that go on have had arrivals.
      const lost = path.offered - path.accepted;
      end.accepted = end.delivered + end.left - content;
      end.offered = end.accepted + lost + (batchRate * tail * stream.batches.mean - end.left);
      end.area -= (duration * accepted) / 2;
      const gain = held - path.left;
      path.accepted += gain;
      path.offered += gain + (pause * stream.batches.mean - late.any * late.mean) / goesOn;
      path.area += (duration * accepted * (1 / goesOn - 1)) / 2 + exchanges.sifs * held;
      path.duration += exchanges.sifs;
      path.probability *= goesOn;
    }
    if (end.probability > 1e-9) {
      if (end.duration < POOLED_WITHIN * shortest) pool(ends[ends.length - 1], end);
      else shortest = ends[ends.push(end) - 1].duration;
    }
    if (isLast) return ends;
  }
}

/**
 * The share of a time for which the frames that come in it are there. It is a half, but more when the first of several
 * batches fill the buffer.
 */
export function earlinessOf(batches: number, any: number, acceptedShare: number): number {
  return batches > 0 && acceptedShare < 1 ? 0.5 + 0.5 * (1 - acceptedShare) * (1 - any / batches) : 0.5;
}

function extend(access: Access, time: number, intake: Intake, offered: number): void {
  const accepted = intake.any * intake.mean;
  access.duration += time;
  access.area += time * (access.left + accepted / 2);
  access.offered += offered;
  access.accepted += accepted;
  access.stays += (1 - access.stays) * intake.any;
  access.leftSquare += 2 * access.left * accepted + intake.any * (intake.variance + intake.mean ** 2);
  access.left += accepted;
}

function pool(into: Access, other: Access): void {
  into.probability += other.probability;
  const share = other.probability / into.probability;
  into.duration += share * (other.duration - into.duration);
  into.delivered += share * (other.delivered - into.delivered);
  into.stays += share * (other.stays - into.stays);
  into.left += share * (other.left - into.left);
  into.leftSquare += share * (other.leftSquare - into.leftSquare);
  into.offered += share * (other.offered - into.offered);
  into.accepted += share * (other.accepted - into.accepted);
  into.area += share * (other.area - into.area);
  into.sendingArea += share * (other.sendingArea - into.sendingArea);
  into.exchanges += share * (other.exchanges - into.exchanges);
  into.framesSent += share * (other.framesSent - into.framesSent);
  into.sent += share * (other.sent - into.sent);
  into.received += share * (other.received - into.received);
}

/** An access that has not begun, with so many frames. */
export function waiting(frames: number): Access {
  return {
    probability: 1,
    duration: 0,
    opening: 0,
    delivered: 0,
    stays: frames > 0 ? 1 : 0,
    left: frames,
    leftSquare: frames * frames,
    offered: 0,
    accepted: 0,
    area: 0,
    sendingArea: 0,
    exchanges: 0,
    framesSent: 0,
    sent: 0,
    received: 0,
  };
}

function copyOf(access: Access): Access {
  const copy = waiting(0);
  copy.probability = 0;
  copy.opening = access.opening;
  pool(copy, access);
  return copy;
}

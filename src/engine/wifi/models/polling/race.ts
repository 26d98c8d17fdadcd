// A frame goes on the link that first gets to it. Each link's own cell says how often it is blocked, and for how long.
import { byName } from '../../../metric.js';
import { dot, sum } from '../../../numerics/matrices.js';
import type { NetworkMetric } from '../../metrics.js';
import type { FlowOutcome } from './report.js';

/** Keeps the wait of a link that is hardly ever blocked above 0. */
const SHORTEST_WAIT = 1e-6;

function valueIn({ values }: FlowOutcome, metric: NetworkMetric): number {
  const value = values[metric];
  return typeof value === 'number' ? value : 0;
}

/** Of a frame that is blocked. */
function waitOn(part: FlowOutcome): number {
  return Math.max(SHORTEST_WAIT, (valueIn(part, 'delay') - part.sending) / Math.max(1e-3, part.blocked));
}

/** Any free link is as likely as another. Blocked ones win in inverse proportion to their waits. */
export function winningShares(parts: readonly FlowOutcome[]): number[] {
  const rates = parts.map((part) => 1 / waitOn(part));
  const whileFree = parts.map(() => 0);
  for (let free = 1; free < 1 << parts.length; free++) {
    const links = parts.flatMap((_, i) => ((free >> i) & 1 ? i : []));
    const chance = parts.reduce((all, { blocked }, i) => all * (links.includes(i) ? 1 - blocked : blocked), 1);
    for (const i of links) whileFree[i] += chance / links.length;
  }
  const blocked = allBlocked(parts);
  return rates.map((rate, i) => ((1 - blocked) * whileFree[i]) / (sum(whileFree) || 1) + (blocked * rate) / sum(rates));
}

/** The links are independent but for the class's own frames, which fill them together as in Erlang's C formula. */
function allBlocked(parts: readonly FlowOutcome[]): number {
  const links = parts.length;
  const product = (value: (part: FlowOutcome) => number): number => parts.reduce((all, part) => all * value(part), 1);
  const own = product(({ occupancy, blocked }) => Math.min(occupancy, blocked)) ** (1 / links);
  let erlangB = 1;
  for (let servers = 1; servers <= links; servers++)
    erlangB = (links * own * erlangB) / (servers + links * own * erlangB);
  const erlangC = erlangB / (1 - own * (1 - erlangB));
  return Math.min(...parts.map(({ blocked }) => blocked), product(({ blocked }) => blocked) + erlangC - own ** links);
}

/** A flow's outcome, from those on its links. */
export function overLinks(all: readonly FlowOutcome[]): FlowOutcome {
  const parts = all.filter(({ values }) => typeof values.accessDelay === 'number');
  if (all.length === 1 || parts.length === 0) return all[0];
  const [first] = parts;
  const total = (value: (part: FlowOutcome) => number): number => sum(all.map(value));
  const meanBy = (weight: (part: FlowOutcome) => number, value: (part: FlowOutcome) => number): number =>
    dot(parts.map(weight), parts.map(value)) / sum(parts.map(weight));
  const byFrames = (value: (part: FlowOutcome) => number): number => meanBy(({ servedRate }) => servedRate, value);
  const [offeredRate, servedRate] = [total((part) => part.offeredRate), total((part) => part.servedRate)];
  const flow = {
    ...first,
    offeredRate,
    servedRate,
    attemptRate: total(({ attemptRate }) => attemptRate),
    retryDrop: byFrames(({ retryDrop = 0 }) => retryDrop),
    overflow:
      first.overflow === undefined ? undefined : total((part) => (part.overflow ?? 0) * part.offeredRate) / offeredRate,
    values: { ...first.values, attempt: total((part) => valueIn(part, 'attempt')) },
  };
  for (const [metric] of byName(first.values)) {
    if (metric !== 'collision' && metric !== 'aggregateSize') continue;
    flow.values[metric] = meanBy(
      ({ attemptRate }) => attemptRate,
      (part) => valueIn(part, metric),
    );
  }
  if (typeof first.values.delay !== 'number') {
    return { ...flow, values: { ...flow.values, accessDelay: byFrames((part) => valueIn(part, 'accessDelay')) } };
  }

  const blocked = allBlocked(parts);
  const wait = 1 / sum(parts.map((part) => 1 / waitOn(part)));
  const sending = byFrames((part) => part.sending);
  const delay = sending + blocked * wait;
  const atHead = (part: FlowOutcome): number => Math.max(0, valueIn(part, 'accessDelay') - part.sending);
  const accessDelay = Math.min(delay, sending + byFrames((part) => (atHead(part) * blocked) / (part.blocked || 1)));
  const paths = parts.flatMap((part) => {
    const [shorter, waits] = [wait / waitOn(part), blocked / (part.blocked || 1)];
    const weight = part.servedRate / sum(part.paths.map(({ frames }) => frames));
    return part.paths.flatMap((path) =>
      [
        { share: waits, scale: shorter },
        { share: 1 - waits, scale: 0 },
      ].map(({ share, scale }) => ({
        frames: share * weight * path.frames,
        sending: path.sending,
        during: scale * path.during,
        wait: scale * path.wait,
        waitSquare: scale ** 2 * path.waitSquare,
      })),
    );
  });
  const delays = { delay, accessDelay, queueDelay: delay - accessDelay, queueLength: servedRate * delay };
  return { ...flow, paths, sending, blocked, values: { ...flow.values, ...delays } };
}

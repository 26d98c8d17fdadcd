// What the backlog chain must know of the departures from a state, beyond their rates.
import type { BacklogModel, CellState } from './backlog-chain.js';
import type { ClassState } from './closure.js';
import type { ChannelActivity } from './contention.js';
import { between, positionIn } from './lattice.js';
import { ratio } from './ratio.js';

/**
 * The backlog that ran the backoff before the present exchange, and so lacks what has arrived since. In an M/G/1 queue
 * that is 1 − ρ(1 − c²)/2 frames, wherever there is more than one. `medium` is that of the next lower backlog.
 */
export function contendingBacklog(
  { classes, cell }: BacklogModel,
  backlog: number,
  byClass: readonly ClassState[],
  medium: ChannelActivity | undefined,
): number {
  let busy = 0;
  let busyUnits = 0;
  let rise = 0;
  let services = 0;
  let fall = 0;
  let squares = 0;
  for (let member = 0; member < classes.length; member++) {
    const { index, weight } = classes[member];
    const rate = medium ? servedIn(medium, index) : 0;
    busy += byClass[member].busy;
    busyUnits += weight * byClass[member].busy;
    rise += weight * byClass[member].accepted;
    services += rate;
    fall += weight * rate;
    squares += weight ** 2 * rate;
  }
  const frame = ratio(busyUnits, busy);
  const scv =
    medium && fall > 0 ? contentionScv(medium, services, cell.slot) + (squares * services) / fall ** 2 - 1 : 1;
  const arrived = 1 - (Math.min(1, ratio(rise, fall)) * Math.max(0, 1 - scv)) / 2;
  return Math.max(Math.min(backlog, frame), backlog - arrived * frame);
}

export function servedIn({ activities }: ChannelActivity, index: number): number {
  return activities[index].successes + activities[index].drops;
}

/** What uniform idle slots and a geometric number of collisions add to the squared coefficient of variation of a turn. */
function contentionScv(
  { idleSlots, collisions, collisionTime }: ChannelActivity,
  services: number,
  slot: number,
): number {
  return (idleSlots * slot) ** 2 / 3 + collisions * (services + collisions) * collisionTime ** 2;
}

/** The squared coefficient of variation of the time between departures from the backlog, their sizes apart. */
export function departureScv(
  { cell, classes }: BacklogModel,
  { byClass }: CellState,
  medium: ChannelActivity,
  departures: Float64Array,
): number {
  let services = 0;
  let allHolding = 0;
  let intensity = 0;
  for (let i = 0; i < cell.contenders.length; i++) {
    services += servedIn(medium, i);
    allHolding += servedIn(medium, i) * cell.contenders[i].exchange.holdingTime;
    intensity += medium.activities[i].intensity;
  }
  let queued = 0;
  let holding = 0;
  let exchangeVariance = 0;
  for (let member = 0; member < classes.length; member++) {
    const { duration, failure, holdingTime } = classes[member].contender.exchange;
    const rate = departures[member];
    queued += rate;
    holding += rate * holdingTime;
    exchangeVariance +=
      rate * (duration.variance / (1 - failure) + (failure * duration.mean ** 2) / (1 - failure) ** 2);
  }
  const ofCell = contentionScv(medium, services, cell.slot) + services ** 2 * ratio(exchangeVariance, queued);
  if (classes.length === cell.contenders.length) return ofCell;

  // Between two departures, saturated stations take a geometric number of turns.
  const share = queued / services;
  const queuedTime = ratio(holding, queued);
  const saturatedTime = ratio(allHolding - holding, services - queued);
  const turnTime = saturatedTime + 1 / services - (share * queuedTime + (1 - share) * saturatedTime);
  const ofTurns = share * ofCell + (1 - share) * (turnTime * services) ** 2;
  // A station that is alone, or has more to send, sets the pace with its own backoff.
  let busy = 0;
  let continuing = 0;
  let ofStation = 0;
  for (let member = 0; member < classes.length; member++) {
    const { index, intensities, serviceScvs } = classes[member];
    const own = medium.activities[index].intensity / Math.max(1, byClass[member].busy);
    const part = ratio(departures[member], queued);
    busy += byClass[member].busy;
    continuing += part * (1 - byClass[member].emptying);
    ofStation += part * between(serviceScvs, positionIn(intensities, intensity - own));
  }
  return ofTurns + Math.max(1 / Math.max(1, busy), continuing) * (ofStation - ofTurns);
}

/**
 * The drift of the backlog, with each frame counted at what it costs the medium in this state: its exchange, the
 * collisions that it causes, and a part of the remaining time by its class's part of the backlog. A class that is taken
 * to be a little too busy then changes nothing, since its surplus of departures is worth what the others lose.
 */
export function driftAtCost(
  { cell, classes, recoveries }: BacklogModel,
  { byClass }: CellState,
  medium: ChannelActivity,
  departures: Float64Array,
): number {
  const costs = new Float64Array(classes.length);
  let remaining = 1;
  let held = 0;
  for (let member = 0; member < classes.length; member++) {
    const { index, contender, weight } = classes[member];
    const { attempts, collided, clash } = medium.activities[index];
    // A third party to a collision makes it no worse.
    const rivals = -Math.log1p(-clash);
    const caused = collided * (ratio(rivals, Math.expm1(rivals)) || 1);
    const time =
      (attempts - collided) * contender.exchange.holdingTime + caused * (recoveries[index].collisionTime + cell.aifs);
    costs[member] = ratio(time, servedIn(medium, index)) || contender.exchange.holdingTime;
    remaining -= time;
    held += weight * byClass[member].frames;
  }
  let heldCost = 0;
  let drift = 0;
  for (let member = 0; member < classes.length; member++) {
    const { frames, accepted } = byClass[member];
    const part = remaining * ratio(classes[member].weight * frames, held);
    const cost = costs[member] + Math.max(-costs[member] / 2, ratio(part, departures[member]));
    heldCost += cost * frames;
    drift += cost * (accepted - departures[member]);
  }
  return drift * ratio(held, heldCost);
}

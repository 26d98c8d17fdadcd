// The boundaries of an idle period when every station attempts at each with one probability, as in Bianchi's model.
import type { QueueClass } from './classes.js';
import type { Boundary } from './contention.js';
import { attemptChance } from './retries.js';
import type { Interference } from './rivals.js';

export function independentBoundaries(
  { offset, rule }: QueueClass,
  count: number,
  meanAttempt: number,
  rivals: readonly Interference[],
): Boundary[] {
  const last = rivals.reduce((most, rival) => Math.max(most, rival.offset), offset + 1);
  // A head start is worth less to a counter that was just drawn, which is unlikely to end at once.
  const leads = count > 0 && rivals.some((rival) => rival.offset > offset) && meanAttempt < 0.5;
  const firstAttempt = leads ? meanAttempt * (1 - rule.cwMin / (2 * (rule.cwMin + 1) * count)) : meanAttempt;
  const laterAttempt = leads ? (1 - firstAttempt) / (1 / meanAttempt - 1) : meanAttempt;
  return Array.from({ length: last + 1 }, (_, boundary) => {
    // A rival in the same station does not collide: the higher of the two sends.
    let [quiet, unopposed, notOutranked] = [1, 1, 1];
    for (const rival of rivals) {
      if (rival.offset > boundary) continue;
      quiet *= 1 - rival.attempt;
      unopposed *= 1 - rival.attempt * (1 - rival.outranked);
      notOutranked *= 1 - rival.attempt * (rival.outranks + (1 - rival.outranks - rival.outranked) * rival.ahead);
    }
    const attempt = boundary < offset || count === 0 ? 0 : boundary === offset ? firstAttempt : laterAttempt;
    const othersQuiet = (1 - attempt) ** Math.max(0, count - 1);
    return {
      none: othersQuiet * (1 - attempt),
      single: count * attempt * othersQuiet,
      attempts: count * attempt,
      quiet,
      unopposed,
      notOutranked,
      rivals: rivals.map((rival) => (rival.offset > boundary ? 0 : rival.attempt)),
    };
  });
}

/** Bianchi's fixed point for so many stations, beside others who leave a boundary free with probability `quiet`. */
export function attemptAmong(
  { rule, timing }: QueueClass,
  stations: number,
  quiet: number,
  noise: number,
  lateShare: number,
  firstSlots?: number,
  empties = 0,
): { attempt: number; collision: number } {
  const rivalsInTimeout = 1 - quiet ** timing.timeout;
  const attemptAt = (collision: number): number => {
    // A timeout runs until someone else sends, and matters as far as there is someone: a bystander, or a rival.
    const inClass = collision > 0 ? Math.max(0, 1 - (1 - quiet) / collision) : 0;
    const bystanders = 1 - Math.min(1, 2 / stations) * (1 - inClass * rivalsInTimeout);
    const interrupted = Math.max(1e-6, collision);
    const pause = (inClass * bystanders * lateShare * (1 - (1 - interrupted) ** timing.timeout)) / interrupted;
    // Where a success empties a queue, the last of those who collided retries with one contender fewer.
    const retries = collision * (1 - (inClass * empties) / Math.max(1, stations));
    return attemptChance(rule, 1 - (1 - retries) * (1 - noise), firstSlots, pause);
  };
  const excessAt = (collision: number): number =>
    1 - quiet * (1 - attemptAt(collision)) ** Math.max(0, stations - 1) - collision;
  // The excess falls with a slope of 1 or more, so the secant method is safe between these two.
  let [low, atLow] = [0, excessAt(0)];
  let [high, atHigh] = [atLow, excessAt(atLow)];
  for (let step = 0; step < 20 && Math.abs(atHigh) > 1e-5; step++) {
    const next = Math.min(1, Math.max(0, (low * atHigh - high * atLow) / (atHigh - atLow)));
    [low, atLow, high, atHigh] = [high, atHigh, next, excessAt(next)];
  }
  return { attempt: attemptAt(high), collision: Math.min(high, 1 - 1e-9) };
}

// Who ends an idle period. Slot boundaries are numbered from the end of the cell's shortest AIFS.
import type { QueueClass } from './classes.js';
import type { Interference } from './rivals.js';

/** What the class brings to the contention. */
export interface Contenders {
  /** The stations in backoff, and the chance that one of them attempts at a boundary. */
  count: number;
  attempt: number;
  /** Batches a second that find their queue empty and go with no backoff, and the share of pairs of them that collide. */
  promptRate: number;
  promptClash: number;
}

/** The probabilities of what follows the idle period, with the slots before it, each times its probability. */
export interface Contention {
  /** A station in backoff wins, or a batch that has just come. */
  won: number;
  wonSlots: number;
  prompt: number;
  promptSlots: number;
  /** The share of `prompt` that came during AIFS. */
  promptInAifs: number;
  /** A collision within the class, and one with a rival. */
  collided: number;
  collidedWithRival: number;
  collidedSlots: number;
  /** Each rival sends with no one of the class. */
  rivals: number[];
  rivalSlots: number;
  /** The attempts that collide. */
  colliders: number;
  /** The batches that come with no backoff to run and do not win: in collisions, and beside one that does. */
  promptColliders: number;
  promptExtras: number;
  /** Those that a rival overtakes before the class's AIFS has ended. */
  promptsOvertaken: number;
  /** The boundaries at which the class may send. */
  openSlots: number;
}

/** A cell in which nothing ever happens is taken to pause for this many slots. */
const LONGEST_SILENCE = 1e9;

export function contentionOf(
  { offset, timing, rule }: QueueClass,
  { count, attempt: meanAttempt, promptRate, promptClash }: Contenders,
  rivals: readonly Interference[],
): Contention {
  const result: Contention = {
    won: 0,
    wonSlots: 0,
    prompt: 0,
    promptSlots: 0,
    promptInAifs: 0,
    collided: 0,
    collidedWithRival: 0,
    collidedSlots: 0,
    rivals: rivals.map(() => 0),
    rivalSlots: 0,
    colliders: 0,
    promptColliders: 0,
    promptExtras: 0,
    promptsOvertaken: 0,
    openSlots: 0,
  };
  const last = rivals.reduce((most, rival) => Math.max(most, rival.offset), offset + 1);
  // A head start is worth less to a counter that was just drawn, which is unlikely to end at once.
  const leads = count > 0 && rivals.some((rival) => rival.offset > offset) && meanAttempt < 0.5;
  const firstAttempt = leads ? meanAttempt * (1 - rule.cwMin / (2 * (rule.cwMin + 1) * count)) : meanAttempt;
  const laterAttempt = leads ? (1 - firstAttempt) / (1 / meanAttempt - 1) : meanAttempt;
  for (let boundary = 0, reach = 1; boundary <= last && reach > 0; boundary++) {
    // A rival in the same station does not collide: the higher of the two sends.
    let [quiet, unopposed, notOutranked, attempts] = [1, 1, 1, 0];
    for (const rival of rivals) {
      if (rival.offset > boundary) continue;
      quiet *= 1 - rival.attempt;
      unopposed *= 1 - rival.attempt * (1 - rival.outranked);
      notOutranked *= 1 - rival.attempt * (rival.outranks + (1 - rival.outranks - rival.outranked) * rival.ahead);
      attempts += rival.attempt;
    }
    const isOpen = boundary >= offset;
    const attempt = boundary === offset ? firstAttempt : laterAttempt;
    const othersQuiet = (1 - attempt) ** Math.max(0, count - 1);
    const exposure = boundary === offset ? timing.aifs + offset * timing.slot : timing.slot;
    const prompts = isOpen ? Math.max(promptRate * exposure, count > 0 ? 0 : 1 / LONGEST_SILENCE) : 0;
    const anyPrompt = -Math.expm1(-prompts);
    const none = isOpen && count > 0 ? othersQuiet * (1 - attempt) : 1;
    const any = 1 - none + none * anyPrompt;
    const clash = promptClash * (anyPrompt - prompts * (1 - anyPrompt));
    const won = isOpen ? count * attempt * othersQuiet * (1 - anyPrompt) * unopposed : 0;
    const prompt = none * (anyPrompt - clash) * unopposed;
    const ending = any + (1 - any) * (1 - quiet);
    const visits = boundary < last ? reach : reach / ending;
    const slots = visits * (boundary < last ? boundary : boundary + 1 / ending - 1);
    const withRival = any * Math.max(0, notOutranked - unopposed);
    const collided = Math.max(0, any * unopposed - won - prompt);
    const lost = Math.max(0, ending - won - prompt - collided - withRival);
    const extras = none * unopposed * (1 - promptClash) * (prompts - anyPrompt);
    result.won += visits * won;
    result.wonSlots += slots * won;
    result.prompt += visits * prompt;
    result.promptSlots += slots * prompt;
    if (boundary === offset) result.promptInAifs = visits * prompt;
    result.collided += visits * collided;
    result.collidedWithRival += visits * withRival;
    result.collidedSlots += slots * (collided + withRival);
    result.rivalSlots += slots * lost;
    rivals.forEach((rival, j) => {
      if (rival.offset <= boundary && attempts > 0) result.rivals[j] += (visits * lost * rival.attempt) / attempts;
    });
    const promptColliders = Math.max(0, prompts * notOutranked - prompt - extras);
    result.promptExtras += visits * extras;
    result.promptColliders += visits * promptColliders;
    result.colliders += visits * (promptColliders + (isOpen ? count * attempt * notOutranked - won : 0));
    if (isOpen) result.openSlots += visits;
    else result.promptsOvertaken += visits * lost * promptRate * (timing.aifs + boundary * timing.slot);
    reach *= 1 - ending;
  }
  result.promptInAifs /= result.prompt || 1;
  return result;
}

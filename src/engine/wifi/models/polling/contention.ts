// Who ends an idle period. Slot boundaries are numbered from the end of the cell's shortest AIFS.
import { sum } from '../../../numerics/matrices.js';
import type { QueueClass } from './classes.js';

/** What happens at a boundary, given that it is reached. */
export interface Boundary {
  /** The chances that no station of the class attempts and that one does, and their mean attempts. */
  none: number;
  single: number;
  attempts: number;
  /** The chances that no rival attempts: if the class does not, and if it does, leaving out its own queues. */
  quiet: number;
  unopposed: number;
  notOutranked: number;
  /** In proportion to each rival's attempts. */
  rivals: number[];
}

/** Batches a second that find their queue empty and go with no backoff, and the share of pairs of them that collide. */
export interface Prompts {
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
  { offset, timing }: QueueClass,
  boundaries: readonly Boundary[],
  { promptRate, promptClash }: Prompts,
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
    rivals: boundaries[0].rivals.map(() => 0),
    rivalSlots: 0,
    colliders: 0,
    promptColliders: 0,
    promptExtras: 0,
    promptsOvertaken: 0,
    openSlots: 0,
  };
  const last = Math.max(boundaries.length - 1, offset + 1);
  for (let boundary = 0, reach = 1; boundary <= last && reach > 0; boundary++) {
    const { none, single, attempts, quiet, unopposed, notOutranked, rivals } =
      boundaries[Math.min(boundary, boundaries.length - 1)];
    const isOpen = boundary >= offset;
    const exposure = boundary === offset ? timing.aifs + offset * timing.slot : timing.slot;
    const prompts = isOpen ? Math.max(promptRate * exposure, attempts > 0 ? 0 : 1 / LONGEST_SILENCE) : 0;
    const anyPrompt = -Math.expm1(-prompts);
    const any = 1 - none + none * anyPrompt;
    const clash = promptClash * (anyPrompt - prompts * (1 - anyPrompt));
    const won = single * (1 - anyPrompt) * unopposed;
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
    const rivalAttempts = sum(rivals);
    if (rivalAttempts > 0)
      rivals.forEach((attempt, j) => (result.rivals[j] += (visits * lost * attempt) / rivalAttempts));
    const promptColliders = Math.max(0, prompts * notOutranked - prompt - extras);
    result.promptExtras += visits * extras;
    result.promptColliders += visits * promptColliders;
    result.colliders += visits * (promptColliders + Math.max(0, attempts * notOutranked - won));
    if (isOpen) result.openSlots += visits;
    else result.promptsOvertaken += visits * lost * promptRate * (timing.aifs + boundary * timing.slot);
    reach *= 1 - ending;
  }
  result.promptInAifs /= result.prompt || 1;
  return result;
}

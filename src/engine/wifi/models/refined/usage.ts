import { sum } from '../../../numerics/matrices.js';
import type { RefinedCell } from './cell.js';
import type { Activity, ChannelActivity } from './contention.js';
import { ratio } from './ratio.js';
import type { CellSolution } from './solve.js';

export interface Usage {
  /** By contender: what its stations together do in the mean second. */
  uses: Activity[];
  /** Seconds a second of collisions, without the AIFS after them, and of idle slots for which some frame waits. */
  collisionTime: number;
  backoffTime: number;
  collisions: number;
}

/** The medium's use, averaged over the cell's states. `accepted` has the frames that each contender's queues take in. */
export function usageOf(cell: RefinedCell, { states, classes }: CellSolution, accepted: readonly number[]): Usage {
  const mean = (value: (medium: ChannelActivity) => number): number =>
    states.reduce((total, { probability, medium }) => total + (medium ? probability * value(medium) : 0), 0);
  const counted = cell.contenders.map((_, i): Activity => ({
    attempts: mean(({ activities }) => activities[i].attempts),
    collided: mean(({ activities }) => activities[i].collided),
    successes: mean(({ activities }) => activities[i].successes),
    drops: mean(({ activities }) => activities[i].drops),
    intensity: mean(({ activities }) => activities[i].intensity),
  }));

  // The chain counts a frame that skips its backoff as a share of a whole service, so those attempts are added here.
  const uses = [...counted];
  classes.forEach(({ index, contender }) => {
    const use = counted[index];
    const growth = ratio(accepted[index], use.successes + use.drops);
    const attempts = use.attempts + ((growth - 1) * use.successes) / (1 - contender.exchange.failure);
    uses[index] = growth < 1 ? scaled(use, growth) : { ...scaled(use, growth), attempts, collided: use.collided };
  });

  const collisions = mean((medium) => medium.collisions);
  const collisionTime = mean((medium) => medium.collisions * medium.collisionTime);
  const backoffTime = mean((medium) => medium.idleSlots) * cell.slot;
  const added = sum(
    classes.map(({ index }) => loneTime(cell, index, uses[index]) - loneTime(cell, index, counted[index])),
  );
  if (classes.length === uses.length) {
    // Under DCF the frame that ends an idle time waits for DIFS, which the chain books after the exchange before it.
    const waits = states.flatMap(({ probability, byClass, medium }) =>
      medium
        ? []
        : byClass.map(
            ({ idleArrivals }, i) => probability * idleArrivals * (classes[i].contender.edca ? 0 : cell.aifs),
          ),
    );
    return { uses, collisions, collisionTime, backoffTime: Math.max(0, backoffTime - added + sum(waits)) };
  }

  // Saturated queues take the time that the others leave.
  const left = 1 - sum(classes.map(({ index }) => loneTime(cell, index, counted[index])));
  const share = Math.max(0, 1 - added / left);
  return {
    uses: uses.map((use, i) => (cell.contenders[i].feed ? use : scaled(use, share))),
    collisions: share * collisions,
    collisionTime: share * collisionTime,
    backoffTime: share * backoffTime,
  };
}

/** Seconds a second of a contender's exchanges that meet no other, with the AIFS after them. */
function loneTime({ contenders }: RefinedCell, index: number, { attempts, collided }: Activity): number {
  return (attempts - collided) * contenders[index].exchange.holdingTime;
}

function scaled({ attempts, collided, successes, drops, intensity }: Activity, factor: number): Activity {
  return {
    attempts: attempts * factor,
    collided: collided * factor,
    successes: successes * factor,
    drops: drops * factor,
    intensity,
  };
}

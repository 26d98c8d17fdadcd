import { sum } from '../../../numerics/matrices.js';
import type { RefinedCell } from './cell.js';
import type { Activity } from './contention.js';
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
  const counted = cell.contenders.map((): Activity => ({
    attempts: 0,
    collided: 0,
    successes: 0,
    drops: 0,
    intensity: 0,
  }));
  let collisions = 0;
  let collisionTime = 0;
  let backoffTime = 0;
  for (const { probability, medium } of states) {
    if (!medium) continue;
    collisions += probability * medium.collisions;
    collisionTime += probability * medium.collisions * medium.collisionTime;
    backoffTime += probability * medium.idleSlots * cell.slot;
    for (let i = 0; i < counted.length; i++) addTo(counted[i], medium.activities[i], probability);
  }

  // The chain counts a frame that skips its backoff as a share of a whole service, so those attempts are added here.
  const uses = [...counted];
  classes.forEach(({ index, contender }) => {
    const use = counted[index];
    const growth = ratio(accepted[index], use.successes + use.drops);
    const attempts = use.attempts + ((growth - 1) * use.successes) / (1 - contender.exchange.failure);
    uses[index] = growth < 1 ? scaled(use, growth) : { ...scaled(use, growth), attempts, collided: use.collided };
  });

  const added = sum(
    classes.map(({ index }) => loneTime(cell, index, uses[index]) - loneTime(cell, index, counted[index])),
  );
  if (classes.length === uses.length) {
    // Under DCF the frame that ends an idle time waits for DIFS, which the chain books after the exchange before it.
    let waits = 0;
    for (const { probability, byClass, medium } of states) {
      for (let i = 0; i < classes.length && !medium; i++)
        waits += classes[i].contender.edca ? 0 : probability * byClass[i].idleArrivals * cell.aifs;
    }
    return { uses, collisions, collisionTime, backoffTime: Math.max(0, backoffTime - added + waits) };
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

function addTo(total: Activity, { attempts, collided, successes, drops, intensity }: Activity, weight: number): void {
  total.attempts += weight * attempts;
  total.collided += weight * collided;
  total.successes += weight * successes;
  total.drops += weight * drops;
  total.intensity += weight * intensity;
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

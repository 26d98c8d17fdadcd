import { sum } from '../../../numerics/matrices.js';
import { atBurst, type RefinedCell } from './cell.js';
import type { Activity, ChannelActivity, Presence } from './contention.js';
import type { CellSolution } from './solve.js';
import { ratio } from './ratio.js';

/** What a contender's stations together do in the mean second. */
export interface Use extends Activity {
  /** The frames that leave their queues, and the mean number that an exchange takes. */
  served: number;
  burst: number;
}

export interface Usage {
  uses: Use[];
  /** Seconds a second of collisions, without the AIFS after them, and of idle slots for which some frame waits. */
  collisionTime: number;
  backoffTime: number;
  collisions: number;
}

/** The medium's use, averaged over the cell's states. `accepted` has the frames that each contender's queues take in. */
export function usageOf(cell: RefinedCell, { states, holders }: CellSolution, accepted: readonly number[]): Usage {
  const mean = (value: (medium: ChannelActivity, presences: Presence[]) => number): number =>
    states.reduce(
      (total, { probability, medium, presences }) => total + (medium ? probability * value(medium, presences) : 0),
      0,
    );
  const counted = cell.contenders.map((contender, i): Use => {
    const [attempts, collided, successes, drops, intensity] = (
      ['attempts', 'collided', 'successes', 'drops', 'intensity'] as const
    ).map((key) => mean((medium) => medium.activities[i][key]));
    const perService = (value: (burst: number) => number): number =>
      mean(({ activities }, presences) => (activities[i].successes + activities[i].drops) * value(presences[i].burst));
    const served = perService((burst) => atBurst(contender, burst, ({ delivered }) => delivered));
    const burst = Math.max(
      1,
      ratio(
        perService((frames) => frames),
        successes + drops,
      ),
    );
    return { attempts, collided, successes, drops, intensity, served, burst };
  });

  // The chain counts a frame that skips its backoff as a share of a whole service, so those attempts are added here.
  const uses = [...counted];
  holders.forEach(({ index, contender }) => {
    const use = counted[index];
    const growth = ratio(accepted[index], use.served);
    const attempts = use.attempts + ((growth - 1) * use.successes) / (1 - contender.exchanges[0].failure);
    uses[index] = growth < 1 ? scaled(use, growth) : { ...scaled(use, growth), attempts, collided: use.collided };
  });

  const collisions = mean((medium) => medium.collisions);
  const collisionTime = mean((medium) => medium.collisions * medium.collisionTime);
  const backoffTime = mean((medium) => medium.idleSlots) * cell.slot;
  const added = sum(
    holders.map(({ index }) => loneTime(cell, index, uses[index]) - loneTime(cell, index, counted[index])),
  );
  if (holders.length === uses.length) {
    // Under DCF the frame that ends an idle time waits for DIFS, which the chain books after the exchange before it.
    const waits = states.flatMap(({ probability, standings, medium }) =>
      medium
        ? []
        : standings.map(
            ({ settledWakeups }, i) => probability * settledWakeups * (cell.contenders[i].edca ? 0 : cell.aifs),
          ),
    );
    return { uses, collisions, collisionTime, backoffTime: Math.max(0, backoffTime - added + sum(waits)) };
  }

  // Saturated queues take the time that the others leave.
  const left = 1 - sum(holders.map(({ index }) => loneTime(cell, index, counted[index])));
  const share = Math.max(0, 1 - added / left);
  return {
    uses: uses.map((use, i) => (cell.contenders[i].feed ? use : scaled(use, share))),
    collisions: share * collisions,
    collisionTime: share * collisionTime,
    backoffTime: share * backoffTime,
  };
}

/** Seconds a second of a contender's exchanges that meet no other, with the AIFS after them. */
function loneTime({ contenders, aifs }: RefinedCell, index: number, { attempts, collided, burst }: Use): number {
  return (attempts - collided) * atBurst(contenders[index], burst, (e) => e.duration.mean + e.release + aifs);
}

function scaled(use: Use, factor: number): Use {
  const [attempts, collided, successes, drops, served] = [
    use.attempts,
    use.collided,
    use.successes,
    use.drops,
    use.served,
  ].map((rate) => rate * factor);
  return { ...use, attempts, collided, successes, drops, served };
}

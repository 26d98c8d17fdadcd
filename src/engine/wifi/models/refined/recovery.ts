// When a collider resumes its backoff. It waits for the later of its ACK timeout and the end of the longest frame, and
// the bystanders for that end, or for EIFS. So it may lag behind them, or have a head start.
import { windowAt } from '../shared/backoff.js';
import type { RefinedCell, RefinedContender } from './cell.js';
import { ratio } from './ratio.js';

/** What a collision costs and gives one contender, over the rivals that it may meet. */
export interface Recovery {
  /** The mean time for which a collision of its own holds the medium. */
  collisionTime: number;
  /** The probability that it resumes after the bystanders, and by how many slots it then does. */
  lagShare: number;
  lag: number;
  /** By the stage that it enters. The last stands for all later ones. */
  headStarts: HeadStart[];
}

/** Means over all collisions. */
export interface HeadStart {
  /** The slots that it counts down before any bystander does. */
  counted: number;
  /** The probability that it sends again before any bystander can, and the slots of their wait that this cuts off. */
  unopposed: number;
  saved: number;
}

/** `shares` are the chances of each contender to be the other party to a collision. */
export function recoveryOf({ contenders, slot }: RefinedCell, index: number, shares: readonly number[]): Recovery {
  const contender = contenders[index];
  const lagOf = ({ exchange }: RefinedContender, shorterBy: number): number =>
    (Math.max(0, exchange.ackTimeout - shorterBy) - exchange.bystanderWait) / slot;
  let [total, collisionTime, lagShare, lags, leads, rivalLeads, rivalWindows] = [0, 0, 0, 0, 0, 0, 0];
  contenders.forEach((rival, i) => {
    for (const own of contender.exchange.collisions) {
      for (const other of rival.exchange.collisions) {
        const weight = shares[i] * own.probability * other.probability;
        const longest = Math.max(own.time, other.time);
        const lag = lagOf(contender, longest - own.time);
        total += weight;
        collisionTime += weight * longest;
        if (lag > 0) {
          lagShare += weight;
          lags += weight * lag;
        } else {
          leads -= weight * lag;
          rivalLeads -= weight * lagOf(rival, longest - other.time);
          rivalWindows += weight * windowAt(rival.rule, 1);
        }
      }
    }
  });
  const leading = total - lagShare;
  const race = {
    lead: ratio(leads, leading),
    rivalLead: ratio(rivalLeads, leading),
    rivalWindow: ratio(rivalWindows, leading) || 1,
  };
  const stages = 2 + Math.ceil(Math.log2((contender.rule.cwMax + 1) / (contender.rule.cwMin + 1)));
  return {
    collisionTime: collisionTime / total,
    lagShare: lagShare / total,
    lag: ratio(lags, lagShare),
    headStarts: Array.from({ length: stages }, (_, stage) =>
      headStartOf(contender, windowAt(contender.rule, stage), race, leading / total),
    ),
  };
}

/** The slots by which two colliders resume before the bystanders, and the other one's window. */
interface Race {
  lead: number;
  rivalLead: number;
  rivalWindow: number;
}

/** Both count down until one of them sends, or the bystanders join in. `share` of the collisions start such a race. */
function headStartOf({ edca }: RefinedContender, window: number, race: Race, share: number): HeadStart {
  const { lead, rivalLead, rivalWindow } = race;
  // Under DCF a counter of 0 is ahead of the bystanders anyway, and is counted with the backoff.
  const result = { counted: 0, unopposed: 0, saved: edca ? 0 : (share * lead) / window };
  for (let slots = 1; slots < Math.min(lead + 1, window); slots++) {
    const rivalSilent = Math.min(1, Math.max(0, 1 - (slots - lead + rivalLead) / rivalWindow));
    const reached = share * Math.min(1, lead + 1 - slots) * rivalSilent;
    result.counted += reached * (1 - slots / window);
    result.unopposed += reached / window;
    result.saved += (reached * Math.max(0, lead - slots)) / window;
  }
  return result;
}

export function headStartAt({ headStarts }: Recovery, stage: number): HeadStart {
  return headStarts[Math.min(stage, headStarts.length - 1)];
}

/** The slots that a collider sits out, on average. A bystander's transmission cuts its wait short. */
export function slotsLost({ lagShare, lag }: Recovery, bystanders: number): number {
  if (lagShare === 0 || bystanders < 1e-9) return lagShare * lag;
  return (lagShare * Math.expm1(-bystanders * lag)) / Math.expm1(-bystanders);
}

import { sum } from '../../../numerics/matrices.js';
import { conditionalOf, unitsOf, type Conditional, type Rest } from './conditional.js';
import type { Presence } from './contention.js';
import type { Ensemble, Holder } from './ensemble.js';
import { between, valueAt } from './lattice.js';
import { ratio } from './ratio.js';

/** How a holder's stations stand, all together, when the cell has a given backlog. */
export interface Standing extends Presence {
  /** Frames accepted in a second, the sum of the squares of those batches, and the frames lost. */
  accepted: number;
  acceptedSquares: number;
  lost: number;
  /** The squared coefficient of variation of one station's service time. */
  serviceScv: number;
}

/** The units of backlog that the holders' buffers take together. */
export function capacityOf(holders: readonly Holder[]): number {
  return sum(holders.map(({ contender, weight }) => contender.count * unitsOf(contender.queue.buffer, weight)));
}

/** Spreads a backlog over the stations: independent queues that hold as much on average, conditioned on their sum. */
export function standingsAt(
  holders: readonly Holder[],
  ensemble: Ensemble,
  backlog: number,
  point: number,
): Standing[] {
  const { cohorts, sizes } = ensemble;
  const rungs = ensemble.rungsAt(point);
  const conditionals = restsOf(holders, ensemble, rungs).map((rest, c) =>
    conditionalOf(cohorts[c], rungs[c], rest, backlog),
  );
  // The rest's distribution is only a fit, so the frames miss the backlog a little. The odds of being busy make up for it.
  const held = sum(conditionals.map(({ frames }, c) => sizes[c] * frames * cohorts[c].holder.weight));
  const correction = ratio(backlog, held) || 1;
  const unexplained = unexplainedShare(ensemble, conditionals);

  const standings = holders.map(emptyStanding);
  cohorts.forEach(({ holder: { ladder }, member, phase, wakeupRate }, c) => {
    const [standing, given] = [standings[member], conditionals[c]];
    const share = (given.busy * correction) / (1 - given.busy + given.busy * correction);
    const busy = sizes[c] * share;
    const wakeups = (sizes[c] - busy) * wakeupRate;
    const settled = valueAt(ladder, rungs[c], ({ phases }) => phases[phase].settled);
    standing.busy += busy;
    standing.busyVariance += busy * (1 - share) * unexplained;
    standing.company += busy * (1 - ratio(given.alone, given.busy));
    standing.burst +=
      busy * ratio(given.sendable, given.busy) * valueAt(ladder, rungs[c], ({ phases }) => phases[phase].burstBias);
    standing.settledWakeups += wakeups * settled;
    standing.earlyWakeups += wakeups * (1 - settled);
    standing.accepted += sizes[c] * given.accepted;
    standing.acceptedSquares += sizes[c] * given.acceptedSquares;
    standing.lost += sizes[c] * given.lost;
    standing.serviceScv += busy * valueAt(ladder, rungs[c], ({ serviceScv }) => serviceScv);
  });

  const allBusy = sum(standings.map(({ busy }) => busy));
  standings.forEach((standing, member) => {
    const { busy } = standing;
    standing.company = ratio(standing.company, busy);
    standing.burst = Math.min(Math.max(1, ratio(standing.burst, busy)), holders[member].contender.largestTake);
    standing.serviceScv = ratio(standing.serviceScv, busy);
    // A backlog needs a station to hold it.
    if (backlog > 0 && allBusy < 1) standing.busy = allBusy > 0 ? busy / allBusy : 1 / holders.length;
  });
  return standings;
}

function emptyStanding(): Standing {
  return {
    busy: 0,
    busyVariance: 0,
    company: 0,
    burst: 0,
    settledWakeups: 0,
    earlyWakeups: 0,
    accepted: 0,
    acceptedSquares: 0,
    lost: 0,
    serviceScv: 0,
  };
}

/** For each cohort, the backlog of all stations but one of it. */
function restsOf(holders: readonly Holder[], { cohorts, sizes }: Ensemble, rungs: readonly number[]): Rest[] {
  const capacity = capacityOf(holders);
  const means = cohorts.map((cohort, c) => between(cohort.means, rungs[c]));
  const variances = cohorts.map((cohort, c) => between(cohort.variances, rungs[c]));
  return cohorts.map(({ holder, member }, c) => {
    const { count, queue } = holder.contender;
    const rest = { mean: 0, variance: 0, most: capacity - unitsOf(queue.buffer, holder.weight) };
    // The station is taken from its cohort as far as that has one, and else from the holder's other cohorts.
    const own = Math.min(1, sizes[c]);
    const kept = Math.max(0, 1 - ratio(1 - own, count - sizes[c]));
    for (let other = 0; other < cohorts.length; other++) {
      const size = other === c ? sizes[c] - own : sizes[other] * (cohorts[other].member === member ? kept : 1);
      rest.mean += size * means[other];
      rest.variance += size * variances[other];
    }
    return rest;
  });
}

/** The share of the variance of the number of busy stations that is left once the backlog is known: 1 − r². */
function unexplainedShare({ cohorts, sizes }: Ensemble, conditionals: readonly Conditional[]): number {
  let [ofBusy, ofBacklog, covariance] = [0, 0, 0];
  conditionals.forEach(({ busy, frames, squares }, c) => {
    const { weight } = cohorts[c].holder;
    ofBusy += sizes[c] * busy * (1 - busy);
    ofBacklog += sizes[c] * weight ** 2 * (squares - frames ** 2);
    covariance += sizes[c] * weight * frames * (1 - busy);
  });
  return Math.min(1, Math.max(0, 1 - ratio(covariance ** 2, ofBusy * ofBacklog)));
}

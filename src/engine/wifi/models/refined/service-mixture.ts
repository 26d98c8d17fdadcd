// Rivals come whole. Below the intensity of one busy station, a service meets either nobody or one such station.
import { bisect } from '../../../numerics/bisection.js';
import type { RefinedCell } from './cell.js';
import { branch, merged, type Branch, type Duration } from './duration.js';
import { weightedMean } from './ratio.js';
import { ServiceTimes, type Attempts, type Rivals } from './service.js';

/** A station's service at one mean intensity of its rivals. The times are those of `ServiceTimes`. */
export interface Service {
  postBackoff: Duration;
  attempts: Attempts;
  idleAccess: Branch[];
  ownIntensity: number;
  /** Among steady rivals that delay a first frame as much on average, which gives the better shape of the delay. */
  steady(): ServiceTimes;
}

const LOWEST_STEADY = 1e-5;

export class ServiceMixture {
  /** The intensity of one busy rival. */
  private readonly least: number;
  private readonly quiet: ServiceTimes;
  private readonly contested: ServiceTimes;

  constructor(
    private readonly cell: RefinedCell,
    private readonly index: number,
    private readonly rivals: Rivals,
  ) {
    const gaps = cell.contenders.map(({ rule, edca }) => -1 / Math.log1p(-2 / (rule.cwMin + (edca ? 2 : 1))));
    this.least = Math.min(rivals.saturation, 1 / weightedMean(rivals.shares, gaps));
    this.quiet = new ServiceTimes(cell, index, rivals, 0);
    this.contested = new ServiceTimes(cell, index, rivals, this.least);
  }

  at(intensity: number): Service {
    const { quiet, contested } = this;
    if (intensity >= this.least) {
      const times = new ServiceTimes(this.cell, this.index, this.rivals, intensity);
      const { postBackoff, attempts } = times;
      return {
        postBackoff,
        attempts,
        idleAccess: times.idleAccess(),
        ownIntensity: times.ownIntensity(),
        steady: () => times,
      };
    }
    const share = intensity / this.least;
    const mixed = (ofQuiet: Branch | undefined, ofContested: Branch): Branch =>
      merged([
        branch((1 - share) * (ofQuiet?.probability ?? 0), ofQuiet ?? ofContested),
        branch(share * ofContested.probability, ofContested),
      ]);
    const allMixed = (ofQuiet: Branch[], ofContested: Branch[]): Branch[] =>
      ofContested.map((each, i) => mixed(ofQuiet.at(i), each));
    const idleAccess = allMixed(quiet.idleAccess(), contested.idleAccess());
    return {
      postBackoff: mixed(branch(1, quiet.postBackoff), branch(1, contested.postBackoff)),
      attempts: {
        delivered: allMixed(quiet.attempts.delivered, contested.attempts.delivered),
        dropped: mixed(quiet.attempts.dropped, contested.attempts.dropped),
      },
      idleAccess,
      ownIntensity: contested.ownIntensity(),
      steady: () => (share > 0 ? this.steadyWith(merged(idleAccess).mean) : quiet),
    };
  }

  private steadyWith(meanAccess: number): ServiceTimes {
    const timesAt = (intensity: number): ServiceTimes =>
      new ServiceTimes(this.cell, this.index, this.rivals, intensity);
    const isShorter = (intensity: number): boolean => merged(timesAt(intensity).idleAccess()).mean < meanAccess;
    const range = { low: LOWEST_STEADY * this.least, high: this.least };
    return timesAt(bisect(isShorter, range, { relativeWidth: 0.05, scale: 'logarithmic' }).high);
  }
}

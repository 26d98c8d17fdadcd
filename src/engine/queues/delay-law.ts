import { bisect } from '../numerics/bisection.js';
import type { DelayLaw } from '../quality/delay-law.js';
import type { CurvePoint, QueueCurves, QueueMeans } from './solution.js';

/** From a solution's tail and moments, or a run's. */
export function delayLawOf({ delay, delayMoment2 }: QueueMeans, { delayTail }: QueueCurves): DelayLaw {
  const tail = (time: number): CurvePoint => (time > 0 ? delayTail(time) : 1);
  return {
    tail,
    quantile(share) {
      let failure: CurvePoint | undefined;
      const isShort = (time: number): boolean => {
        const point = tail(time);
        if (typeof point !== 'number') failure = point;
        return typeof point === 'number' && point > 1 - share;
      };
      let high = delay;
      while (isShort(high)) high *= 2;
      ({ high } = bisect(isShort, { low: 0, high }, { relativeWidth: 1e-7 }));
      return failure ?? high;
    },
    deviation: () =>
      delayMoment2 === undefined
        ? { note: 'With a finite buffer, only the simulation gives second moments of the delay.' }
        : Math.sqrt(Math.max(0, delayMoment2 - delay ** 2)),
  };
}

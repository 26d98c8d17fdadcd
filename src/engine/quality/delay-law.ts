import type { CurveRequests } from '../measurement.js';
import { finding, type Finding, type Maybe } from './metrics.js';

/** The distribution of the delay of delivered frames, from a model or from a simulation. */
export interface DelayLaw {
  /** P(delay > time). */
  tail(time: number): Maybe<number>;
  quantile(share: number): Maybe<number>;
  deviation(): Maybe<number>;
}

export const OF_ACCESS_DELAY = 'A saturated flow has no arrivals, so this is of its access delay.';
const NO_SHARE = { note: 'A percentile lies between 0 and 100%, as in `delayPercentile(99.9%)`.' };

/**
 * What `curves` asks of `delayStd`, `delayPercentile`, `delayCdf` and `deadlineMiss`. `loss` is the share of the
 * offered frames that are not delivered.
 */
export function delayLawFindings(law: Maybe<DelayLaw>, loss: number, curves: CurveRequests): Finding[] {
  const read = (value: (known: DelayLaw) => Maybe<number>): Maybe<number> => ('note' in law ? law : value(law));
  const fromTail = (time: number, value: (tail: number) => number): Maybe<number> => {
    const tail = read((known) => known.tail(time));
    return typeof tail === 'number' ? value(tail) : tail;
  };
  const { delayStd, delayPercentile = [], delayCdf = [], deadlineMiss = [] } = curves;
  return [
    ...(delayStd
      ? [
          finding(
            'delayStd',
            read((known) => known.deviation()),
          ),
        ]
      : []),
    ...delayPercentile.map((at) =>
      finding('delayPercentile', at > 0 && at < 1 ? read((known) => known.quantile(at)) : NO_SHARE, at),
    ),
    ...delayCdf.map((at) =>
      finding(
        'delayCdf',
        fromTail(at, (tail) => 1 - tail),
        at,
      ),
    ),
    ...deadlineMiss.map((at) =>
      finding('deadlineMiss', loss === 1 ? 1 : fromTail(at, (tail) => loss + (1 - loss) * tail), at),
    ),
  ];
}

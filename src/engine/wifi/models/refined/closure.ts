import { sum } from '../../../numerics/matrices.js';
import { conditionalOf, unitsOf, type Rest } from './conditional.js';
import { between } from './lattice.js';
import type { Occupancy } from './occupancy.js';
import type { ProductForm, QueueClass } from './product-form.js';
import { ratio } from './ratio.js';

/** A class's stations, all together, when the cell has a given backlog. */
export interface ClassState extends Occupancy {
  frames: number;
  /** Frames accepted in a second, the sum of the squares of those batches, and the frames lost. */
  accepted: number;
  acceptedSquares: number;
  lost: number;
  /** The squared coefficient of variation of one station's service time. */
  serviceScv: number;
}

/** The units of backlog that the classes' buffers take together. */
export function capacityOf(classes: readonly QueueClass[]): number {
  return sum(classes.map(({ contender, weight }) => contender.count * unitsOf(contender.queue.buffer, weight)));
}

/** Spreads a backlog over the stations: independent queues at the intensity `point`, conditioned on their sum. */
export function classStatesAt(
  classes: readonly QueueClass[],
  productForm: ProductForm,
  backlog: number,
  point: number,
): ClassState[] {
  const { subclasses, sizes } = productForm;
  const places = productForm.placesAt(point);
  const conditionals = restsOf(classes, productForm, places).map((rest, c) =>
    conditionalOf(subclasses[c], places[c], rest, backlog),
  );
  let held = 0;
  let backlogVariance = 0;
  for (let c = 0; c < subclasses.length; c++) {
    const { weight } = subclasses[c].queueClass;
    const { frames, squares } = conditionals[c];
    held += sizes[c] * weight * frames;
    backlogVariance += sizes[c] * weight ** 2 * (squares - frames ** 2);
  }
  // The rest's distribution is only a fit, so the frames miss the backlog a little. The odds of being busy make up for it.
  const oddsFactor = ratio(backlog, held) || 1;

  const states = classes.map(emptyState);
  let allBusy = 0;
  for (let c = 0; c < subclasses.length; c++) {
    const { member, batchRate, idleShares, serviceScvs, queueClass } = subclasses[c];
    const state = states[member];
    const given = conditionals[c];
    const share = (given.busy * oddsFactor) / (1 - given.busy + given.busy * oddsFactor);
    const busy = sizes[c] * share;
    const wakeups = (sizes[c] - busy) * batchRate;
    const idleShare = between(idleShares, places[c]);
    allBusy += busy;
    state.busy += busy;
    state.frames += sizes[c] * given.frames * oddsFactor;
    state.variance += busy * (1 - share);
    state.loading += sizes[c] * queueClass.weight * given.frames * (1 - given.busy);
    state.notAlone += busy * (1 - ratio(given.alone, given.busy));
    state.idleArrivals += wakeups * idleShare;
    state.postBackoffArrivals += wakeups * (1 - idleShare);
    state.accepted += sizes[c] * given.accepted;
    state.acceptedSquares += sizes[c] * given.acceptedSquares;
    state.lost += sizes[c] * given.lost;
    state.serviceScv += busy * between(serviceScvs, places[c]);
  }

  for (const state of states) {
    const { busy } = state;
    state.loading = Math.min(Math.sqrt(Math.max(0, state.variance)), ratio(state.loading, Math.sqrt(backlogVariance)));
    state.notAlone = ratio(state.notAlone, busy);
    state.serviceScv = ratio(state.serviceScv, busy);
    // A backlog needs a station to hold it.
    if (backlog > 0 && allBusy < 1) state.busy = allBusy > 0 ? busy / allBusy : 1 / classes.length;
  }
  return states;
}

function emptyState(): ClassState {
  return {
    busy: 0,
    variance: 0,
    loading: 0,
    notAlone: 0,
    idleArrivals: 0,
    postBackoffArrivals: 0,
    frames: 0,
    accepted: 0,
    acceptedSquares: 0,
    lost: 0,
    serviceScv: 0,
  };
}

/** For each subclass, the backlog of all stations but one of it. */
function restsOf(
  classes: readonly QueueClass[],
  { subclasses, sizes }: ProductForm,
  places: readonly number[],
): Rest[] {
  const capacity = capacityOf(classes);
  const means = subclasses.map((each, c) => between(each.means, places[c]));
  const variances = subclasses.map((each, c) => between(each.variances, places[c]));
  const logEmpty = subclasses.map((each, c) => between(each.logEmpty, places[c]));
  return subclasses.map(({ queueClass, member }, c) => {
    const { count, queue } = queueClass.contender;
    const rest = { mean: 0, variance: 0, most: capacity - unitsOf(queue.buffer, queueClass.weight), empty: 0 };
    // The station is taken from its subclass as far as that has one, and else from the others of its class.
    const own = Math.min(1, sizes[c]);
    const kept = Math.max(0, 1 - ratio(1 - own, count - sizes[c]));
    for (let other = 0; other < subclasses.length; other++) {
      const size = other === c ? sizes[c] - own : sizes[other] * (subclasses[other].member === member ? kept : 1);
      rest.mean += size * means[other];
      rest.variance += size * variances[other];
      rest.empty += size * logEmpty[other];
    }
    rest.empty = Math.exp(rest.empty);
    return rest;
  });
}

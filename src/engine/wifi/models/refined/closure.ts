import { sum } from '../../../numerics/matrices.js';
import { Conditional, unitsOf, type Rest } from './conditional.js';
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
  /** The share of the busy ones that a departure leaves empty. */
  emptying: number;
}

/** The units of backlog that the classes' buffers take together. */
export function capacityOf(classes: readonly QueueClass[]): number {
  return sum(classes.map(({ contender, weight }) => contender.count * unitsOf(contender.queue.buffer, weight)));
}

/** Spreads a backlog over the stations of one load level: independent queues, conditioned on their sum. */
export class Closure {
  private readonly conditionals: Conditional[] = [];
  private readonly capacity: number;
  private readonly rest: Rest = { mean: NaN, variance: NaN, most: 0, empty: NaN };
  /** By subclass, of one station's backlog at the present intensity. */
  private readonly means: Float64Array;
  private readonly variances: Float64Array;
  private readonly logEmpty: Float64Array;

  constructor(
    private readonly classes: readonly QueueClass[],
    private readonly productForm: ProductForm,
  ) {
    const { subclasses } = productForm;
    for (const subclass of subclasses) this.conditionals.push(new Conditional(subclass));
    this.capacity = capacityOf(classes);
    this.means = new Float64Array(subclasses.length);
    this.variances = new Float64Array(subclasses.length);
    this.logEmpty = new Float64Array(subclasses.length);
  }

  /** By class. The queues have the intensity at which they hold `typical` on average. */
  statesAt(backlog: number, typical: number): ClassState[] {
    const { classes, conditionals } = this;
    const { subclasses, sizes } = this.productForm;
    const places = this.productForm.placesAt(typical);
    this.condition(backlog, places);
    let held = 0;
    let backlogVariance = 0;
    for (let c = 0; c < subclasses.length; c++) {
      const { weight } = subclasses[c];
      const { frames, squares } = conditionals[c];
      held += sizes[c] * weight * frames;
      backlogVariance += sizes[c] * weight ** 2 * (squares - frames ** 2);
    }
    // The rest's distribution is only a fit, so the frames miss the backlog a little. The odds of being busy make up for it.
    const oddsFactor = ratio(backlog, held) || 1;

    const states: ClassState[] = [];
    let allBusy = 0;
    for (let c = 0; c < subclasses.length; c++) {
      const { member, weight, batchRate, idleShares } = subclasses[c];
      if (member === states.length) states.push(emptyState());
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
      state.loading += sizes[c] * weight * given.frames * (1 - given.busy);
      state.notAlone += busy * (1 - ratio(given.alone, given.busy));
      state.idleArrivals += wakeups * idleShare;
      state.postBackoffArrivals += wakeups * (1 - idleShare);
      state.accepted += sizes[c] * given.accepted;
      state.acceptedSquares += sizes[c] * given.acceptedSquares;
      state.lost += sizes[c] * given.lost;
      state.emptying += busy * ratio(given.single, given.busy);
    }

    for (const state of states) {
      const { busy } = state;
      state.loading = Math.min(
        Math.sqrt(Math.max(0, state.variance)),
        ratio(state.loading, Math.sqrt(backlogVariance)),
      );
      state.notAlone = ratio(state.notAlone, busy);
      state.emptying = ratio(state.emptying, busy);
      // A backlog needs a station to hold it.
      if (backlog > 0 && allBusy < 1) state.busy = allBusy > 0 ? busy / allBusy : 1 / classes.length;
    }
    return states;
  }

  private condition(backlog: number, places: Float64Array): void {
    const { subclasses } = this.productForm;
    for (let c = 0; c < subclasses.length; c++) {
      this.means[c] = between(subclasses[c].means, places[c]);
      this.variances[c] = between(subclasses[c].variances, places[c]);
      this.logEmpty[c] = between(subclasses[c].logEmpty, places[c]);
    }
    for (let c = 0; c < subclasses.length; c++) this.conditionals[c].update(places[c], this.restOf(c), backlog);
  }

  /** The backlog of all stations but one of this subclass, until the next call. */
  private restOf(c: number): Rest {
    const { rest, means, variances, logEmpty } = this;
    const { subclasses, sizes } = this.productForm;
    const { member, count, buffer, weight } = subclasses[c];
    // The station is taken from its subclass as far as that has one, and else from the others of its class.
    const own = Math.min(1, sizes[c]);
    const kept = Math.max(0, 1 - ratio(1 - own, count - sizes[c]));
    rest.mean = rest.variance = rest.empty = 0;
    for (let other = 0; other < subclasses.length; other++) {
      const size = other === c ? sizes[c] - own : sizes[other] * (subclasses[other].member === member ? kept : 1);
      rest.mean += size * means[other];
      rest.variance += size * variances[other];
      rest.empty += size * logEmpty[other];
    }
    rest.empty = Math.exp(rest.empty);
    rest.most = this.capacity - unitsOf(buffer, weight);
    return rest;
  }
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
    emptying: 0,
  };
}

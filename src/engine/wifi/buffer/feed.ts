import type { CurveRequests, RunSettings } from '../../measurement.js';
import { AliasTable } from '../../numerics/alias-table.js';
import { Random } from '../../numerics/random.js';
import { Tournament } from '../../numerics/tournament.js';
import { FlowWatch, needsWatch, type SourceWatch } from '../../quality/flow-watch.js';
import type { ArrivalSampler, SamplerFactory } from '../../traffic/arrival-sampler.js';
import { samplerFactory } from '../../traffic/sampler.js';
import { meanBitsOf } from '../flow-sizes.js';
import type { Flow, Network, StationGroup, TransmitQueue } from '../network.js';
import { airtimesOf, lonePsduBits } from '../phy/airtime.js';
import { cfEndAirtime } from '../phy/edca.js';
import { mpduErrorProbability } from '../phy/errors.js';
import { Exchange } from '../phy/exchange.js';
import { addresseesOf, type Addressee } from '../topology.js';
import { FlowTally } from './flow-tally.js';
import { LoadMeter, meteredMatrices } from './load-meter.js';

// These two are classes because V8 compiles a kernel again when an object literal in it is made a second time.

/** The frames of one flow that have one size. */
export class FrameKind {
  readonly lifetime: number;
  /** These two hold for a frame that is sent alone. */
  readonly exchange: Exchange;
  readonly errorProbability: number;

  constructor(
    { network, group: { phy, errors } }: QueuePlan,
    { lifetime = Infinity }: Flow,
    readonly tally: FlowTally,
    readonly bits: number,
  ) {
    const mpduBits = phy.macOverheadBits + bits;
    const exchange = Object.assign(new Exchange(phy), airtimesOf(phy, bits));
    if (lonePsduBits(phy, mpduBits) <= network.rtsThresholdBits) exchange.rts = exchange.cts = 0;
    this.lifetime = lifetime;
    this.exchange = exchange.layOut();
    this.errorProbability = mpduErrorProbability(errors, mpduBits);
  }
}

export class FlowPlan {
  readonly tally = new FlowTally();
  /** What a frame adds to the queue's `meter`. */
  readonly meteredBits: number;
  readonly startSampler: SamplerFactory;
  readonly firstKind: number;
  readonly sizes: AliasTable | undefined;
  private readonly kindsBySize = new Map<number, number>();

  constructor(
    private readonly queue: QueuePlan,
    readonly flow: Flow,
    /** Present when a requested metric needs each source followed. */
    readonly watch: FlowWatch | undefined,
  ) {
    const { payloads } = flow;
    this.firstKind = queue.kinds.length;
    for (const { bits } of payloads) this.addKind(bits);
    this.sizes = payloads.length > 1 ? new AliasTable(payloads.map((size) => size.probability)) : undefined;
    this.meteredBits = queue.meter && meteredMatrices(flow) ? meanBitsOf(payloads) : 0;
    this.startSampler = samplerFactory(flow.source);
  }

  /** The place in `kinds` of a size that the source has decided. */
  kindOfSize(bits: number): number {
    return this.kindsBySize.get(bits) ?? this.addKind(bits);
  }

  private addKind(bits: number): number {
    const kind = this.queue.kinds.push(new FrameKind(this.queue, this.flow, this.tally, bits)) - 1;
    this.kindsBySize.set(bits, kind);
    return kind;
  }
}

const BY_STATION = ['fairness', 'stationThroughput', 'stationDelay', 'stationLoss'];
/** For these, a saturated flow keeps the distribution of its access delay. */
const OF_DELAY_LAW = ['delayStd', 'delayPercentile', 'delayCdf', 'deadlineMiss'];

/** Whether a requested metric needs each source followed. */
export function isWatched(curves: CurveRequests, saturated: boolean): boolean {
  return needsWatch(curves) || [...BY_STATION, ...(saturated ? OF_DELAY_LAW : [])].some((metric) => curves[metric]);
}

/** What the like queues of a group's stations share. */
export class QueuePlan {
  readonly kinds: FrameKind[] = [];
  readonly flows: FlowPlan[];
  /** Its receivers, and the place among them of that of each copy of each flow. */
  readonly addressees: Addressee[];
  readonly places: number[][];
  readonly saturated: boolean;
  readonly cfEnd: number;
  /** The shortest of its flows'; Infinity if no frame expires. */
  readonly lifetime: number;
  readonly meter: LoadMeter | undefined;

  constructor(
    readonly network: Network,
    readonly group: StationGroup,
    readonly queue: TransmitQueue,
    run?: { settings: RunSettings; curves: CurveRequests },
  ) {
    this.lifetime = Math.min(...queue.flows.map(({ lifetime = Infinity }) => lifetime));
    this.saturated = queue.flows.some(({ source }) => source.kind === 'saturated');
    ({ addressees: this.addressees, places: this.places } = addresseesOf(group, queue));
    this.cfEnd = cfEndAirtime(group.phy);
    this.meter = run?.settings.loadWindows ? new LoadMeter(run.settings) : undefined;
    const watch = (): FlowWatch | undefined =>
      run && isWatched(run.curves, this.saturated) ? new FlowWatch(run.settings) : undefined;
    this.flows = queue.flows.map((flow) => new FlowPlan(this, flow, watch()));
  }
}

/** One copy of a flow. Its arrivals and its sizes have random streams of their own, which nothing else draws from. */
export class Stream {
  readonly arrivals: ArrivalSampler;
  readonly watch: SourceWatch | undefined;
  private readonly sizeRandom: Random | undefined;

  constructor(
    readonly plan: FlowPlan,
    /** Its place in its feed. */
    readonly index: number,
    readonly receiver: number,
    keys: number[],
  ) {
    this.arrivals = plan.startSampler(new Random(...keys));
    this.watch = plan.watch?.addSource(this.arrivals.time === Infinity && plan.flow.source.kind !== 'saturated');
    this.sizeRandom = plan.sizes && new Random(...keys, 1);
  }

  /** The place in its queue's `kinds` of a frame of the batch in hand. */
  drawKind(position = 0): number {
    if (this.arrivals.bitsOf !== undefined) return this.plan.kindOfSize(this.arrivals.bitsOf(position));
    const { firstKind, sizes } = this.plan;
    return sizes && this.sizeRandom ? firstKind + sizes.draw(this.sizeRandom) : firstKind;
  }
}

/** The streams into one queue, merged in order of time. */
export class Feed {
  readonly streams: Stream[] = [];
  /** Whose batch comes next. Saturated streams take turns. */
  next: Stream;
  private readonly order: Tournament | undefined;
  private readonly meter: LoadMeter | undefined;
  private turn = 0;

  /** `keys` name the queue among the random streams. */
  constructor({ flows, places, saturated, meter }: QueuePlan, keys: number[]) {
    this.meter = meter;
    flows.forEach((plan, index) => {
      for (let copy = 0; copy < plan.flow.count; copy++) {
        this.streams.push(new Stream(plan, this.streams.length, places[index][copy], [...keys, index, copy]));
      }
    });
    const order = (this.order = this.streams.length > 1 ? new Tournament(this.streams.length) : undefined);
    this.streams.forEach(({ arrivals }, index) => order?.set(index, arrivals.time));
    this.next = this.streams[order && !saturated ? order.earliest : 0];
  }

  advance(): void {
    const { arrivals } = this.next;
    this.meter?.add(arrivals, this.next.plan.meteredBits);
    arrivals.advance();
    if (this.order === undefined) return;
    this.order.set(this.order.earliest, arrivals.time);
    this.next = this.streams[this.order.earliest];
  }

  rotate(): void {
    if (this.order !== undefined) this.next = this.streams[(this.turn = (this.turn + 1) % this.streams.length)];
  }
}

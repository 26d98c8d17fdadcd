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

/** The frames of one flow that have one size. */
export interface FrameKind {
  readonly tally: FlowTally;
  readonly bits: number;
  readonly lifetime: number;
  /** These two hold for a frame that is sent alone. */
  readonly exchange: Exchange;
  readonly errorProbability: number;
}

interface FlowPlan {
  flow: Flow;
  tally: FlowTally;
  /** Present when a requested metric needs each source followed. */
  watch: FlowWatch | undefined;
  /** What a frame adds to the queue's `meter`. */
  meteredBits: number;
  startSampler: SamplerFactory;
  firstKind: number;
  sizes: AliasTable | undefined;
  /** The place in `kinds` of a size that the source has decided. */
  kindOfSize(bits: number): number;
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
    this.flows = queue.flows.map((flow) => {
      const tally = new FlowTally();
      const firstKind = this.kinds.length;
      for (const { bits } of flow.payloads) this.kinds.push(this.kindOf(flow, tally, bits));
      const sizes =
        flow.payloads.length > 1 ? new AliasTable(flow.payloads.map((size) => size.probability)) : undefined;
      const known = new Map(flow.payloads.map(({ bits }, i) => [bits, firstKind + i]));
      const kindOfSize = (bits: number): number => {
        let kind = known.get(bits);
        if (kind === undefined) known.set(bits, (kind = this.kinds.push(this.kindOf(flow, tally, bits)) - 1));
        return kind;
      };
      const watch = run && isWatched(run.curves, this.saturated) ? new FlowWatch(run.settings) : undefined;
      const meteredBits = this.meter && meteredMatrices(flow) ? meanBitsOf(flow.payloads) : 0;
      return {
        flow,
        tally,
        watch,
        meteredBits,
        startSampler: samplerFactory(flow.source),
        firstKind,
        sizes,
        kindOfSize,
      };
    });
  }

  private kindOf({ lifetime = Infinity }: Flow, tally: FlowTally, bits: number): FrameKind {
    const { phy, errors } = this.group;
    const mpduBits = phy.macOverheadBits + bits;
    const exchange = Object.assign(new Exchange(phy), airtimesOf(phy, bits));
    if (lonePsduBits(phy, mpduBits) <= this.network.rtsThresholdBits) exchange.rts = exchange.cts = 0;
    return {
      tally,
      bits,
      lifetime,
      exchange: exchange.layOut(),
      errorProbability: mpduErrorProbability(errors, mpduBits),
    };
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

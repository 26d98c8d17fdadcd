import { sum } from '../../../numerics/matrices.js';
import { meanFrameRate } from '../../../traffic/source.js';
import type { RadioPower } from '../../network.js';
import { meanPayloadBits } from '../shared/cell.js';
import type { Airtime } from '../shared/channel-results.js';
import { NOTHING_DELIVERED, SATURATED, type FlowResult, type Missing } from '../shared/flow-results.js';
import { bufferResultOf, type BufferResult } from './buffer-result.js';
import type { RefinedCell } from './cell.js';
import { delayShapeOf, shifted, withMean, type DelayDistribution } from './delay-distribution.js';
import { airtimeOf, powerOf } from './radio.js';
import { ratio } from './ratio.js';
import { deliveredShareOf, ServiceTimes } from './service.js';
import type { CellSolution } from './solve.js';
import { usageOf, type Usage } from './usage.js';

export interface FlowOutcome extends FlowResult {
  retryDrop: number;
  delays: DelayDistribution | Missing;
}

/** What depends on whether a flow's queue is saturated. */
type Queueing = Pick<FlowOutcome, 'servedRate' | 'overflow' | 'values' | 'delays'>;

/** A station that delivers fewer frames a second than this is starved: its delays and its energy mean nothing. */
const STARVED_BELOW = 1e-4;

/** Reads each flow's metrics off a solution. */
export class Report {
  readonly airtime: Airtime;
  /** By contender; undefined when it is saturated. */
  private readonly buffers: (BufferResult | undefined)[];
  private readonly usage: Usage;

  constructor(
    private readonly cell: RefinedCell,
    private readonly solution: CellSolution,
    private readonly power: RadioPower,
  ) {
    this.buffers = cell.contenders.map((_, index) => bufferResultOf(solution, index));
    const accepted = this.buffers.map((buffer, i) => (buffer?.acceptedRate ?? 0) * cell.contenders[i].count);
    this.usage = usageOf(cell, solution, accepted);
    this.airtime = airtimeOf(cell, this.usage);
  }

  flowsOf(index: number): FlowOutcome[] {
    const { count, queue, group } = this.cell.contenders[index];
    const { attempts, collided, successes, drops } = this.usage.uses[index];
    const buffer = this.buffers[index];
    const energy = this.energyOf(index);
    const retryDrop = ratio(drops, successes + drops);
    return (buffer ? this.buffered(index, buffer) : this.saturated(index)).map((queueing, i) => {
      const flow = queue.flows[i];
      const attemptRate = queueing.servedRate * ratio(attempts, successes + drops);
      const values = {
        ...queueing.values,
        collision: ratio(collided, attempts),
        attempt: attemptRate / this.slotRate(),
        ...(group.aggregation && { aggregateSize: 1 }),
        ...energy,
      };
      const offeredRate = flow.count * meanFrameRate(flow.source);
      return {
        ...queueing,
        name: flow.name,
        stations: count,
        meanPayloadBits: meanPayloadBits(flow),
        offeredRate,
        attemptRate,
        retryDrop,
        values,
      };
    });
  }

  private buffered(index: number, buffer: BufferResult): Queueing[] {
    const { queueClass, weights, queueLength, busy, acceptedRate, flows, deliveredShare } = buffer;
    // Little's law, for the buffer and for its head.
    const stay = Math.max(queueLength, busy) / acceptedRate;
    const head = busy / acceptedRate;
    const isServed = this.deliveredBy(index) / busy > STARVED_BELOW;
    const shape = isServed ? delayShapeOf(queueClass, weights) : undefined;
    return flows.map(({ acceptedRate: servedRate, overflow, relativeWait }, flow): Queueing => {
      const excess = queueClass.contender.exchange.flowExcess[flow];
      const [queueDelay, accessDelay] = [(stay - head) * relativeWait, head * deliveredShare + excess];
      if (!shape || servedRate === 0) {
        const values = { delay: NOTHING_DELIVERED, queueDelay: NOTHING_DELIVERED, accessDelay: NOTHING_DELIVERED };
        const held = queueLength * ratio(servedRate, acceptedRate);
        return { servedRate, overflow, values: { ...values, queueLength: held }, delays: NOTHING_DELIVERED };
      }
      const delay = queueDelay + accessDelay;
      const values = { delay, queueDelay, accessDelay, queueLength: servedRate * (queueDelay + head + excess) };
      return { servedRate, overflow, values, delays: shifted(withMean(shape, delay - excess), excess) };
    });
  }

  private saturated(index: number): Queueing[] {
    const contender = this.cell.contenders[index];
    const { uses } = this.usage;
    const { successes, drops, intensity } = uses[index];
    const rivals = sum(uses.map((use) => use.intensity)) - intensity / contender.count;
    const service = new ServiceTimes(this.cell, index, this.solution.rivals[index], rivals);
    const head = contender.count / (successes + drops);
    const accessDelayOf = (flow: number): number | Missing =>
      this.deliveredBy(index) > STARVED_BELOW
        ? head * deliveredShareOf(service, ratio(drops, successes + drops)) + contender.exchange.flowExcess[flow]
        : NOTHING_DELIVERED;
    return contender.flowShares.map((share, flow) => ({
      servedRate: (share * (successes + drops)) / contender.count,
      values: { delay: SATURATED, queueDelay: SATURATED, accessDelay: accessDelayOf(flow), queueLength: SATURATED },
      delays: SATURATED,
    }));
  }

  /** Frames a second at one station. */
  private deliveredBy(index: number): number {
    return this.usage.uses[index].successes / this.cell.contenders[index].count;
  }

  /** A station's joules for each frame that any of its queues delivers. */
  private energyOf(index: number): FlowResult['values'] {
    const { cell, usage, solution, power } = this;
    const { group } = cell.contenders[index];
    const members = cell.contenders.flatMap((contender, i) => (contender.group === group ? [i] : []));
    const delivered = group.count * sum(members.map((i) => this.deliveredBy(i)));
    const emptyShare = members.reduce((share, i) => share * (1 - (this.buffers[i]?.busy ?? 1)), 1);
    const isServed =
      delivered > STARVED_BELOW * group.count * (1 - emptyShare) &&
      members.some((i) => cell.contenders[i].frameRate > 0);
    const watts = Object.entries(powerOf(cell, usage, solution.states, members, emptyShare, power));
    return Object.fromEntries(
      watts.map(([metric, value]) => [metric, isServed ? value / delivered : NOTHING_DELIVERED]),
    );
  }

  /** Idle slots and busy periods a second. */
  private slotRate(): number {
    const { airtimePayload, airtimeHeaders, airtimeCollisions } = this.airtime;
    const idle = Math.max(0, 1 - airtimePayload - airtimeHeaders - airtimeCollisions);
    const lone = sum(this.usage.uses.map(({ attempts, collided }) => attempts - collided));
    return idle / this.cell.slot + this.usage.collisions + lone;
  }
}

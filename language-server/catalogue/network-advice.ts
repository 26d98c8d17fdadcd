// Legal settings that most likely do something other than was meant.
import { sum } from '../../src/engine/numerics/matrices.js';
import { largestBatch, meanFrameRate } from '../../src/engine/traffic/source.js';
import { meanBitsOf } from '../../src/engine/wifi/flow-sizes.js';
import type { Flow, StationGroup, TransmitQueue } from '../../src/engine/wifi/network.js';
import { framesThatFit } from '../../src/engine/wifi/phy/aggregation.js';
import { airtimesOf } from '../../src/engine/wifi/phy/airtime.js';
import { mpduErrorProbability } from '../../src/engine/wifi/phy/errors.js';
import { formatQuantity } from '../../src/study/units.js';
import type { BuildContext } from './kind.js';
import { adviseOnSize, adviseOnTxop } from './network-size-advice.js';

/** A flow with the block that describes it, which may be its group's. */
interface WrittenFlow {
  flow: Flow;
  context: BuildContext;
}

const LARGEST_BUFFER = 100_000;
/** A group that takes less of the medium than this seldom has two frames waiting, unless they arrive together. */
const LIGHT_LOAD = 0.2;

export function advise(group: StationGroup, context: BuildContext, written: readonly WrittenFlow[] = []): void {
  const blockOf = (flow: Flow): BuildContext => written.find((each) => each.flow === flow)?.context ?? context;
  for (const queue of group.queues) {
    const blockWith = (name: string): BuildContext =>
      queue.flows.map(blockOf).find((block) => block.has(name)) ?? context;
    adviseOnBuffer(group, queue, blockWith('buffer'));
    const oversize = queue.flows.filter((flow) => adviseOnSize(group.phy, flow, blockOf(flow)));
    if (oversize.length === 0) adviseOnTxop(group.phy, queue, blockWith('txopLimit'));
  }
  if (group.phy.mcsFormat && !context.has('aggregation')) adviseToAggregate(group, context);
  adviseOnErrors(group, context);
}

const flowsOf = ({ queues }: StationGroup): Flow[] => queues.flatMap(({ flows }) => flows);

function adviseOnBuffer(group: StationGroup, { buffer, flows, txopLimit }: TransmitQueue, context: BuildContext): void {
  if (!group.aggregation || flows.length === 0) return;
  const frames = Math.max(...flows.map(({ payloads }) => framesThatFit(group, meanBitsOf(payloads), txopLimit)));
  // Saturated downlinks divide the buffer evenly.
  const sharing = group.accessPoint ? flows.filter(({ source }) => source.kind === 'saturated') : [];
  const receivers = Math.max(1, sum(sharing.map(({ count }) => count)));
  if (frames === 1 || buffer >= frames * receivers) return;
  const isWritten = context.has('buffer');
  const shared = receivers > 1 ? `, shared by ${receivers} receivers,` : '';
  const roomy = 2 * frames * receivers;
  const text = roomy <= LARGEST_BUFFER ? `${roomy}` : 'infinite';
  context.report(
    'warning',
    isWritten ? 'buffer' : 'aggregation',
    `${isWritten ? 'A' : 'The default'} \`buffer\` of ${buffer}${shared} caps the aggregates, which could hold ${frames} frames. ` +
      'It must hold the frames on the air, and those that arrive meanwhile.',
    { code: 'buffer-caps-aggregate', fix: { title: `Set buffer to ${text}`, set: 'buffer', text } },
  );
}

function adviseToAggregate(group: StationGroup, context: BuildContext): void {
  const { phy, count } = group;
  const flows = flowsOf(group);
  if (flows.length === 0) return;
  const cycle = (bits: number): number => {
    const { data, ack } = airtimesOf(phy, bits);
    return phy.difs + (phy.cwMin / 2) * phy.slot + data + phy.sifs + ack;
  };
  const load = sum(
    flows.map((flow) => count * flow.count * meanFrameRate(flow.source) * cycle(meanBitsOf(flow.payloads))),
  );
  const matters = load >= LIGHT_LOAD || flows.some(({ source }) => largestBatch(source) > 1);
  const bits = Math.max(...flows.map(({ payloads }) => meanBitsOf(payloads)));
  const [carried, nominal] = [bits / cycle(bits), phy.dataRate].map((rate) => formatQuantity(rate, 'bit/s', 3));
  context.report(
    matters ? 'warning' : 'info',
    undefined,
    `\`${context.name}\` has no \`aggregation\`, which real stations use from 802.11n on. One frame an access carries about ` +
      `${carried} of the PHY's ${nominal}. Write \`aggregation = ampdu\`, or \`none\` if this is meant.`,
    { code: 'no-aggregation', fix: { title: 'Set aggregation to ampdu', set: 'aggregation', text: 'ampdu' } },
  );
}

function adviseOnErrors(group: StationGroup, context: BuildContext): void {
  const { phy, errors } = group;
  const sizes = flowsOf(group).flatMap(({ payloads }) => payloads);
  const hopeless = sizes.find(({ bits }) => mpduErrorProbability(errors, phy.macOverheadBits + bits) > 0.999);
  if (hopeless && errors?.per === 'bit') {
    const message = `At this \`bitErrorRate\` more than 99.9% of the frames of ${hopeless.bits / 8} B are spoiled.`;
    context.report('warning', 'bitErrorRate', message);
  }
}

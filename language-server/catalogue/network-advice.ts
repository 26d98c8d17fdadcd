import type { StationGroup } from '../../src/engine/wifi/network.js';
import { mpduErrorProbability } from '../../src/engine/wifi/phy/errors.js';
import type { BuildContext } from './kind.js';
import { DEFAULT_BUFFER } from './network-queues.js';

/** Legal settings that most likely do something other than was meant. */
export function advise({ phy, queues, errors, aggregation }: StationGroup, context: BuildContext): void {
  if (
    aggregation &&
    queues.some(({ buffer }) => buffer === DEFAULT_BUFFER && buffer < aggregation.maxMpdus) &&
    !context.has('buffer')
  ) {
    const message = `A \`buffer\` of ${DEFAULT_BUFFER} frames never fills an A-MPDU of ${aggregation.maxMpdus}.`;
    context.report('info', 'aggregation', message);
  }
  const sizes = queues.flatMap(({ flows }) => flows.flatMap(({ payloads }) => payloads));
  const hopeless = sizes.find(({ bits }) => mpduErrorProbability(errors, phy.macOverheadBits + bits) > 0.999);
  if (hopeless && errors?.per === 'bit') {
    const message = `At this \`bitErrorRate\` more than 99.9% of the frames of ${hopeless.bits / 8} B are spoiled.`;
    context.report('warning', 'bitErrorRate', message);
  }
}

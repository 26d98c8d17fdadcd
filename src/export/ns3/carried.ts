import type { Network } from '../../engine/wifi/network.js';

/** The fields that the program plays, or names as a difference. Any other is refused, so that none is lost in silence. */
const CARRIED = {
  network: 'phy rtsThresholdBits maxAttempts collisionWait power groups',
  group: 'name count phy queues errors aggregation accessPoint',
  phy: 'modulation mcsFormat dataRate ackRate controlRate slot sifs difs propagation cwMin cwMax macOverheadBits ackBits rtsBits ctsBits',
  mcsFormat:
    'standard mcs width streams guardInterval preamble preambleTime symbolTime bitsPerSymbol serviceAndTailBits',
  aggregation: 'maxMpdus maxAmpduBits maxAmsduBits',
  queue: 'category buffer cwMin cwMax aifs txopLimit flows',
  flow: 'name count source payloads lifetime',
};

const STANDARDS: readonly string[] = ['n', 'ac', 'ax'];

function othersIn(part: keyof typeof CARRIED, data: object = {}): string[] {
  const carried = CARRIED[part].split(' ');
  return Object.entries(data).flatMap(([name, value]) => (value === undefined || carried.includes(name) ? [] : name));
}

/** The names of all in a network that the program knows nothing of. */
export function uncarriedIn(network: Network): string[] {
  const inGroups = network.groups.flatMap((group) => {
    const { phy, aggregation, queues } = group;
    return [
      ...(phy.mcsFormat && !STANDARDS.includes(phy.mcsFormat.standard) ? [`dot11${phy.mcsFormat.standard}`] : []),
      ...othersIn('group', group),
      ...othersIn('phy', phy),
      ...othersIn('mcsFormat', phy.mcsFormat),
      ...othersIn('aggregation', aggregation),
      ...queues.flatMap((queue) => [
        ...othersIn('queue', queue),
        ...queue.flows.flatMap((flow) => othersIn('flow', flow)),
      ]),
    ];
  });
  return [...new Set([...othersIn('network', network), ...inGroups])];
}

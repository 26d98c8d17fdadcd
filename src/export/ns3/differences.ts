import type { Network, StationGroup } from '../../engine/wifi/network.js';
import { DSSS_PREAMBLES } from '../../engine/wifi/phy/airtime.js';
import { uncarriedIn } from './carried.js';
import { floorDifferencesOf, floorObstaclesOf } from './floor-differences.js';
import { basicRates, nominalRate, physOf } from './modes.js';
import { needsAssociation, needsFloor } from './sites.js';

// What ns-3 cannot play as the network states it.

/** ns-3's limit on an MSDU, 2304 B, less LLC/SNAP. */
const MAX_PAYLOAD_BYTES = 2296;
const TXOP_UNIT = 32e-6;
/** The one rate that the standard gives a short preamble, and ns-3 does not. */
const SLOWEST_SHORT_RATE = 2e6;

type Rule = (group: StationGroup, network: Network) => string | false;

const payloadsOf = ({ queues }: StationGroup): number[] =>
  queues.flatMap(({ flows }) => flows.flatMap(({ payloads }) => payloads.map(({ bits }) => bits / 8)));

const GROUP_OBSTACLES: Rule[] = [
  (group) =>
    payloadsOf(group).some((bytes) => bytes > MAX_PAYLOAD_BYTES) &&
    `its \`payload\` is above ns-3's largest, ${MAX_PAYLOAD_BYTES} B.`,
  ({ phy: { mcsFormat: format } }) =>
    format?.standard === 'ac' &&
    format.mcs === 9 &&
    format.width === 20e6 &&
    format.streams === 6 &&
    'ns-3 has no MCS 9 at 20 MHz with 6 streams.',
  ({ queues }) =>
    queues.some(({ flows }) => flows.some(({ lifetime }) => lifetime !== flows[0].lifetime)) &&
    'ns-3 has one `lifetime` for a queue, and the flows of this one differ.',
];

const GROUP_DIFFERENCES: Rule[] = [
  (group) => !payloadsOf(group).every(Number.isInteger) && 'its `payload` is rounded up to whole bytes.',
  (group, network) =>
    physOf(group).some(
      (phy) => basicRates(network, group).findLast((rate) => rate <= nominalRate(phy)) !== phy.ackRate,
    ) && 'its `ackRate` is not kept. ns-3 sends an ACK no faster than the data, and no slower than a CTS if it can.',
  ({ queues }) =>
    queues.some(({ txopLimit }) => Math.abs(txopLimit / TXOP_UNIT - Math.round(txopLimit / TXOP_UNIT)) > 1e-6) &&
    'its `txopLimit` is not a multiple of 32 µs, which a debug build of ns-3 refuses.',
  ({ aggregation }, { maxAttempts }) =>
    aggregation !== undefined &&
    aggregation.maxMpdus > 1 &&
    maxAttempts < Infinity &&
    'at `maxAttempts` ns-3 never drops a frame that a block ACK reports missing, and sends a BlockAckReq after a ' +
      'drop. Up to 3.43 it drops a whole A-MPDU once its first frame has run out of attempts.',
  ({ phy: { modulation, ackRate, controlRate } }, { rtsThresholdBits }) =>
    modulation.kind === 'dsss' &&
    modulation.preamble === DSSS_PREAMBLES.short &&
    (ackRate === SLOWEST_SHORT_RATE || (controlRate === SLOWEST_SHORT_RATE && rtsThresholdBits < Infinity)) &&
    'despite `preamble = short`, ns-3 sends an ACK or CTS at 2 Mb/s with the long preamble, which takes 96 µs more.',
  ({ queues }) =>
    queues.some(({ txopLimit }) => txopLimit > 0) &&
    'where a TXOP ends too near its `txopLimit` for a CF-End, ns-3 lets the holder back off while the others wait out ' +
      'the NAV, so a busy holder can shut them out. The standard makes it wait too.',
  ({ phy, queues }) =>
    queues.some(({ flows }) => flows[0].lifetime !== undefined) &&
    phy.mcsFormat !== undefined &&
    'under a block ACK agreement ns-3 may send a BlockAckReq for a frame that outlives its `lifetime`.',
  ({ phy, aggregation }, { maxAttempts }) =>
    phy.mcsFormat !== undefined &&
    (aggregation?.maxMpdus ?? 1) === 1 &&
    phy.mcsFormat.standard !== 'n' &&
    maxAttempts < Infinity &&
    'ns-3 sends a BlockAckReq after each frame that it drops at `maxAttempts`.',
  ({ queues }, { groups }) =>
    queues[0].category === undefined &&
    groups.some((other) => other.count > 0 && other.queues.some(({ txopLimit }) => txopLimit > 0)) &&
    'in ns-3 a station with no `category` ignores CF-End, so it waits out the whole limit of each TXOP of the others.',
];

function broken(rules: Rule[], network: Network): string[] {
  return network.groups
    .filter(({ count }) => count > 0)
    .flatMap((group) =>
      rules.flatMap((rule) => rule(group, network) || []).map((message) => `\`${group.name}\`: ${message}`),
    );
}

/** What rules an export out. */
export function obstaclesOf(network: Network): string[] {
  if (network.phy.modulation.kind === 'unrounded') {
    return ['ns-3 has no PHY like `timings`. Use a standard one, such as `dot11b`.'];
  }
  const uncarried = uncarriedIn(network).map((name) => `The program does not carry \`${name}\`.`);
  return [...uncarried, ...broken(GROUP_OBSTACLES, network), ...(needsFloor(network) ? floorObstaclesOf(network) : [])];
}

/** What the program plays otherwise than the network says. */
export function differencesOf(network: Network): string[] {
  const { mcsFormat } = network.phy;
  return [
    network.collisionWait === 'eifs' && '`collisionWait = eifs` is not exported: in ns-3 bystanders wait DIFS.',
    mcsFormat?.preamble === 'standard' && '`preamble = standard` is not exported: ns-3 has its own training fields.',
    !!network.keepsWindowAfterDrop &&
      network.maxAttempts < Infinity &&
      !needsAssociation(network) &&
      'Up to 3.43, ns-3 resets the contention window at a drop, as `windowReset = drop` does. With hidden stations its ' +
        'throughput then differs by up to a quarter.',
    ...broken(GROUP_DIFFERENCES, network),
    ...(needsFloor(network) ? floorDifferencesOf(network) : []),
  ].filter((message) => message !== false);
}

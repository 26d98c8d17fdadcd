import type { Network } from '../../engine/wifi/network.js';
import { allGroups } from '../../engine/wifi/topology.js';

/** The fields that the program plays, or names as a difference. Any other is refused, so that none is lost in silence. */
const CARRIED = {
  network:
    'phy rtsThresholdBits maxAttempts keepsWindowAfterDrop collisionWait power groups receivers hidden pathLoss links',
  link: 'name phy channel',
  group:
    'name count phy queues errors aggregation accessPoint home at transceiver channels colour links emlsr ofdmaUsers trigger',
  transceiver: 'txPower noiseFigure sensitivity preambleSinr energyThreshold captureMargin obssPd',
  emlsr: 'paddingDelay transitionDelay',
  trigger: 'users randomUnits interval asksForReports grantBits ocwMin ocwMax muEdca',
  muEdca: 'aifsn cwMin cwMax timer',
  phy: 'modulation mcsFormat slower dataRate ackRate controlRate slot sifs difs propagation cwMin cwMax macOverheadBits ackBits rtsBits ctsBits',
  mcsFormat:
    'standard mcs width streams guardInterval preamble preambleTime symbolTime bitsPerSymbol serviceAndTailBits',
  aggregation: 'maxMpdus maxAmpduBits maxAmsduBits',
  queue: 'category buffer cwMin cwMax aifs txopLimit flows',
  flow: 'name count source payloads lifetime to',
};

function othersIn(part: keyof typeof CARRIED, data: object = {}): string[] {
  const carried = CARRIED[part].split(' ');
  return Object.entries(data).flatMap(([name, value]) => (value === undefined || carried.includes(name) ? [] : name));
}

/** The names of all in a network that the program knows nothing of. */
export function uncarriedIn(network: Network): string[] {
  const inGroups = allGroups(network).flatMap((group) => {
    const { phy, aggregation, transceiver, emlsr, trigger, queues } = group;
    return [
      ...othersIn('group', group),
      ...othersIn('phy', phy),
      ...othersIn('mcsFormat', phy.mcsFormat),
      ...othersIn('aggregation', aggregation),
      ...othersIn('transceiver', transceiver),
      ...othersIn('emlsr', emlsr),
      ...othersIn('trigger', trigger),
      ...othersIn('muEdca', trigger?.muEdca),
      ...queues.flatMap((queue) => [
        ...othersIn('queue', queue),
        ...queue.flows.flatMap((flow) => othersIn('flow', flow)),
      ]),
    ];
  });
  const inLinks = network.links?.flatMap((link) => othersIn('link', link)) ?? [];
  return [...new Set([...othersIn('network', network), ...inLinks, ...inGroups])];
}

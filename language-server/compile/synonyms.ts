// What people write for a name of the language, where spelling is no guide. Keys are in lower case, with no `_`.

export interface Meant {
  name: string;
  /** Says how it differs. With one, the value needs thought, so there is no quick fix. */
  caveat?: string;
}

const SAME: Record<string, string> = {
  delay:
    'latency meandelay avgdelay averagedelay delaymean meanlatency avglatency e2edelay sojourn sojourntime responsetime',
  throughput: 'goodput tput thr thput carried',
  offered: 'offeredload load',
  loss: 'plr packetloss frameloss lossrate lossratio lossprobability droprate drops',
  overflow: 'blocking bufferoverflow',
  collision: 'collisionrate collisionprobability',
  queueLength: 'queuesize backlog occupancy',
  queueDelay: 'waitingtime queueingdelay queuingdelay',
  accessDelay: 'macdelay servicetime',
  delayP50: 'median mediandelay',
  jitter: 'ipdv delayjitter',
  age: 'aoi ageofinformation',
  fairness: 'jain jainindex jainsindex jfi fairnessindex',
  delayCdf: 'cdf latencycdf',
  delayTail: 'ccdf delayccdf',
  payload: 'size packetsize framesize payloadsize packetlength framelength length msdu',
  buffer: 'queue queuesize queuelength buffersize capacity',
  count: 'n number num stations nodes clients users',
  width: 'bandwidth channelwidth bw',
  streams: 'nss spatialstreams',
  guardInterval: 'gi',
  rate: 'lambda arrivalrate packetrate',
  interval: 'period',
  load: 'offered offeredload',
  category: 'ac accesscategory',
  frameErrorRate: 'per fer packeterrorrate',
  bitErrorRate: 'ber',
  lifetime: 'ttl',
  phy: 'standard',
  duration: 'time simtime simulationtime length',
  runs: 'replications repetitions repeats trials',
  methods: 'models model',
  simulation: 'sim simulate simulator montecarlo',
  stations: 'sta stas nodes node clients client group',
  accessPoint: 'ap',
  saturated: 'fullbuffer backlogged greedy saturation',
  cbr: 'constant periodic',
  rtsCts: 'rts',
  infinite: 'inf infinity unlimited',
  log: 'ln logarithmic',
  dot11n: 'wifi4 ht',
  dot11ac: 'wifi5 vht',
  dot11ax: 'wifi6 wifi6e he',
  dot11be: 'wifi7 eht',
};

const AKIN: [written: string, name: string, caveat: string][] = [
  ['datarate rate phyrate bitrate', 'mcs', 'From 802.11n on, the rate follows from `mcs`, `width` and `streams`'],
  ['mcs', 'dataRate', 'Before 802.11n there is no MCS; give `dataRate`, such as `11 Mbps` or `24 Mbps`'],
  ['retries retrylimit maxretries maxretry', 'maxAttempts', 'Set `maxAttempts`, which counts the first attempt too'],
  ['aifs', 'aifsn', 'Set `aifsn`, the slots that follow the SIFS'],
  ['cw window contentionwindow', 'cwMin', 'Set `cwMin` and `cwMax`'],
  ['rate bitrate', 'load', '`load` is the offered bit rate, and the traffic has a `rate` of frames'],
  ['rate', 'interval', 'Give the `interval` between frames, which is 1 / rate'],
  ['interval period mean', 'rate', 'Give the `rate`, as in `rate = 1 / 20 ms`'],
  ['rtt roundtrip', 'delay', 'There is no round trip; `delay` is one way, from arrival to the ACK'],
  [
    'maxdelay delaymax maxlatency',
    'delayPercentile',
    'The largest delay grows with the run; use `delayPercentile(99.9%)`',
  ],
];

/** Measures that people expect as metrics, with the metrics that they are made of. */
const DERIVED: [written: string, expression: string, needs: string][] = [
  ['pdr deliveryratio packetdeliveryratio deliveryrate delivery reliability successrate', '1 - loss', 'loss'],
  ['delayvariance delayvar', 'delayStd ^ 2', 'delayStd'],
  ['energyefficiency', '1 / energy', 'energy'],
];

function keyOf(name: string): string {
  return name.toLowerCase().replaceAll('_', '');
}

function isAmong(name: string, written: string): boolean {
  return written.split(' ').includes(keyOf(name));
}

/** `802.11ax`, `ieee80211ax`, `11ax` and `Wi-Fi 6` are all `dot11ax`. */
export function standardMeant(written: string): string | undefined {
  const key = written.toLowerCase().replace(/[\s_.-]/g, '');
  const letters = /^(?:ieee|wifi|dot)?(?:802)?11([a-z]{1,2})$/.exec(key)?.[1] ?? /^(a[cx]|be)$/.exec(key)?.[1];
  return letters
    ? `dot11${letters}`
    : Object.keys(SAME).find((name) => name.startsWith('dot11') && isAmong(key, SAME[name]));
}

export function synonymOf(name: string, candidates: readonly string[]): Meant | undefined {
  const percentile = /^(?:delay|latency)?p(\d\d)(\d*)(?:delay|latency)?$/.exec(keyOf(name));
  if (percentile && candidates.includes(`delayP${percentile[1]}${percentile[2]}`))
    return { name: `delayP${percentile[1]}` };
  if (percentile && candidates.includes('delayPercentile'))
    return { name: `delayPercentile(${percentile[1]}${percentile[2] && '.'}${percentile[2]}%)` };
  const standard = standardMeant(name);
  const same = candidates.find(
    (candidate) =>
      candidate !== name &&
      (candidate === standard || (Object.hasOwn(SAME, candidate) && isAmong(name, SAME[candidate]))),
  );
  if (same) return { name: same };
  const akin = AKIN.filter(([written, meant]) => isAmong(name, written) && candidates.includes(meant));
  // A group has both a `load` and an `mcs`.
  const [, meant, caveat] = akin.find(([, each]) => each === 'load') ?? akin.at(0) ?? [];
  if (meant) return { name: meant, caveat };
  return isAmong(name, 'rate phyrate bitrate') && candidates.includes('dataRate') ? { name: 'dataRate' } : undefined;
}

/** The expression of a `measure` that `name` usually stands for. */
export function measureMeant(name: string, metrics: readonly string[]): string | undefined {
  return DERIVED.find(([written, , needs]) => isAmong(name, written) && metrics.includes(needs))?.[1];
}

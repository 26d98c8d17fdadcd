import { stringify } from 'csv-stringify/sync';
import { sum } from '../../engine/numerics/matrices.js';
import type { Flow, Network, StationGroup, TransmitQueue } from '../../engine/wifi/network.js';
import { framesPerMpdu } from '../../engine/wifi/phy/aggregation.js';
import { paramColumn } from '../../study/output/csv.js';
import type { Params, ParamValue } from '../../study/results.js';
import type { Probe, SimulationPlan } from '../../study/study.js';
import { basicRates, channelFields, dataMode, legacyMode } from './modes.js';
import { SourceTable } from './sources.js';
import { block, list, literal, struct } from './syntax.js';

export interface Ns3Point {
  /** For the `study` column. */
  study: string;
  params: Params;
  network: Network;
  simulation: Pick<SimulationPlan, 'duration' | 'warmup' | 'runs' | 'seed'>;
  probes: Probe[];
}

const CATEGORIES = { voice: 'AC_VO', video: 'AC_VI', bestEffort: 'AC_BE', background: 'AC_BK' };
/** In the order of `PrintRows`. */
const PRINTED_COLUMNS = ['method', 'subject', 'metric', 'value', 'unit', 'ci95', 'at', 'runs', 'note'];
const LARGEST_UNSIGNED = 2 ** 32 - 1;
/** The most that ns-3 takes, which no transmission reaches. */
const LARGEST_RTS_THRESHOLD = 4_692_480;
/** ns-3 computes the window from a power of two, which overflows past this. */
const MOST_WINDOW_RETRIES = 20;

const cells = (values: ParamValue[]): string => literal(stringify([values], { eof: false }));
const bytes = (bits: number): number => Math.min(Math.floor(bits / 8), LARGEST_UNSIGNED);

/** The points as C++ tables of the types in `cpp/model.h`. */
export function scenarioCode(points: Ns3Point[]): string {
  const sources = new SourceTable();
  const swept = [...new Set(points.flatMap(({ params }) => Object.keys(params)))];
  const pointCode = ({
    study,
    params,
    simulation: { duration, warmup, runs, seed },
    probes,
    network,
  }: Ns3Point): string =>
    struct({
      cells: cells([study, ...swept.map((name) => (Object.hasOwn(params, name) ? params[name] : ''))]),
      duration,
      warmup,
      runs,
      seed,
      tails: list(
        probes.filter(({ metric }) => metric === 'delayTail').map(({ label, at }) => list([cells([label]), at])),
      ),
      network: networkCode(network, sources),
    });
  const table = block(points.map(pointCode));
  return [
    '// The scenario.',
    `const char* const CSV_HEADER = ${cells(['study', ...swept.map(paramColumn), ...PRINTED_COLUMNS])};`,
    ...sources.declarations,
    `const std::vector<Point> POINTS = ${table};`,
  ].join('\n\n');
}

function networkCode(network: Network, sources: SourceTable): string {
  return struct({
    ...channelFields(network.phy),
    rtsThreshold: Math.min(bytes(network.rtsThresholdBits), LARGEST_RTS_THRESHOLD),
    maxAttempts: network.maxAttempts,
    windowRetries: Math.min(network.maxAttempts - 1, MOST_WINDOW_RETRIES),
    groups: block(network.groups.map((group) => groupCode(network, group, sources))),
  });
}

function groupCode(network: Network, group: StationGroup, sources: SourceTable): string {
  const { phy, errors, aggregation } = group;
  return struct({
    count: group.count,
    dataMode: literal(dataMode(phy)),
    controlMode: literal(legacyMode(phy, phy.controlRate)),
    basicModes: list(basicRates(network, group).map((rate) => literal(legacyMode(phy, rate)))),
    streams: phy.mcsFormat?.streams ?? 1,
    frameErrorRate: errors?.per === 'frame' ? errors.probability : 0,
    bitErrorRate: errors?.per === 'bit' ? errors.probability : 0,
    maxMpdus: aggregation?.maxMpdus ?? 1,
    maxAmpdu: aggregation && aggregation.maxMpdus > 1 ? bytes(aggregation.maxAmpduBits) : 0,
    maxAmsdu: bytes(aggregation?.maxAmsduBits ?? 0),
    receiverPerCopy: group.accessPoint === true && aggregation !== undefined,
    queues: block(group.queues.map((queue) => queueCode(network, group, queue, sources))),
  });
}

function queueCode({ phy }: Network, group: StationGroup, queue: TransmitQueue, sources: SourceTable): string {
  return struct({
    category: queue.category ? CATEGORIES[queue.category] : 'AC_BE_NQOS',
    buffer: Math.min(queue.buffer, roomNeeded(group, queue)),
    cwMin: queue.cwMin,
    cwMax: queue.cwMax,
    aifsn: Math.round((queue.aifs - phy.sifs) / phy.slot),
    txopLimit: queue.txopLimit,
    lifetime: queue.flows[0].lifetime ?? Infinity,
    flows: block(queue.flows.map((flow) => flowCode(flow, sources))),
  });
}

/** The program keeps a saturated queue full, so it gets no more room than two transmissions to each receiver. */
function roomNeeded(group: StationGroup, { flows }: TransmitQueue): number {
  if (flows.some(({ source }) => source.kind !== 'saturated')) return LARGEST_UNSIGNED;
  const perMpdu = Math.max(...flows.flatMap(({ payloads }) => payloads.map(({ bits }) => framesPerMpdu(group, bits))));
  return 2 * sum(flows.map(({ count }) => count)) * (group.aggregation?.maxMpdus ?? 1) * perMpdu;
}

function flowCode({ name, count, source, payloads }: Flow, sources: SourceTable): string {
  return struct({
    subject: cells([name]),
    copies: count,
    source: `&${sources.nameOf(source)}`,
    payloads: list(payloads.map(({ bits }) => Math.ceil(bits / 8))),
    shares: list(payloads.map(({ probability }) => probability)),
  });
}

import { stringify } from 'csv-stringify/sync';
import { sum } from '../../engine/numerics/matrices.js';
import type { Flow, Network, StationGroup, TransmitQueue } from '../../engine/wifi/network.js';
import { framesPerMpdu } from '../../engine/wifi/phy/aggregation.js';
import { linksOfGroup } from '../../engine/wifi/topology.js';
import { paramColumn } from '../../study/output/csv.js';
import type { Params, ParamValue } from '../../study/results.js';
import type { Probe, SimulationPlan } from '../../study/study.js';
import { Declarations } from './declarations.js';
import { floorName } from './floor.js';
import { channelFields, formatCode } from './modes.js';
import { needsAssociation, needsFloor } from './sites.js';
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

/** The C++ functions that make a network's nodes, with their headers. */
const BUILDERS = {
  cell: { name: 'BuildCell', header: 'cell' },
  adHoc: { name: 'BuildAdHoc', header: 'ad-hoc' },
  bsses: { name: 'BuildBsses', header: 'bss' },
};
type Builder = (typeof BUILDERS)['cell'];

function builderOf(network: Network): Builder {
  return needsAssociation(network) ? BUILDERS.bsses : needsFloor(network) ? BUILDERS.adHoc : BUILDERS.cell;
}

export function buildersOf(points: Ns3Point[]): Builder[] {
  return [...new Set(points.map(({ network }) => builderOf(network)))];
}

/** The points as C++ tables of the types in `cpp/model.h`. */
export function scenarioCode(points: Ns3Point[]): string {
  const declarations = new Declarations();
  const sources = new SourceTable(declarations);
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
      network: networkCode(network, { seed, runs }, sources, declarations),
    });
  const table = block(points.map(pointCode));
  return [
    points.some(({ network }) => needsFloor(network)) ? '#include "floor.h"' : '#include "model.h"',
    '// The scenario.',
    `Builder ${buildersOf(points)
      .map(({ name }) => name)
      .join(', ')};`,
    `const char* const CSV_HEADER = ${cells(['study', ...swept.map(paramColumn), ...PRINTED_COLUMNS])};`,
    ...declarations.code,
    `const std::vector<Point> POINTS = ${table};`,
  ].join('\n\n');
}

function networkCode(
  network: Network,
  simulation: { seed: number; runs: number },
  sources: SourceTable,
  declarations: Declarations,
): string {
  const { maxAttempts, keepsWindowAfterDrop } = network;
  const senders = network.groups.filter(({ count }) => count > 0);
  const streams = senders.flatMap(linksOfGroup).map(({ phy }) => phy.mcsFormat?.streams ?? 1);
  return struct({
    build: builderOf(network).name,
    ...channelFields(network.phy),
    streams: Math.max(1, ...streams),
    rtsThreshold: Math.min(bytes(network.rtsThresholdBits), LARGEST_RTS_THRESHOLD),
    maxAttempts,
    windowRetries: Math.min(keepsWindowAfterDrop ? maxAttempts : maxAttempts - 1, MOST_WINDOW_RETRIES),
    groups: block(senders.map((group) => groupCode(network, group, sources))),
    ...(needsFloor(network) && { floor: `&${floorName(network, senders, simulation, declarations)}` }),
  });
}

function groupCode(network: Network, group: StationGroup, sources: SourceTable): string {
  const { errors, aggregation } = group;
  return struct({
    count: group.count,
    format: needsFloor(network) ? '{}' : formatCode(network, group),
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

/** The program keeps a saturated queue full, so it gets no more room than two transmissions to each receiver a link. */
function roomNeeded(group: StationGroup, { flows }: TransmitQueue): number {
  if (flows.some(({ source }) => source.kind !== 'saturated')) return LARGEST_UNSIGNED;
  const perMpdu = Math.max(...flows.flatMap(({ payloads }) => payloads.map(({ bits }) => framesPerMpdu(group, bits))));
  const routes = sum(flows.map(({ count }) => count)) * linksOfGroup(group).length;
  return 2 * routes * (group.aggregation?.maxMpdus ?? 1) * perMpdu;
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

// Frames that are longer than IEEE 802.11-2016 allows. They are played as they are written.
import { meanFrameRate } from '../../src/engine/traffic/source.js';
import { meanBitsOf } from '../../src/engine/wifi/flow-sizes.js';
import type { Flow, TransmitQueue } from '../../src/engine/wifi/network.js';
import { endsWithin, MAX_PPDU_TIME } from '../../src/engine/wifi/phy/aggregation.js';
import { airtimesOf } from '../../src/engine/wifi/phy/airtime.js';
import type { Phy } from '../../src/engine/wifi/phy/phy.js';
import { formatQuantity } from '../../src/study/units.js';
import type { BuildContext, ReportOptions } from './kind.js';
import { MAX_BATCH } from './traffic-batches.js';

/** Table 9-19. A PHY that is written out in full is held only to the largest MPDU of any standard. */
const MAX_MSDU_BYTES = 2304;
const MAX_MPDU_BYTES = 11_454;
const ETHERNET_BYTES = 1500;

const largestBitsOf = ({ payloads }: Flow): number => Math.max(...payloads.map(({ bits }) => bits));
const time = (seconds: number): string => formatQuantity(seconds, 's', 4);
const written = (value: number): number => Number(value.toPrecision(9));

/** Says whether it warned. */
export function adviseOnSize(phy: Phy, flow: Flow, context: BuildContext): boolean {
  const bits = largestBitsOf(flow);
  const [unit, limit] = phy.modulation.kind === 'unrounded' ? ['MPDU', MAX_MPDU_BYTES] : ['MSDU', MAX_MSDU_BYTES];
  if (bits <= 8 * limit) return false;
  const { data } = airtimesOf(phy, bits);
  const tooLong =
    phy.mcsFormat && !endsWithin(data, MAX_PPDU_TIME)
      ? `, and its ${time(data)} on the air are past the longest PPDU, ${time(MAX_PPDU_TIME)}`
      : '';
  context.report(
    'warning',
    'payload',
    `A frame of ${Math.ceil(bits / 8)} B is past the standard's largest ${unit}, ${limit} B${tooLong}. It is sent whole, as no ` +
      'station could. Send a burst as several frames, with `batch` on the traffic or with `pictures`.',
    { code: 'oversize-frame', fix: splitting(flow, context) },
  );
  return true;
}

/** Smaller frames that offer the same load. */
function splitting(flow: Flow, context: BuildContext): ReportOptions['fix'] {
  const { source, payloads } = flow;
  const bytes = largestBitsOf(flow) / 8;
  const batch = Math.ceil(bytes / ETHERNET_BYTES);
  if (source.kind === 'cbr' && !source.batch && payloads.length === 1 && batch <= MAX_BATCH) {
    const text = `${Math.round(bytes / batch)} B`;
    const also = { traffic: `cbr { interval = ${written(source.interval * 1e3)} ms, batch = ${batch} }` };
    return { title: `Send batches of ${batch} frames of ${text}`, set: 'payload', text, also };
  }
  const fix = { title: `Set payload to ${ETHERNET_BYTES} B`, set: 'payload', text: `${ETHERNET_BYTES} B` };
  if (source.kind === 'saturated' || source.kind === 'pictures' || context.has('load')) return fix;
  const load = `${written((meanFrameRate(source) * meanBitsOf(payloads)) / 1e6)} Mbps`;
  return { ...fix, title: `${fix.title}, at the same load`, also: { load } };
}

/** Clause 10.22.2.8: a frame is fragmented to fit its TXOP, unless it is sent under a block ACK agreement. */
export function adviseOnTxop(phy: Phy, { flows, txopLimit }: TransmitQueue, context: BuildContext): void {
  if (phy.mcsFormat || txopLimit === 0 || flows.length === 0) return;
  const bits = Math.max(...flows.map(largestBitsOf));
  const { data, ack } = airtimesOf(phy, bits);
  const exchange = data + phy.sifs + ack;
  if (endsWithin(exchange, txopLimit)) return;
  const isWritten = context.has('txopLimit');
  context.report(
    'warning',
    isWritten ? 'txopLimit' : 'category',
    `A frame of ${Math.ceil(bits / 8)} B and its ACK take ${time(exchange)}, past the \`txopLimit\` of ${time(txopLimit)}. ` +
      'The standard would fragment it, but it is sent whole, as under a limit of 0.',
    { code: 'frame-exceeds-txop', fix: { title: 'Set txopLimit to 0 s', set: 'txopLimit', text: '0 s' } },
  );
}

import type { Profile } from './columns.js';
import { streamName } from './ffprobe.js';
import type { FlowTable } from './flows.js';
import { wordsOf } from './headers.js';

/** Wireshark's Info column starts with the ports, as in "5000 → 2006 Len=252". */
const PORTS_IN_INFO = /^(?:\[[^\]]*\] *)?(\d{1,5}) +(?:→|>|\?|\\342\\206\\222) +(\d{1,5})\b/;

/** Tallies the rows of a table that names addresses, ports or streams, and tells which pass the filter. */
export function flowFilterFor(columns: Profile[], flows: FlowTable): (cells: string[], bytes: number) => boolean {
  const find = (name: RegExp): number => columns.findIndex((column) => name.test(wordsOf(column.name)));
  const [type, stream] = [find(/^codec type$/), find(/^stream index$/)];
  if (type >= 0 || stream >= 0) {
    return (cells, bytes) => {
      const protocol = streamName(cells[type], cells[stream]);
      return flows.admits(protocol, bytes, () => ({ protocol }));
    };
  }
  const [from, to] = ['source|src', 'destination|dest|dst'].map((end) => ({
    address: find(new RegExp(`^((ip|ipv6|eth) )?(${end})( ?(ip|addr|address))?$`)),
    port: find(new RegExp(`^((tcp|udp) )?(${end}) ?port$`)),
  }));
  if (Math.max(from.address, from.port, to.address, to.port) < 0) return () => true;
  const [protocol, info] = [find(/\bproto(col)?$/), find(/\binfo$/)];
  return (cells, bytes) => {
    const ports = from.port < 0 && to.port < 0 ? PORTS_IN_INFO.exec(cells[info] ?? '')?.slice(1) : undefined;
    const [sourcePort, destinationPort] = ports ?? [cells[from.port], cells[to.port]];
    const [source, destination] = [cells[from.address], cells[to.address]];
    return flows.admits(`${cells[protocol]} ${source} ${sourcePort} ${destination} ${destinationPort}`, bytes, () => ({
      protocol: cells[protocol] ?? '',
      source,
      sourcePort: Number(sourcePort) || undefined,
      destination,
      destinationPort: Number(destinationPort) || undefined,
    }));
  };
}

import {
  counted,
  flowName,
  isFiltered,
  largestFlows,
  TraceError,
  type Flow,
  type ReadOptions,
} from '../../engine/traces/trace.js';

/** Later flows are still filtered and read, but not listed. */
const MOST_LISTED = 100_000;

export interface FlowEnds extends Omit<Flow, 'flow' | 'events' | 'bytes'> {
  /** Link-layer addresses, which a filter may name too. */
  stations?: string[];
  /** The addresses that count as sending and as receiving it, where they are more or fewer than its two ends. */
  senders?: string[];
  receivers?: string[];
  /** The port that its protocol is known by, where the file shows none. */
  usualPort?: number;
}

/** Tallies the flows of a file, and applies the filter to them. */
export class FlowTable {
  private readonly entries = new Map<string, { flow: Flow; isKept: boolean }>();
  /** Whether flows must be told apart by their link-layer addresses too. */
  readonly filtersStations: boolean;
  /** False where the reader keeps one flow by itself. */
  merges = true;
  private kept = 0;
  private seen = 0;

  constructor(private readonly filter: ReadOptions) {
    const { address, sender, receiver } = filter;
    this.filtersStations = [address, sender, receiver].some((each) => MAC_ADDRESS.test(each?.trim() ?? ''));
  }

  /** Counts an event, and tells whether it passes the filter. `describe` is called once for each new key. */
  admits(key: string, bytes: number, describe: () => FlowEnds): boolean {
    let entry = this.entries.get(key);
    if (!entry) {
      const described = describe();
      const { stations, senders, receivers, usualPort, ...ends } = described;
      const flow = { flow: this.entries.size + 1, ...ends, events: 0, bytes: 0 };
      entry = { flow, isKept: (this.filter.flow ?? flow.flow) === flow.flow && this.passes(described) };
      if (this.entries.size < MOST_LISTED) this.entries.set(key, entry);
    }
    entry.flow.events++;
    entry.flow.bytes += bytes;
    this.seen++;
    if (entry.isKept) this.kept++;
    return entry.isKept;
  }

  /** Whether the filter's addresses let a flow pass, whatever its ports. */
  hasAddresses({
    source = '',
    destination = '',
    stations = [],
    senders = [source],
    receivers = [destination],
  }: FlowEnds): boolean {
    const { address, sender, receiver } = this.filter;
    const isAmong = (wanted: string | undefined, addresses: string[]): boolean =>
      wanted === undefined || addresses.map(canonical).includes(canonical(wanted));
    return (
      isAmong(address, [source, destination, ...stations]) && isAmong(sender, senders) && isAmong(receiver, receivers)
    );
  }

  list(): Flow[] {
    return Array.from(this.entries.values(), ({ flow }) => flow);
  }

  finish(assumptions: string[], warnings: string[]): void {
    const flows = counted(this.entries.size, 'flow');
    if (!isFiltered(this.filter)) {
      if (this.entries.size < 2 || !this.merges) return;
      const [largest] = largestFlows(this.list(), 1);
      const name = flowName(largest).slice(0, 200);
      assumptions.push(`All ${flows} are merged; \`--flow ${largest.flow}\` would keep the largest, ${name}.`);
    } else if (this.seen === 0) {
      throw new TraceError('This file names no addresses, ports or flows to filter by.');
    } else if (this.kept === 0) {
      const refusal = `The filter matches none of the ${flows}. \`wlan trace\` without a filter lists them.`;
      throw new TraceError([refusal, ...warnings].join(' '));
    } else {
      assumptions.push(`The filter keeps ${this.kept.toLocaleString('en-US')} of ${counted(this.seen, 'event')}.`);
    }
  }

  private passes(ends: FlowEnds): boolean {
    const { port } = this.filter;
    const ports = [ends.sourcePort, ends.destinationPort, ends.usualPort];
    return (port === undefined || ports.includes(port)) && this.hasAddresses(ends);
  }
}

const MAC_ADDRESS = /^[\da-f]{2}([:-][\da-f]{2}){5}$/i;

/** One spelling for each address. That of IPv6 is RFC 5952's, as the URL parser writes it. */
export function canonical(address: string): string {
  const text = address.trim().toLowerCase();
  if (MAC_ADDRESS.test(text)) return text.replaceAll('-', ':');
  const url = `http://[${text}]`;
  return text.includes(':') && URL.canParse(url) ? new URL(url).hostname.slice(1, -1) : text;
}

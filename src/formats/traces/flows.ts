import { counted, TraceError, type Flow, type ReadOptions } from '../../engine/traces/trace.js';

/** Later flows are still filtered and read, but not listed. */
const MOST_LISTED = 100_000;

export interface FlowEnds extends Omit<Flow, 'flow' | 'events' | 'bytes'> {
  /** Link-layer addresses, which a filter may name too. */
  stations?: string[];
}

/** Tallies the flows of a file, and applies the filter to them. */
export class FlowTable {
  private readonly entries = new Map<string, { flow: Flow; isKept: boolean }>();
  private readonly address?: string;
  private kept = 0;
  private seen = 0;

  constructor(private readonly filter: ReadOptions) {
    this.address = filter.address === undefined ? undefined : canonical(filter.address);
  }

  /** Whether flows must be told apart by their link-layer addresses too. */
  get filtersStations(): boolean {
    return MAC_ADDRESS.test(this.address ?? '');
  }

  /** Counts an event, and tells whether it passes the filter. `describe` is called once for each new key. */
  admits(key: string, bytes: number, describe: () => FlowEnds): boolean {
    let entry = this.entries.get(key);
    if (!entry) {
      const { stations = [], ...ends } = describe();
      const flow = { flow: this.entries.size + 1, ...ends, events: 0, bytes: 0 };
      entry = { flow, isKept: this.passes(flow, stations) };
      if (this.entries.size < MOST_LISTED) this.entries.set(key, entry);
    }
    entry.flow.events++;
    entry.flow.bytes += bytes;
    this.seen++;
    if (entry.isKept) this.kept++;
    return entry.isKept;
  }

  list(): Flow[] {
    return Array.from(this.entries.values(), ({ flow }) => flow);
  }

  finish(assumptions: string[]): void {
    const { address, port, flow } = this.filter;
    const flows = counted(this.entries.size, 'flow');
    if ((address ?? port ?? flow) === undefined) {
      if (this.entries.size > 1) assumptions.push(`All ${flows} are merged; \`--flow 1\` would keep the first.`);
    } else if (this.seen === 0) {
      throw new TraceError('This file names no addresses, ports or flows to filter by.');
    } else if (this.kept === 0) {
      throw new TraceError(`The filter matches none of the ${flows}. \`wlan trace\` without a filter lists them.`);
    } else {
      assumptions.push(`The filter keeps ${this.kept.toLocaleString('en-US')} of ${counted(this.seen, 'event')}.`);
    }
  }

  private passes(flow: Flow, stations: string[]): boolean {
    const { port, flow: wanted } = this.filter;
    const addresses = [flow.source ?? '', flow.destination ?? '', ...stations];
    return (
      (wanted === undefined || wanted === flow.flow) &&
      (port === undefined || port === flow.sourcePort || port === flow.destinationPort) &&
      (this.address === undefined || addresses.some((address) => canonical(address) === this.address))
    );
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

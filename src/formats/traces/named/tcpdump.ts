// What tcpdump prints, with any of -n, -q, -e, -v, -x, -A, -# and -tt to -ttttt.
import { counted, TraceError, type Trace } from '../../../engine/traces/trace.js';
import { withoutData } from '../captures/packet-log.js';
import type { EventLog } from '../event-log.js';
import type { FlowEnds } from '../flows.js';
import { keyOf } from '../table-flows.js';
import { lineSink, StrayLines, type LineReader, type TextFormat } from '../text-sink.js';
import { PacketClock, STAMP } from './packet-clock.js';
import { serviceNamed } from './services.js';

const PACKET = new RegExp(String.raw`^\s*(?:\d+\s+)?(${STAMP})\s+(\S.*)$`);
const UNTIMED = /^IP6? (\S+ > \S+: |\(tos )/;
const MAC = String.raw`[\da-f]{2}(?::[\da-f]{2}){5}`;
const OWN_WORDS =
  /^(?:\S+ +(?:In|Out|B|M|P) +)?(IP6? (\S+ > \S+: |\()|ARP, )|\bethertype \S+ \(0x|, (IPv[46]|ARP), length \d|\dus tsft |\d Mb\/s .*(MHz|Beacon|RA:)/;
const MESSAGE =
  /^(tcpdump: |reading from file|listening on|dropped privs|Warning: |(\^C)?\d+ packets? (captured|received|dropped)|\^C)/;
const ENDS = /(?:^|IP6? |[:)] +)([\w.:%-]+) > ([\w.:%-]+): (.*)/;
const STATIONS = new RegExp(String.raw`(${MAC})(?: \([^)]*\))? > (${MAC}|Broadcast)`);
const RADIO = /\dus tsft |\d Mb\/s |\d MHz |\b(BSSID|RA|TA):|^(Beacon|Probe Re\w+) \(/;
const CARRIES_DATA = /\b(IP6?|ARP,|EAPOL|Data IV:|LLC,|SNAP|ethertype|Information,|Unnumbered,) /;
const WITHOUT_PORTS = /^(?:\[[^\]]*\] )*(ICMP6?|igmp|ESP|AH|GRE|OSPF|VRRP|HBH|PIM|ip-proto|frag |udp$|tcp$)/i;

/** Which length a line shows depends on the options. The first that it has counts, which is the outermost. */
const LENGTHS: [what: string, pattern: RegExp, header?: number][] = [
  ['the length on the link', /(?:ethertype \S+ \(0x\w+\)|, (?:IPv[46]|ARP|802\.3)), length (\d+)/],
  ['the IP length', /\bproto:? .*?length:? (\d+)(?:\)|, (?:options|bad))/],
  ['the IP length', /payload length: (\d+)\)/, 40],
  ["the payload's length", /\blength:? (\d+)/],
  ["the payload's length", /: (?:tcp|udp) (\d+)|\d:\d+\((\d+)\)|\((\d+)\)$/],
];
const BARE_ACK = /: (\.|[SFRP]+) .*\b(ack|win) \d/;

export const tcpdump: TextFormat = {
  names: ['tcpdump'],
  recognises(sample) {
    const packets = sample.flatMap((text) => PACKET.exec(text)?.[2] ?? (UNTIMED.test(text) ? text : []));
    return 4 * packets.filter((text) => OWN_WORDS.test(text)).length > packets.length;
  },
  open: (log, sample) => lineSink(new TcpdumpReader(log, sample)),
};

class TcpdumpReader implements LineReader {
  private readonly clock: PacketClock;
  private readonly strays = new StrayLines();
  private readonly lengths = new Set<string>();
  private readonly counts = { notData: 0, badFcs: 0, unsized: 0, namedPorts: 0 };
  /** With -v, a packet goes on in the next line. */
  private open?: { time: number; text: string };

  constructor(
    private readonly log: EventLog,
    sample: string[],
  ) {
    this.clock = new PacketClock(
      sample.flatMap((text) => PACKET.exec(text)?.[1] ?? []),
      log,
    );
  }

  read(text: string, line: number): void {
    const [, stamp, rest] = PACKET.exec(text) ?? [];
    if (stamp) {
      this.close();
      this.open = { time: this.clock.read(stamp, line), text: rest.trimEnd() };
    } else if (UNTIMED.test(text)) {
      throw new TraceError('The packets have no times. Run tcpdump without -t.', { line });
    } else if (/^\s/.test(text)) {
      if (this.open?.text.endsWith(')') && /^\s+\S+ > \S+: /.test(text)) this.open.text += ` ${text.trim()}`;
    } else if (!MESSAGE.test(text)) this.strays.add(text, line);
  }

  finish(): Trace {
    this.close();
    const { log, lengths } = this;
    const { notData, badFcs, unsized, namedPorts } = this.counts;
    if (lengths.size > 0) {
      const advice = lengths.has(LENGTHS[0][0]) ? '' : ' With -e, tcpdump prints the length on the link.';
      log.assumptions.push(`A packet's size is ${[...lengths].join(', or else ')}.${advice}`);
    }
    if (notData > 0) log.assumptions.push(withoutData(notData));
    if (badFcs > 0) log.assumptions.push(`Left out: ${counted(badFcs, 'frame')} with a wrong FCS.`);
    if (unsized > 0)
      log.warnings.push(
        `No length is shown for ${counted(unsized, 'packet')}, so the bytes are too few. Read the capture itself.`,
      );
    if (namedPorts > 0 && log.options.port !== undefined) {
      log.warnings.push(
        `The filter cannot tell the ports of ${counted(namedPorts, 'packet')} from their names. Run tcpdump with -n.`,
      );
    }
    this.strays.report(log, 'tcpdump');
    const amounts = lengths.size > 0 ? 'sizes' : undefined;
    return log.finish({ format: 'tcpdump text', needsCutting: false, amounts, timing: 'time' });
  }

  private close(): void {
    if (!this.open) return;
    const { time, text } = this.open;
    this.open = undefined;
    if (/\bbad-fcs\b/.test(text)) this.counts.badFcs++;
    else if (RADIO.test(text) && (/\b(Beacon|Probe Re\w+) \(/.test(text) || !CARRIES_DATA.test(text)))
      this.counts.notData++;
    else {
      const [size, ends] = [this.sizeIn(text), this.endsIn(text)];
      const key = this.log.flows.filtersStations ? `${keyOf(ends)} ${ends.stations?.join()}` : keyOf(ends);
      if (this.log.flows.admits(key, size, () => ends)) this.log.add(time, size);
    }
  }

  private sizeIn(text: string): number {
    for (const [what, pattern, header = 0] of LENGTHS) {
      const found = pattern.exec(text);
      if (!found) continue;
      this.lengths.add(what);
      return Number(found.slice(1).find(Boolean)) + header;
    }
    if (!BARE_ACK.test(text)) this.counts.unsized++;
    return 0;
  }

  private endsIn(text: string): FlowEnds {
    const [, from, to] = STATIONS.exec(text) ?? [];
    const [sender = from, receiver = to] = ['SA', 'DA'].map((role) =>
      text.includes(`${role}:`) ? /^[\da-f:]{17}/.exec(text.split(`${role}:`)[1])?.[0] : undefined,
    );
    const [, source, destination, rest] = ENDS.exec(text) ?? [];
    if (!source)
      return { protocol: /\b(ARP|EAPOL)\b/.exec(text)?.[1] ?? 'other', source: sender, destination: receiver };
    const other = WITHOUT_PORTS.exec(rest)?.[1].trim().toUpperCase();
    const [[sourceAddress, sourcePort], [destinationAddress, destinationPort]] = [source, destination].map((end) =>
      other || /^(\d+\.){3}\d+$/.test(end) || !end.includes('.') ? ([end, undefined] as const) : this.split(end),
    );
    return {
      protocol: other ?? (/^(Flags \[|tcp \d|[.SFRP]+ )/.test(rest) ? 'TCP' : sourceAddress === source ? 'IP' : 'UDP'),
      source: sourceAddress,
      sourcePort,
      destination: destinationAddress,
      destinationPort,
      stations: [sender ?? '', receiver ?? ''],
      senders: [sourceAddress, sender ?? ''],
      receivers: [destinationAddress, receiver ?? ''],
    };
  }

  /** The port stands behind the last dot, as a number or as the name of a service. */
  private split(end: string): readonly [address: string, port?: number] {
    const dot = end.lastIndexOf('.');
    const name = end.slice(dot + 1);
    const port = /^\d+$/.test(name) ? Number(name) : serviceNamed(name)?.port;
    if (port === undefined) this.counts.namedPorts++;
    return [end.slice(0, dot), port];
  }
}

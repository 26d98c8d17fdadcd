// The one-line summaries of packets that Wireshark and tshark write. They show ports only for bare TCP and UDP, so
// the other rows find their connection once the whole file is known.
import { counted } from '../../../engine/traces/trace.js';
import { withoutData } from '../captures/packet-log.js';
import { EventLog } from '../event-log.js';
import type { FlowEnds } from '../flows.js';
import { keyOf } from '../table-flows.js';
import { Connections, WITHOUT_PORTS, type Kind } from './connections.js';
import { serviceNamed } from './services.js';

/** As in "5000 → 2006 Len=252", behind any remarks in brackets, and perhaps with names. */
const PORTS =
  /^(?:\[[^\]]*\] *)*(?:[\w-]+ ?\()?(\d{1,5}|[a-z][\w-]*)\)? *(?:→|-?>|\?|\\342\\206\\222|â†’|ΓåÆ) *(?:[\w-]+ ?\()?(\d{1,5}|[a-z][\w-]*)\b/;
const OLD_PORTS = /^Source port: (?:\S+ \()?([\w-]+)\)? +Destination port: (?:\S+ \()?([\w-]+)/;
const WIFI = /^(802\.11|IEEE 802|WLAN)/;
const WIFI_DATA = /^(\[[^\]]*\] *)*((QoS )?Data\b|Fragmented IEEE 802\.11)/;

export class Summaries {
  /** Only its two growing lists are used. */
  private readonly rows = new EventLog({});
  private readonly kindOfRow: number[] = [];
  private readonly kinds: Kind[] = [];
  private readonly places = new Map<string, number>();
  private notData = 0;
  private lacksInfo = false;
  private isWifi = false;

  constructor(private readonly log: EventLog) {}

  /** `info` is absent where the file has no such column. */
  add(time: number, bytes: number, ends: FlowEnds, info?: string): void {
    if (WIFI.test(ends.protocol)) {
      if (!info && !this.lacksInfo) {
        this.lacksInfo = true;
        this.log.warnings.push('Without the Info column, beacons and ACKs cannot be told from data, and count too.');
      }
      this.isWifi = true;
      if (info && !WIFI_DATA.test(info)) {
        this.notData++;
        return;
      }
    }
    const shown = ends.sourcePort ? ends : { ...ends, ...portsIn(ends.protocol, info ?? '') };
    const key = keyOf(shown);
    let place = this.places.get(key);
    if (place === undefined) {
      place = this.kinds.push({ ...shown, pair: [ends.source, ends.destination].sort().join(' ') }) - 1;
      this.places.set(key, place);
    }
    this.rows.add(time, bytes);
    this.kindOfRow.push(place);
  }

  finish(): void {
    const { assumptions, warnings, options, flows } = this.log;
    const connections = new Connections(this.kinds);
    const doubts = { joined: 0, guessed: 0, usual: 0, unknown: 0 };
    const { times, amounts } = this.rows;
    this.kindOfRow.forEach((place, row) => {
      const { ends, how } = connections.endsOf(this.kinds[place], options.port);
      if (how && flows.hasAddresses(ends)) doubts[how]++;
      this.logRow(times[row], amounts[row], ends);
    });
    const rows = (count: number): string => `${counted(count, 'row')} with no ports`;
    const advice = 'Read the capture itself, or export columns for the ports.';
    if (this.notData > 0) (times.length > 0 ? assumptions : warnings).push(withoutData(this.notData));
    if (this.isWifi) assumptions.push('A length includes the radio header, if the capture had one.');
    if (doubts.joined + doubts.guessed > 0)
      assumptions.push(
        `Joined to the latest connection between their addresses: ${rows(doubts.joined + doubts.guessed)}.`,
      );
    if (doubts.guessed > 0 && (options.port ?? options.flow) !== undefined) {
      warnings.push(
        `The filter may be wrong about ${rows(doubts.guessed)}, whose addresses have several connections. ${advice}`,
      );
    }
    if (options.port === undefined) return;
    if (doubts.usual > 0)
      warnings.push(`Kept because ${options.port} is the usual port of their protocol: ${rows(doubts.usual)}.`);
    if (doubts.unknown > 0)
      warnings.push(`Left out: ${rows(doubts.unknown)}, which may have used port ${options.port}. ${advice}`);
  }

  private logRow(time: number, bytes: number, ends: FlowEnds): void {
    if (this.log.flows.admits(keyOf(ends), bytes, () => ends)) this.log.add(time, bytes);
  }
}

function portsIn(protocol: string, info: string): Pick<FlowEnds, 'sourcePort' | 'destinationPort'> {
  const [, ...names] = PORTS.exec(info) ?? OLD_PORTS.exec(info) ?? [];
  const [sourcePort, destinationPort] = names.map((name) => Number(name) || serviceNamed(name)?.port);
  return WITHOUT_PORTS.test(protocol) || (sourcePort ?? destinationPort) === undefined
    ? {}
    : { sourcePort, destinationPort };
}

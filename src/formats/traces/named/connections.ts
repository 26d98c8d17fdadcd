import type { FlowEnds } from '../flows.js';
import { serviceNamed } from './services.js';

export const WITHOUT_PORTS = /^(ARP|ICMP|IGMP|EAP|802\.11|WLAN|LLC|STP|LLDP|CDP|IPv[46]|ESP|GRE|OSPF|VRRP|PPP|0x)/i;
/** Between one pair of addresses. */
const MOST_CONNECTIONS = 16;

/** What the rows of one flow show of it. */
export interface Kind extends FlowEnds {
  /** The same for both directions between two addresses. */
  pair: string;
}

function hasPorts({ sourcePort, destinationPort }: FlowEnds): boolean {
  return (sourcePort ?? destinationPort) !== undefined;
}

function transportOf({ protocol }: FlowEnds): string | undefined {
  return /^(TCP|UDP)$/i.test(protocol) ? protocol.toUpperCase() : serviceNamed(protocol)?.transport;
}

/** The connections between each pair of addresses, the latest first. */
export class Connections {
  private readonly byPair = new Map<string, Kind[]>();

  constructor(kinds: Kind[]) {
    for (const kind of kinds.filter(hasPorts)) {
      const known = this.byPair.get(kind.pair) ?? [];
      if (known.length < MOST_CONNECTIONS) this.byPair.set(kind.pair, [...known, kind]);
    }
  }

  /** Rows come in the order of the file. `port` is the filter's. */
  endsOf(kind: Kind, port?: number): { ends: FlowEnds; how?: 'joined' | 'guessed' | 'usual' | 'unknown' } {
    const { pair, ...ends } = kind;
    const known = this.byPair.get(pair) ?? [];
    if (hasPorts(kind)) {
      if (known[0] !== kind)
        this.byPair.set(pair, [kind, ...known.filter((each) => each !== kind)].slice(0, MOST_CONNECTIONS));
      return { ends: { ...ends, protocol: transportOf(kind) ?? kind.protocol } };
    }
    if (WITHOUT_PORTS.test(kind.protocol)) return { ends };
    const [service, transport] = [serviceNamed(kind.protocol), transportOf(kind)];
    const uses = (each: Kind, wanted?: number): boolean =>
      wanted !== undefined && [each.sourcePort, each.destinationPort].includes(wanted);
    const alike = known.filter((each) => transport === undefined || transportOf(each) === transport);
    const onUsualPort = alike.filter((each) => uses(each, service?.port));
    const candidates = onUsualPort.length > 0 || service?.keepsToPort ? onUsualPort : alike;
    const [latest] = candidates;
    if (!latest) {
      const how = port === service?.port ? 'usual' : service?.keepsToPort ? undefined : 'unknown';
      return { ends: { ...ends, usualPort: service?.port }, how };
    }
    const ports = [latest.sourcePort, latest.destinationPort];
    const [sourcePort, destinationPort] = latest.source === kind.source ? ports : ports.toReversed();
    const agrees = (each: Kind): boolean =>
      port === undefined ? uses(each, ports[0]) && uses(each, ports[1]) : uses(each, port) === uses(latest, port);
    const joined = { ...ends, protocol: transportOf(latest) ?? latest.protocol, sourcePort, destinationPort };
    return { ends: joined, how: transport && candidates.every(agrees) ? 'joined' : 'guessed' };
  }
}

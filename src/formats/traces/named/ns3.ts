// The ASCII traces of ns-3's devices and of its IP stack: an event, its time, a context, and the packet's headers.
import { counted } from '../../../engine/traces/trace.js';
import type { FlowEnds } from '../flows.js';
import { keyOf } from '../table-flows.js';
import { lineSink, mostFit, StrayLines, type TextFormat } from '../text-sink.js';
import { BestRows } from './best-rows.js';

const ROW = /^\s*([-+dtr])\s+\+?(\d+(?:\.\d*)?(?:e[-+]?\d+)?)s?\s+(?:\S+\s+)?(\/NodeList\/\S+|ns3::\w+|Payload )/;
const IPV4 = /^4Header \(.*?ttl (\d+) .*?protocol (\d+) .*?length: (\d+) (\S+) > ([^\s)]+)/;
const IPV6 = /^6Header \(.*?Payload Length (\d+) Next Header (\d+) Hop Limit (\d+) \) ?(\S+) > ([^\s)]+)/;
const PORTS = /^[^]*?\) ns3::(?:UdpHeader \(length: \d+ |TcpHeader \()(\d+) > (\d+)/;
const PROTOCOLS: Record<string, string | undefined> = { 1: 'ICMP', 6: 'TCP', 17: 'UDP', 58: 'ICMPv6' };
const IPV6_HEADER = 40;
/** An A-MSDU has all its packets in one line. */
const LONGEST_ROW = 100_000;
const KINDS = ['the `+` or `t` row of its first hop', 'the `-` row of its first hop', 'the `r` row of its first hop'];

interface Carried {
  ends: FlowEnds;
  size: number;
  hopsLeft?: string;
}

/** The IP packets in a row, or else its bare payload. */
function packetsIn(text: string): Carried[] {
  const parts = text.split('ns3::Ipv').slice(1);
  const packets = parts.flatMap((part): Carried[] => {
    const [v4, v6] = [IPV4.exec(part), IPV6.exec(part)];
    if (!v4 && !v6) return [];
    const [hopsLeft, number, length, source, destination] = v4?.slice(1) ?? [3, 2, 1, 4, 5].map((i) => v6?.[i] ?? '');
    const [sourcePort, destinationPort] = PORTS.exec(part)?.slice(1).map(Number) ?? [];
    const protocol = PROTOCOLS[number] ?? `IP protocol ${number}`;
    const size = Number(length) + (v6 ? IPV6_HEADER : 0);
    return [{ ends: { protocol, source, sourcePort, destination, destinationPort }, size, hopsLeft }];
  });
  const [, payload] =
    (packets.length === 0 && !text.includes('ArpHeader') && /Payload \(size=(\d+)\)/.exec(text)) || [];
  if (!payload) return packets;
  const [source, destination] = [
    /(?:SA|source)(?:\(\w+\))?=([\da-f:]{17})/,
    /(?:DA|destination)(?:\(\w+\))?=([\da-f:]{17})/,
  ].map((end) => end.exec(text)?.[1]);
  return [
    {
      ends: { protocol: 'payload', source: source ?? /\/NodeList\/(\d+)/.exec(text)?.[1], destination },
      size: Number(payload),
    },
  ];
}

export const ns3: TextFormat = {
  names: ['ns3'],
  recognises: (sample) => mostFit(sample, ROW),
  open(log) {
    /** Where each flow was first seen. Anywhere else its packets are being forwarded. */
    const firstHops = new Map<string, string>();
    const best = new BestRows(log, KINDS, () => firstHops.clear());
    const strays = new StrayLines();
    let retries = 0;
    const read = (text: string, line: number): void => {
      const [, event, time, context] = ROW.exec(text) ?? [];
      if (!event) return strays.add(text, line);
      const isRetry = /\bRetry=1/.test(text);
      if (isRetry && event === 't') retries++;
      const rank = ['+t', '-', 'r'].findIndex((events) => events.includes(event));
      const packets = isRetry && event === 't' ? [] : packetsIn(text);
      if (!best.admits(packets.length > 0 ? rank : -1)) return;
      for (const { ends, size, hopsLeft } of packets) {
        const [key, hop] = [keyOf(ends), `${event} ${context} ${hopsLeft}`];
        if (!firstHops.has(key)) firstHops.set(key, hop);
        if (firstHops.get(key) !== hop) continue;
        best.take();
        if (log.flows.admits(key, size, () => ends)) log.add(Number(time), size);
      }
    };
    return lineSink(
      {
        read,
        finish() {
          best.report();
          log.assumptions.push("A packet's size is its IP length, or its payload where it has no IP header.");
          if (retries > 0) log.assumptions.push(`Left out: ${counted(retries, 'retransmission')}.`);
          strays.report(log, 'ns-3');
          return log.finish({ format: 'ns-3 ASCII trace', needsCutting: false, amounts: 'sizes', timing: 'time' });
        },
      },
      LONGEST_ROW,
    );
  },
};

interface Service {
  transport: 'TCP' | 'UDP';
  /** From IANA's registry of service names and port numbers. */
  port?: number;
  /** Whether it is hardly ever found on another port. */
  keepsToPort?: boolean;
}

/** By the names that Wireshark gives a protocol, and that tcpdump gives a port. */
const SERVICES: [RegExp, Service][] = [
  [/^(tls.*|ssl.*|https|http2)$/, { transport: 'TCP', port: 443 }],
  [/^(g?quic|http3)$/, { transport: 'UDP', port: 443 }],
  [/^(http(\/.*)?|www(-http)?|ocsp|websocket)$/, { transport: 'TCP', port: 80 }],
  [/^http-alt$/, { transport: 'TCP', port: 8080 }],
  [/^ssh(v\d)?$/, { transport: 'TCP', port: 22 }],
  [/^ftp$/, { transport: 'TCP', port: 21 }],
  [/^telnet$/, { transport: 'TCP', port: 23 }],
  [/^smtp$/, { transport: 'TCP', port: 25 }],
  [/^rtsp(\/.*)?$/, { transport: 'TCP', port: 554 }],
  [/^mqtt$/, { transport: 'TCP', port: 1883 }],
  [/^rtmp$/, { transport: 'TCP', port: 1935 }],
  [/^(smb\d?|microsoft-ds)$/, { transport: 'TCP', port: 445 }],
  [/^sip(\/.*)?$/, { transport: 'UDP', port: 5060 }],
  [/^(dns|domain)$/, { transport: 'UDP', port: 53, keepsToPort: true }],
  [/^(dhcp|bootps)$/, { transport: 'UDP', port: 67, keepsToPort: true }],
  [/^bootpc$/, { transport: 'UDP', port: 68, keepsToPort: true }],
  [/^ntp$/, { transport: 'UDP', port: 123, keepsToPort: true }],
  [/^(nbns|netbios-ns)$/, { transport: 'UDP', port: 137, keepsToPort: true }],
  [/^snmp$/, { transport: 'UDP', port: 161, keepsToPort: true }],
  [/^ssdp$/, { transport: 'UDP', port: 1900, keepsToPort: true }],
  [/^mdns$/, { transport: 'UDP', port: 5353, keepsToPort: true }],
  [/^llmnr$/, { transport: 'UDP', port: 5355, keepsToPort: true }],
  [/^(s?rtc?p.*|stun|dtls.*|h\.?26\d|mpeg ts)$/, { transport: 'UDP' }],
];

const known = new Map<string, Service | undefined>();
const MOST_KNOWN = 1000;

export function serviceNamed(name: string): Service | undefined {
  if (known.has(name)) return known.get(name);
  const service = SERVICES.find(([pattern]) => pattern.test(name.toLowerCase()))?.[1];
  if (known.size < MOST_KNOWN) known.set(name, service);
  return service;
}

import { ModelError } from '../model-error.js';

export const MOST_EVENTS = 20_000_000;
export const SECONDS_IN = { s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9 };
export const BYTES_IN = { B: 1, bit: 1 / 8, kB: 1000, kbit: 125 };

export const INPUT_FORMATS = [
  'table',
  'mahimahi',
  'tcpdump',
  'tshark',
  'ffprobe',
  'x264',
  'x265',
  'ns2',
  'ns3',
  'omnet',
] as const;

export type InputFormat = (typeof INPUT_FORMATS)[number];
export type TimeUnit = keyof typeof SECONDS_IN;
export type SizeUnit = keyof typeof BYTES_IN;

/** What the user says about a file, where its content does not. */
export interface ReadOptions {
  /** The format of a text file. */
  inputFormat?: InputFormat;
  /** The roles of the columns in order, as in `time,_,size`, or by name or number, as in `time=2,size=Length`. */
  columns?: string;
  timeUnit?: TimeUnit;
  sizeUnit?: SizeUnit;
  /** Rows a second, in place of a time column. */
  frameRate?: number;
  /** Seconds a row, for a column of counts. */
  interval?: number;
  /** An IP or MAC address at either end. */
  address?: string;
  /** The IP or MAC address that sends. */
  sender?: string;
  /** The IP or MAC address that receives. */
  receiver?: string;
  /** A port at either end. */
  port?: number;
  /** A flow's place in the list, from 1. */
  flow?: number;
}

export function isFiltered({ address, sender, receiver, port, flow }: ReadOptions): boolean {
  return (address ?? sender ?? receiver ?? port ?? flow) !== undefined;
}

export interface Flow {
  /** From 1, in order of first appearance. */
  flow: number;
  protocol: string;
  source?: string;
  sourcePort?: number;
  destination?: string;
  destinationPort?: number;
  events: number;
  bytes: number;
}

/** "UDP 10.0.0.1:5000 → 10.0.0.2:2006", safe for a terminal. */
export function flowName({ protocol, source, sourcePort, destination, destinationPort }: Flow): string {
  const end = (address = '', port?: number): string =>
    port === undefined ? address : `${address.includes(':') ? `[${address}]` : address}:${port}`;
  const ends = [end(source, sourcePort), end(destination, destinationPort)].filter(Boolean);
  return `${protocol} ${ends.join(' → ')}`.trim().replace(/[\p{C}`]/gu, '?');
}

export function largestFlows(flows: readonly Flow[], count: number): Flow[] {
  return flows.toSorted((a, b) => b.bytes - a.bytes || b.events - a.events).slice(0, count);
}

/** Recorded events, in order of time. */
export interface Trace {
  format: string;
  /** Seconds since the recording began. The first is 0, unless the file gives the gap before it. */
  times: Float64Array;
  /** The last time, and the gap after it where the file gives one. */
  duration: number;
  /** In bytes. */
  sizes?: Float64Array;
  /** The frames in each event, where a column counts them. */
  counts?: Float64Array;
  /** Whether the events are video frames or other messages, which the network would cut into packets. */
  needsCutting: boolean;
  /** Every flow of the file, whatever the filter. */
  flows: Flow[];
  assumptions: string[];
  warnings: string[];
}

/** A file that cannot be read as it stands. */
export class TraceError extends ModelError {
  readonly line?: number;
  /** The option that would settle it. */
  readonly needs?: keyof ReadOptions;

  constructor(message: string, { line, needs }: { line?: number; needs?: keyof ReadOptions } = {}) {
    super(message);
    this.line = line;
    this.needs = needs;
  }
}

/** A piece of a file, short and printable enough for a message. */
export function quoted(text: string): string {
  const printable = text.slice(0, 60).replace(/\p{C}/gu, '?');
  return `"${printable}${text.length > 60 ? '…' : ''}"`;
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? noun : plural}`;
}

import { closeSync, createReadStream, ftruncateSync, openSync, readSync, writeFileSync } from 'node:fs';
import { ModelError } from '../../engine/model-error.js';
import { causeOf } from '../../formats/file-errors.js';
import type { ResultsHead } from '../output/result-stream.js';
import type { JobResult } from '../run/job.js';
import type { StudyHeader } from '../study.js';
import type { Shard } from './shard.js';

// A log is JSON with a heading on its first line and one job on each further line. A shard is a finished log; the
// journal behind --resume is one that may stop at any byte.

export interface Campaign {
  /** Equal exactly when two runs compute the same jobs. */
  fingerprint: string;
  shard?: Shard;
  head: ResultsHead;
  studies: { header: StudyHeader; points: number }[];
}

const OPENING = '{"schema":1,"campaign":';
const JOBS = ',"cells":[';
const CLOSING = ']}';
const NEWLINE = 10;

export function logOpening(campaign: Campaign): string {
  return `${OPENING}${JSON.stringify(campaign)}${JOBS}\n`;
}

export function logLine(study: number, job: JobResult, isFirst: boolean): string {
  return `${isFirst ? '' : ','}${JSON.stringify([study, job.index, job])}\n`;
}

export const LOG_ENDING = `${CLOSING}\n`;

/** A log on disk. Only the places of its jobs are held in memory. */
export class JobLog {
  /** Whether it has its last line. */
  finished = false;
  private readonly places = new Map<string, [offset: number, length: number]>();
  private length = 0;

  private constructor(
    readonly path: string,
    readonly campaign: Campaign,
  ) {}

  static create(path: string, campaign: Campaign): JobLog {
    const log = new JobLog(path, campaign);
    log.write(logOpening(campaign), 'w');
    return log;
  }

  /** Nothing if the file is not a log. A last line that was cut short is left out. */
  static async open(path: string): Promise<JobLog | undefined> {
    let log: JobLog | undefined;
    for await (const line of completeLines(path)) {
      const start = line.toString('latin1', 0, 32);
      const key = /^,?\[(\d+,\d+),/.exec(start)?.[1];
      if (!log) {
        const campaign = start.startsWith(OPENING) && parse(`${line.toString()}${CLOSING}`);
        if (!campaign) return undefined;
        log = new JobLog(path, (campaign as { campaign: Campaign }).campaign);
      } else if (key) log.places.set(key, [log.length, line.length]);
      else log.finished = start.trim() === CLOSING;
      log.length += line.length;
    }
    return log;
  }

  get size(): number {
    return this.places.size;
  }

  read(study: number, index: number): JobResult | undefined {
    const place = this.places.get(`${study},${index}`);
    if (!place) return undefined;
    const bytes = Buffer.alloc(place[1]);
    this.withFile('r', (file) => readSync(file, bytes, 0, bytes.length, place[0]));
    return (parse(bytes.toString().replace(/^,/, '')) as [number, number, JobResult] | undefined)?.[2];
  }

  /** Drops what a kill left of a line, so that appending can go on. */
  repair(): void {
    this.withFile('r+', (file) => ftruncateSync(file, this.length));
  }

  /** The job is with the operating system when this returns, so no signal can lose it. */
  append(study: number, job: JobResult): void {
    const offset = this.length;
    this.write(logLine(study, job, this.size === 0), 'a');
    this.places.set(`${study},${job.index}`, [offset, this.length - offset]);
  }

  private write(text: string, mode: 'w' | 'a'): void {
    this.withFile(mode, (file) => writeFileSync(file, text));
    this.length += Buffer.byteLength(text);
  }

  /** No file is kept open, as a merge may read thousands of logs. */
  private withFile(mode: string, use: (file: number) => void): void {
    let file: number | undefined;
    try {
      use((file = openSync(this.path, mode)));
    } catch (error) {
      throw new ModelError(`Cannot ${mode === 'r' ? 'read' : 'write'} ${this.path}: ${causeOf(error)}.`);
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }
}

function parse(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

/** Each with its line break. */
async function* completeLines(path: string): AsyncGenerator<Buffer> {
  let pieces: Buffer[] = [];
  try {
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
      let start = 0;
      for (let end: number; (end = chunk.indexOf(NEWLINE, start) + 1) > 0; start = end) {
        yield Buffer.concat([...pieces, chunk.subarray(start, end)]);
        pieces = [];
      }
      pieces.push(chunk.subarray(start));
    }
  } catch (error) {
    throw new ModelError(`Cannot read ${path}: ${causeOf(error)}.`);
  }
}

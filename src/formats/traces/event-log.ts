import { counted, MOST_EVENTS, TraceError, type ReadOptions, type Trace } from '../../engine/traces/trace.js';
import { FlowTable } from './flows.js';
import { restarts } from './time-order.js';

const MOST_SEARCHED = 1_000_000;

/** The part of a trace that only its reader knows. */
export interface Findings extends Pick<Trace, 'format' | 'needsCutting'> {
  /** What each event's amount is, if it has one. */
  amounts?: 'sizes' | 'counts';
  /** Whether the times are instants, or gaps before or after their events. */
  timing: 'time' | 'gap' | 'gapAfter';
  /** Seconds in a unit of the logged times. */
  timeScale?: number;
  /** Whether rows out of order are to be expected, as in a video's coding order. */
  isReordered?: boolean;
}

/** Collects the events of a file in the order read, and what was assumed on the way. */
export class EventLog {
  readonly assumptions: string[] = [];
  readonly warnings: string[] = [];
  flows: FlowTable;
  private allTimes: Float64Array = new Float64Array(1024);
  private allAmounts: Float64Array = new Float64Array(1024);
  private length = 0;

  constructor(readonly options: ReadOptions) {
    this.flows = new FlowTable(options);
  }

  get times(): Float64Array {
    return this.allTimes.subarray(0, this.length);
  }

  get amounts(): Float64Array {
    return this.allAmounts.subarray(0, this.length);
  }

  add(time: number, amount: number): void {
    if (this.length === this.allTimes.length) {
      if (this.length === MOST_EVENTS) {
        throw new TraceError(`The trace has more than ${counted(MOST_EVENTS, 'event')}. Filter it, or cut it shorter.`);
      }
      this.allTimes = grown(this.allTimes);
      this.allAmounts = grown(this.allAmounts);
    }
    this.allTimes[this.length] = time;
    this.allAmounts[this.length++] = amount;
  }

  /** For a reader that has come upon better events than those so far. */
  dropEvents(): void {
    this.length = 0;
  }

  dropFlows(): void {
    this.flows = new FlowTable(this.options);
  }

  finish({ format, needsCutting, amounts: kind, timing, timeScale = 1, isReordered }: Findings): Trace {
    this.flows.finish(this.assumptions, this.warnings);
    if (this.length === 0) throw new TraceError(['The file holds no events.', ...this.warnings].join(' '));
    let [times, amounts] = [this.times, this.amounts];
    if (timing === 'time') [times, amounts] = this.inOrder(times, amounts, isReordered);
    const duration = toElapsed(times, timing, timeScale);
    if (!(duration < 1e12)) throw new TraceError('The times span more than 30,000 years.', { needs: 'timeUnit' });
    const { assumptions, warnings } = this;
    const trace = { format, times, duration, needsCutting, flows: this.flows.list(), assumptions, warnings };
    return kind ? { ...trace, [kind]: amounts } : trace;
  }

  private inOrder(times: Float64Array, amounts: Float64Array, isExpected = false): Float64Array[] {
    const early = times.reduce((count, time, i) => count + Number(time < times[i - 1]), 0);
    if (early === 0) return [times, amounts];
    if (restarts(times.subarray(0, MOST_SEARCHED))) {
      const cause = isExpected ? 'another stream' : 'another run or stream';
      this.warnings.push(`The times start again, as those of ${cause} do. The parts are laid over each other.`);
    } else if (isExpected) this.assumptions.push('The frames are in coding order, and were sorted by time.');
    else this.warnings.push(`Time runs backwards at ${counted(early, 'event')}; the events were sorted by time.`);
    const order = new Uint32Array(times.length).map((_, i) => i).sort((a, b) => times[a] - times[b] || a - b);
    return [times, amounts].map((values) => values.map((_, i) => values[order[i]]));
  }
}

function grown(values: Float64Array): Float64Array {
  const larger = new Float64Array(Math.min(2 * values.length, MOST_EVENTS));
  larger.set(values);
  return larger;
}

/** Turns the values into seconds since the start, in place, and returns the duration. */
function toElapsed(values: Float64Array, timing: Findings['timing'], scale: number): number {
  const first = values[0];
  let elapsed = 0;
  for (let i = 0; i < values.length; i++) {
    const before = elapsed;
    elapsed = timing === 'time' ? values[i] - first : elapsed + values[i];
    values[i] = (timing === 'gapAfter' ? before : elapsed) * scale;
  }
  return elapsed * scale;
}

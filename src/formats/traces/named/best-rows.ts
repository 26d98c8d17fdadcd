import { counted } from '../../../engine/traces/trace.js';
import type { EventLog } from '../event-log.js';

/** A simulator writes a packet many times. This lets only the rows of the best kind that its file has count. */
export class BestRows {
  private rank = Infinity;
  private rows = 0;
  private taken = 0;

  /** `kinds` describes them, the best first. `onRestart` is called when a better kind turns up. */
  constructor(
    private readonly log: EventLog,
    private readonly kinds: string[],
    private readonly onRestart: () => void,
  ) {}

  /** Counts a row, and tells whether its kind is the best so far. A rank below 0 never is. */
  admits(rank: number): boolean {
    this.rows++;
    if (rank >= 0 && rank < this.rank) {
      [this.rank, this.taken] = [rank, 0];
      this.log.dropEvents();
      this.log.dropFlows();
      this.onRestart();
    }
    return rank === this.rank;
  }

  take(): void {
    this.taken++;
  }

  report(): void {
    const { log, rank, rows, taken } = this;
    if (taken === 0) log.warnings.push(`None of its ${counted(rows, 'row')} shows ${this.kinds[0]}.`);
    else
      log.assumptions.push(
        `Each packet counts once, at ${this.kinds[rank]}: ${counted(taken, 'packet')} in ${counted(rows, 'row')}.`,
      );
  }
}

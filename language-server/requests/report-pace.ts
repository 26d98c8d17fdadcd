/** The time to the first report, and the least between two. */
const SHORTEST_MILLISECONDS = 500;
const LONGEST_MILLISECONDS = 1000;
/** A run that is expected to end within this time is left to do so. */
const MOMENT_MILLISECONDS = 150;
/** Each report carries all rows, so many of them make reports rarer. */
const ROWS_PER_MILLISECOND = 20;

/** When a run reports its progress. Each report is drawn, on the cores that the run needs, so they thin out. */
export class ReportPace {
  private readonly started = Date.now();
  private next = this.started + SHORTEST_MILLISECONDS;
  private timer?: NodeJS.Timeout;

  /** `send` returns the number of rows that it has sent. */
  constructor(private readonly send: () => number) {}

  /** There is news. It is reported in its time, however long the next job takes. */
  soon(millisecondsLeft: number): void {
    const wait = Math.max(this.next - Date.now(), millisecondsLeft < MOMENT_MILLISECONDS ? MOMENT_MILLISECONDS : 0);
    this.stop();
    if (wait > 0) this.timer = setTimeout(() => this.now(), wait);
    else this.now();
  }

  now(): void {
    this.stop();
    const rows = this.send();
    const pause = Math.min(Math.max(Date.now() - this.started, SHORTEST_MILLISECONDS), LONGEST_MILLISECONDS);
    this.next = Date.now() + pause + rows / ROWS_PER_MILLISECOND;
  }

  stop(): void {
    clearTimeout(this.timer);
  }
}

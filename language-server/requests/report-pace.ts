/** The time to the first report, and the least between two. */
const SHORTEST_MILLISECONDS = 300;
const LONGEST_MILLISECONDS = 1000;
/** Each report carries all rows, so many of them make reports rarer. */
const ROWS_PER_MILLISECOND = 20;

/** When a run reports its progress. Each report is drawn, on the cores that the run needs, so they thin out. */
export class ReportPace {
  private next: number;

  constructor(private readonly started: number) {
    this.next = started + SHORTEST_MILLISECONDS;
  }

  /** None is due when the rest is expected in a moment. */
  isDue(now: number, millisecondsLeft: number): boolean {
    return now >= this.next && millisecondsLeft >= SHORTEST_MILLISECONDS / 2;
  }

  reported(now: number, rows: number): void {
    const pause = Math.min(Math.max(now - this.started, SHORTEST_MILLISECONDS), LONGEST_MILLISECONDS);
    this.next = now + pause + rows / ROWS_PER_MILLISECOND;
  }
}

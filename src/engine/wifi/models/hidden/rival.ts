/** A hidden sender as an on-off process, while it stays at one backoff stage. Times are in seconds. */
export class Rival {
  constructor(
    /** How long each attempt is on the air, and the silence after it in which it cannot count down. */
    readonly onAir: number,
    private readonly pause: number,
    /** From one attempt to the next. */
    readonly cycle: number,
    /** The part of that in which it defers to other rivals of the same sender. */
    readonly crowdedOut: number,
    /** The countdown is uniform up to this, */
    private readonly window: number,
    /** but with this probability its queue is empty, and the wait is exponential with the mean `idleWait`. */
    private readonly empty = 0,
    private readonly idleWait = 0,
  ) {}

  get silence(): number {
    return Math.max(0, 1 - this.onAir / this.cycle);
  }

  /** The probability that it does not start within `time` of a random moment of its silence. */
  staysSilent(time: number): number {
    return this.excess(time) / this.excess(0);
  }

  /** The mean of `staysSilent` over a stretch of time. */
  meanSilence(from: number, length: number): number {
    return (this.excessBeyond(from) - this.excessBeyond(from + length)) / (length * this.excess(0));
  }

  /** The probability that a frame which is on the air as one of its attempts ends is still so when the next begins. */
  isOutlastedBy(frame: number): number {
    const [left, spread] = [Math.max(0, frame - this.pause), 2 * (this.cycle - this.onAir - this.pause)];
    return (left < spread ? left ** 2 / (2 * spread) : left - spread / 2) / frame;
  }

  /** The probability that a whole silence is longer than `time`. */
  leavesRoom(time: number): number {
    const { pause, window, empty, idleWait } = this;
    if (time <= pause) return 1;
    const idle = empty > 0 ? empty * Math.exp((pause - time) / idleWait) : 0;
    return idle + (1 - empty) * Math.max(0, 1 - (time - pause) / window);
  }

  /** The integral of `excess` from `time` on. */
  private excessBeyond(time: number): number {
    const { pause, window, empty, idleWait } = this;
    const [before, beyond] = [Math.max(0, pause - time), Math.max(0, time - pause)];
    const idle = empty > 0 ? empty * idleWait ** 2 * Math.exp(-beyond / idleWait) : 0;
    const counting = ((1 - empty) * Math.max(0, window - beyond) ** 3) / (6 * window);
    return before * (before / 2 + this.excess(pause)) + idle + counting;
  }

  /** E[(silence − time)⁺] */
  private excess(time: number): number {
    const { pause, window, empty, idleWait } = this;
    const beyond = Math.max(0, time - pause);
    const idle = empty > 0 ? empty * idleWait * Math.exp(-beyond / idleWait) : 0;
    return Math.max(0, pause - time) + idle + ((1 - empty) * Math.max(0, window - beyond) ** 2) / (2 * window);
  }
}

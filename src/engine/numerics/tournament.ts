/** The earliest of a fixed set of times, all Infinity at first. Changing one takes log₂ n steps, and no branch. */
export class Tournament {
  earliestTime = Infinity;
  /** Whose time that is, when it is finite. */
  earliest = 0;
  private readonly times: Float64Array;
  /** A binary tree with its root at 1. Each node names the earliest of the leaves below it. */
  private readonly winners: Int32Array;
  /** The time on its way to `replay`. As an argument V8 would allocate it, unless it inlined the call. */
  private changed = Infinity;

  constructor(size: number) {
    const leaves = Math.max(size, 1);
    this.times = new Float64Array(leaves).fill(Infinity);
    this.winners = new Int32Array(2 * leaves);
    for (let node = 2 * leaves - 1; node > 0; node--) {
      this.winners[node] = node < leaves ? this.winners[2 * node] : node - leaves;
    }
  }

  set(index: number, time: number): void {
    this.changed = time;
    this.replay(index);
  }

  private replay(index: number): void {
    const { times, winners } = this;
    times[index] = this.changed;
    let winner = index;
    for (let node = times.length + index; node > 1; node >>= 1) {
      const rival = winners[node ^ 1];
      winner ^= (winner ^ rival) & (0 - +(times[rival] < times[winner]));
      winners[node >> 1] = winner;
    }
    this.earliest = winner;
    this.earliestTime = times[winner];
  }
}

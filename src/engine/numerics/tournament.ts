/** The earliest of a fixed set of times, all Infinity at first. Changing one takes log₂ n steps, and no branch. */
export class Tournament {
  earliestTime = Infinity;
  /** Whose time that is, when it is finite. */
  earliest = 0;
  /** One more than there are players. The last is always Infinity. */
  private readonly times: Float64Array;
  /** A binary tree with its root at 1. Each node names the earliest of the leaves below it. */
  private readonly winners: Int32Array;
  /** Each player's leaf. One that lies higher than others gets a bye, so that the processor can predict every climb. */
  private readonly leaves: Int32Array;
  /** The time on its way to `replay`. As an argument V8 would allocate it, unless it inlined the call. */
  private changed = Infinity;

  constructor(size: number) {
    const players = Math.max(size, 1);
    const lowestRow = 2 ** Math.ceil(Math.log2(players));
    this.times = new Float64Array(players + 1).fill(Infinity);
    this.winners = new Int32Array(2 * lowestRow).fill(players);
    this.leaves = new Int32Array(players).map((_, i) => (players + i < lowestRow ? 2 * (players + i) : players + i));
    this.leaves.forEach((leaf, index) => (this.winners[leaf] = index));
    for (let node = lowestRow - 1; node > 0; node--) this.winners[node] = this.winners[2 * node];
  }

  set(index: number, time: number): void {
    this.changed = time;
    this.replay(index);
  }

  /** The same for a time that can only fall. It is quicker, because no step waits for the one before. */
  lower(index: number, time: number): void {
    const { times, winners } = this;
    times[index] = time;
    for (let node = this.leaves[index] >> 1; node > 0; node >>= 1) {
      const holder = winners[node];
      winners[node] = holder ^ ((holder ^ index) & (0 - +(time <= times[holder])));
    }
    this.earliestTime = times[(this.earliest = winners[1])];
  }

  private replay(index: number): void {
    const { times, winners } = this;
    times[index] = this.changed;
    let winner = index;
    for (let node = this.leaves[index]; node > 1; node >>= 1) {
      const rival = winners[node ^ 1];
      winner ^= (winner ^ rival) & (0 - +(times[rival] < times[winner]));
      winners[node >> 1] = winner;
    }
    this.earliest = winner;
    this.earliestTime = times[winner];
  }
}

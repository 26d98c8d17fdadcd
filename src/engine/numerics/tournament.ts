/** The earliest of a fixed set of times, all Infinity at first. Changing one takes log₂ n steps, and no branch. */
export class Tournament {
  private readonly leaves: number;
  /** A binary tree with its root at 1, in which each node holds the earlier of its children. */
  private readonly times: Float64Array;
  private readonly indices: Int32Array;

  constructor(size: number) {
    this.leaves = Math.max(size, 1);
    this.times = new Float64Array(2 * this.leaves).fill(Infinity);
    this.indices = Int32Array.from(this.times, (_, node) => Math.max(0, node - this.leaves));
  }

  get earliestTime(): number {
    return this.times[1];
  }

  /** Whose time is the earliest, when that is finite. */
  get earliest(): number {
    return this.indices[1];
  }

  set(index: number, time: number): void {
    this.times[this.leaves + index] = time;
    this.replay(this.leaves + index);
  }

  private replay(leaf: number): void {
    const { times, indices } = this;
    for (let parent = leaf >> 1; parent > 0; parent >>= 1) {
      const left = 2 * parent;
      const winner = left + +(times[left + 1] < times[left]);
      times[parent] = times[winner];
      indices[parent] = indices[winner];
    }
  }
}

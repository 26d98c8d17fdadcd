/** What a calendar can hold: those due in one slot form a list. */
interface Entry<T> {
  follower: T | undefined;
}

/**
 * Who is due in how many slots. All counters fall together, so the calendar moves and the entries stay: nothing here
 * takes longer with more stations.
 */
export class SlotCalendar<T extends Entry<T>> {
  /** A ring of slots, and one bit for each that holds anyone. */
  private readonly firsts: (T | undefined)[];
  private readonly occupied: Int32Array;
  private readonly mask: number;
  private today = 0;

  /** No entry may be due more than `horizon` slots ahead. */
  constructor(horizon: number) {
    const slots = Math.max(32, 2 ** Math.ceil(Math.log2(horizon + 1)));
    this.mask = (slots - 1) | 0;
    this.firsts = Array.from({ length: slots });
    this.occupied = new Int32Array(slots / 32);
  }

  add(entry: T, ahead: number): void {
    const slot = (this.today + ahead) & this.mask;
    entry.follower = this.firsts[slot];
    this.firsts[slot] = entry;
    this.occupied[slot >> 5] |= 1 << slot;
  }

  /** Takes out all who are due `ahead` slots from now, and returns the first of their list. */
  take(ahead: number): T | undefined {
    const slot = (this.today + ahead) & this.mask;
    const first = this.firsts[slot];
    this.firsts[slot] = undefined;
    this.occupied[slot >> 5] &= ~(1 << slot);
    return first;
  }

  remove(entry: T, ahead: number): void {
    for (let next = this.take(ahead); next !== undefined;) {
      const other = next;
      next = other.follower;
      if (other !== entry) this.add(other, ahead);
    }
  }

  /** How far ahead the first entry is due. The calendar must not be empty. */
  soonest(): number {
    const { occupied, today, mask } = this;
    for (let ahead = 0, word = today >> 5; ; ahead += 32) {
      // The next 32 slots, which lie in two words. They seldom are all empty, so the processor predicts the loop.
      const bits = (occupied[word] >>> today) | ((occupied[(word = (word + 1) & (mask >> 5))] << 1) << ~today);
      if (bits !== 0) return ahead + 31 - Math.clz32(bits & ~(bits - 1));
    }
  }

  /** Nobody may be due in the slots that pass. */
  pass(slots: number): void {
    this.today = (this.today + slots) & this.mask;
  }
}

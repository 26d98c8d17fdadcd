export const NOBODY = -1;

/**
 * Who is due in how many slots. All counters fall together, so the calendar moves and the entries stay: nothing here
 * takes longer with more stations.
 */
export class SlotCalendar {
  /** A ring of lists, one a slot. */
  private readonly firsts: Int32Array;
  private readonly followers: Int32Array;
  /** One bit a slot. */
  private readonly occupied: Int32Array;
  private readonly mask: number;
  private today = 0;
  private size = 0;

  /** For the members 0 … members − 1, each due at most `horizon` slots ahead. */
  constructor(members: number, horizon: number) {
    const slots = Math.max(32, 2 ** Math.ceil(Math.log2(horizon + 1)));
    this.mask = (slots - 1) | 0;
    this.firsts = new Int32Array(slots).fill(NOBODY);
    this.followers = new Int32Array(members);
    this.occupied = new Int32Array(slots / 32);
  }

  get isEmpty(): boolean {
    return this.size === 0;
  }

  add(member: number, ahead: number): void {
    const slot = (this.today + ahead) & this.mask;
    this.followers[member] = this.firsts[slot];
    this.firsts[slot] = member;
    this.occupied[slot >> 5] |= 1 << slot;
    this.size++;
  }

  /** Takes out one of those due `ahead` slots from now, or finds `NOBODY`. */
  take(ahead: number): number {
    const slot = (this.today + ahead) & this.mask;
    const member = this.firsts[slot];
    if (member === NOBODY) {
      this.occupied[slot >> 5] &= ~(1 << slot);
    } else {
      this.firsts[slot] = this.followers[member];
      this.size--;
    }
    return member;
  }

  remove(member: number, ahead: number): void {
    const { firsts, followers } = this;
    const slot = (this.today + ahead) & this.mask;
    if (firsts[slot] === member) {
      firsts[slot] = followers[member];
      if (firsts[slot] === NOBODY) this.occupied[slot >> 5] &= ~(1 << slot);
    } else {
      let before = firsts[slot];
      while (followers[before] !== member) before = followers[before];
      followers[before] = followers[member];
    }
    this.size--;
  }

  /** How far ahead the first member is due. The calendar must not be empty. */
  soonest(): number {
    const { occupied, today, mask } = this;
    let word = today >> 5;
    let bits = occupied[word] & (-1 << today);
    while (bits === 0) bits = occupied[(word = (word + 1) & (mask >> 5))];
    return ((word << 5) + 31 - Math.clz32(bits & ~(bits - 1)) - today) & mask;
  }

  /** Nobody may be due in the slots that pass. */
  pass(slots: number): void {
    this.today = (this.today + slots) & this.mask;
  }
}

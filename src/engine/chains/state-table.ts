import type { State } from './formula.js';
import { withRoom } from './growth.js';

/** Numbers states in the order they are met. It is a flat hash table, so a state costs a few words and no object. */
export class StateTable {
  size = 0;
  private values = new Int32Array(0);
  /** A state's number plus one, or 0 where free. */
  private slots = new Int32Array(64);

  constructor(private readonly width: number) {}

  /** The number of a state, which is added if it is new. */
  numberOf(state: State): number {
    const slot = this.slotOf(state, 0);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    this.values = withRoom(this.values, (this.size + 1) * this.width);
    for (let i = 0; i < this.width; i++) this.values[this.size * this.width + i] = state[i];
    this.slots[slot] = ++this.size;
    if (2 * this.size > this.slots.length) this.rehash();
    return this.size - 1;
  }

  /** Copies a state into `target`, and returns that. */
  read(number: number, target: State = new Int32Array(this.width)): State {
    for (let i = 0; i < this.width; i++) target[i] = this.values[number * this.width + i];
    return target;
  }

  /** Orders two states by their first variable, then by their second, and so on. */
  compare(a: number, b: number): number {
    const { values, width } = this;
    let order = 0;
    for (let i = 0; i < width && order === 0; i++) order = values[a * width + i] - values[b * width + i];
    return order;
  }

  /** The slot that holds the state at `source[offset…]`, or the free one where it belongs. */
  private slotOf(source: Int32Array, offset: number): number {
    const { slots, values, width } = this;
    let hash = 0;
    for (let i = 0; i < width; i++) {
      hash = Math.imul(hash + source[offset + i], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (; ; hash++) {
      const slot = hash & (slots.length - 1);
      if (slots[slot] === 0) return slot;
      const start = (slots[slot] - 1) * width;
      let same = 0;
      while (same < width && values[start + same] === source[offset + same]) same++;
      if (same === width) return slot;
    }
  }

  private rehash(): void {
    this.slots = new Int32Array(4 * this.slots.length);
    for (let number = 0; number < this.size; number++) {
      this.slots[this.slotOf(this.values, number * this.width)] = number + 1;
    }
  }
}

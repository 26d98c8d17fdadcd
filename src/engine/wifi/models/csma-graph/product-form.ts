// Mo, section 3.5: a set of senders of which no two conflict is on the air with a probability ∝ Π weights.
import { ModelError } from '../../../model-error.js';

const MOST_TERMS = 200_000;

/** Bit i stands for sender i. */
export type SenderSet = bigint;

export function setOf(members: readonly number[]): SenderSet {
  return members.reduce((set, member) => set | (1n << BigInt(member)), 0n);
}

/**
 * The summed weights Z of the conflict-free sets that leave some senders silent. A fixed point asks for the same sums
 * under ever new weights, so each is taken apart once, into terms that all of them share.
 */
export class ProductForm {
  /** Each sender with those that it conflicts with. */
  readonly around: SenderSet[];
  private readonly everybody: SenderSet;
  /** Term k is values[first] + weight × values[second], or without a sender their product. Term 0 is 1. */
  private readonly terms: { sender: number; first: number; second: number }[] = [{ sender: -1, first: 0, second: 0 }];
  private readonly known = new Map<SenderSet, number>([[0n, 0]]);
  private values = new Float64Array(1);

  constructor(conflicts: readonly (readonly number[])[]) {
    this.around = conflicts.map((others, sender) => setOf([sender, ...others]));
    this.everybody = (1n << BigInt(conflicts.length)) - 1n;
  }

  /** The probability that `silent` are all off the air, given that `given` are. It follows `weigh`. */
  silence(silent: SenderSet, given: SenderSet = 0n): () => number {
    const [part, whole] = [silent | given, given].map((set) => this.termOf(this.everybody & ~set));
    return () => this.values[part] / this.values[whole];
  }

  weigh(weights: readonly number[]): void {
    const { terms } = this;
    if (this.values.length < terms.length) this.values = new Float64Array(terms.length);
    const { values } = this;
    values[0] = 1;
    for (let k = 1; k < terms.length; k++) {
      const { sender, first, second } = terms[k];
      values[k] = sender < 0 ? values[first] * values[second] : values[first] + weights[sender] * values[second];
    }
  }

  /** Parts with no conflict between them multiply. Otherwise the first sender is either silent, or silences others. */
  private termOf(set: SenderSet): number {
    const found = this.known.get(set);
    if (found !== undefined) return found;
    const sender = firstOf(set);
    const part = this.connectedTo(sender, set);
    const [first, second] = part === set ? [set & (set - 1n), set & ~this.around[sender]] : [part, set & ~part];
    const term = { sender: part === set ? sender : -1, first: this.termOf(first), second: this.termOf(second) };
    if (this.terms.length > MOST_TERMS) {
      throw new ModelError('The graph of who hears whom is too large and tangled for this model. Use `simulation`.');
    }
    this.known.set(set, this.terms.length);
    return this.terms.push(term) - 1;
  }

  private connectedTo(sender: number, set: SenderSet): SenderSet {
    let part = this.around[sender] & set;
    for (let open = part; open !== 0n && part !== set;) {
      const added = this.around[firstOf(open)] & set & ~part;
      open = (open & (open - 1n)) | added;
      part |= added;
    }
    return part;
  }
}

function firstOf(set: SenderSet): number {
  return Math.round(Math.log2(Number(set & -set)));
}

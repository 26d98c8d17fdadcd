// Section IV of Panda and Kumar. At the end of each channel slot the state is (j, k): the frames of one tagged station,
// and the number of other stations that hold any. A frame keeps its place in the buffer until its slot ends.
import { BandedChain } from '../../../numerics/banded-chain.js';
import { sum } from '../../../numerics/matrices.js';
import type { SlotLaw } from './channel-slots.js';

export type SlotKind = 'idle' | 'success' | 'collision';
export const SLOT_KINDS: readonly SlotKind[] = ['idle', 'success', 'collision'];

export interface TaggedSystem {
  stations: number;
  buffer: number;
  /** By the number of stations with frames. */
  laws: SlotLaw[];
  /** The distribution of one station's arrivals in a slot of each kind: their d(j), s(j) and c(j). */
  arrivals: Record<SlotKind, number[]>;
}

/** Keeps the chain irreducible when the others all but never empty. */
const LEAST_EMPTYING = 1e-30;
const NEGLIGIBLE = 1e-20;

/** The Poisson distribution, up to where its terms no longer count. */
export function poissonTerms(mean: number): number[] {
  const terms = [Math.exp(-mean)];
  for (let k = 1; k <= mean + 1 || terms[k - 1] > NEGLIGIBLE; k++) terms.push((terms[k - 1] * mean) / k);
  return terms;
}

export class TaggedChain {
  /** `[kind][n][i]`: the probability that a slot brings frames to i of n empty stations. */
  private readonly wakes: Record<SlotKind, number[][]>;
  private readonly mostArrivals: number;

  constructor(private readonly system: TaggedSystem) {
    const { arrivals, stations, buffer } = system;
    const wakes = (kind: SlotKind): number[][] =>
      binomialRows(stations, arrivals[kind][0], sum(arrivals[kind].slice(1)));
    this.wakes = { idle: wakes('idle'), success: wakes('success'), collision: wakes('collision') };
    this.mostArrivals = Math.max(...SLOT_KINDS.map((kind) => Math.min(buffer, arrivals[kind].length - 1)));
  }

  /**
   * The stationary vector, with (j, k) at `j * stations + k`. `lastFrame[n - 1]` is their qₙ: the probability that
   * another station holds just one frame, given that it is among n with frames.
   */
  solve(lastFrame: readonly number[]): Float64Array {
    const { stations, buffer } = this.system;
    const chain = new BandedChain((buffer + 1) * stations, stations, (this.mostArrivals + 1) * stations - 1);
    for (let others = 0; others < stations; others++) {
      const [whileEmpty, whileBusy] = [false, true].map((busy) => this.movesOf(others, busy, lastFrame));
      for (let level = 0; level <= buffer; level++) this.addMoves(chain, level, others, level ? whileBusy : whileEmpty);
    }
    return chain.solve();
  }

  /** The blocks of their (11), derived from the events. */
  private movesOf(others: number, busy: boolean, lastFrame: readonly number[]): Move[] {
    const { stations, buffer, laws, arrivals } = this.system;
    const active = others + Number(busy);
    const law = laws[active];
    const move = (kind: SlotKind, probability: number, departs = 0, stillBusy = others): Move => ({
      arrivals: arrivals[kind],
      departs,
      stillBusy,
      wakes: this.wakes[kind][stations - 1 - others].map((share) => share * probability),
    });
    const moves = [move('idle', law.idle), move('collision', law.collision)];
    if (busy) moves.push(move('success', law.success / active, 1));
    if (others > 0) {
      const empties = buffer === 1 ? 1 : Math.max(lastFrame[active - 1] * arrivals.success[0], LEAST_EMPTYING);
      const share = (law.success * others) / active;
      moves.push(move('success', share * (1 - empties)), move('success', share * empties, 0, others - 1));
    }
    return moves;
  }

  private addMoves(chain: BandedChain, level: number, others: number, moves: readonly Move[]): void {
    const { stations, buffer } = this.system;
    const from = level * stations + others;
    for (const { arrivals, departs, stillBusy, wakes } of moves) {
      for (let count = 0; count < arrivals.length; count++) {
        const to = (Math.min(level + count, buffer) - departs) * stations + stillBusy;
        for (let woken = 0; woken < wakes.length; woken++) chain.add(from, to + woken, arrivals[count] * wakes[woken]);
      }
    }
  }
}

/** One kind of channel slot with one outcome. */
interface Move {
  arrivals: number[];
  /** 1 if the tagged station's frame leaves. */
  departs: number;
  /** How many of the others that had frames still have. */
  stillBusy: number;
  /** The probability of this outcome together with frames for 0, 1, … of the empty others. */
  wakes: number[];
}

/** The binomial distributions for 0 … count − 1 trials, by Pascal's rule. */
function binomialRows(count: number, miss: number, hit: number): number[][] {
  const rows = [[1]];
  for (let n = 1; n < count; n++) {
    const above = rows[n - 1];
    rows.push(Array.from({ length: n + 1 }, (_, i) => (above[i] ?? 0) * miss + (above[i - 1] ?? 0) * hit));
  }
  return rows;
}

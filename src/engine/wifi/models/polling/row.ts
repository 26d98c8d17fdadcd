import { indexBelow, type Lattice } from './lattice.js';

/** The moves from one state. `weighted` are their probabilities times the time for which the class held the medium. */
export interface Moves {
  places: number[];
  probabilities: number[];
  weighted: number[];
}

/** Of the moves that lead elsewhere. */
const NEGLIGIBLE = 3e-6;

/** Collects the moves from one state onto the lattice. */
export class Row {
  private readonly probabilities: Float64Array;
  private readonly weighted: Float64Array;
  private touched: number[] = [];
  /** The variance that sharing between neighbours has added to the backlog. */
  private blur = 0;

  constructor(private readonly lattice: Lattice) {
    this.probabilities = new Float64Array(lattice.size);
    this.weighted = new Float64Array(lattice.size);
  }

  add(probability: number, time: number, busy: number, backlog: number, holding: boolean): void {
    const { backlogs } = this.lattice;
    const index = indexBelow(backlogs, backlog);
    const above = index + 1 < backlogs.length ? Math.max(0, backlog - backlogs[index]) : 0;
    if (above < 1e-9) return this.addAt(probability, time, busy, index, holding);
    const gap = backlogs[index + 1] - backlogs[index];
    if (gap > 1) this.blur += probability * above * (gap - above);
    this.addAt(probability * (1 - above / gap), time, busy, index, holding);
    this.addAt((probability * above) / gap, time, busy, index + 1, holding);
  }

  /** Empties the row, which is that of the state at `from`. */
  take(from: number): Moves {
    this.sharpen(this.lattice.backlogIndexOf(from));
    const least = NEGLIGIBLE * (1 - this.probabilities[from]);
    const moves: Moves = { places: [], probabilities: [], weighted: [] };
    for (const place of this.touched) {
      if (this.probabilities[place] > least) {
        moves.places.push(place);
        moves.probabilities.push(this.probabilities[place]);
        moves.weighted.push(this.weighted[place]);
      }
      this.probabilities[place] = this.weighted[place] = 0;
    }
    [this.touched, this.blur] = [[], 0];
    return moves;
  }

  private addAt(probability: number, time: number, busy: number, backlogIndex: number, holding: boolean): void {
    const { lattice } = this;
    const { busyCounts } = lattice;
    const most = lattice.most[backlogIndex];
    const fitting = Math.min(busyCounts[most], Math.max(busyCounts[lattice.fewest[backlogIndex]], busy));
    const index = indexBelow(busyCounts, fitting);
    const share = index < most ? (fitting - busyCounts[index]) / (busyCounts[index + 1] - busyCounts[index]) : 0;
    const place = lattice.placeOf(backlogIndex, index, holding);
    this.put(place, probability * (1 - share), probability * (1 - share) * time);
    if (share > 0) this.put(place + 2, probability * share, probability * share * time);
  }

  private put(place: number, probability: number, weighted: number): void {
    if (!(probability > 0)) return;
    if (this.probabilities[place] === 0) this.touched.push(place);
    this.probabilities[place] += probability;
    this.weighted[place] += weighted;
  }

  /** Moves to the next backlog up and to the next down cancel each other, which keeps the drift and removes variance. */
  private sharpen(index: number): void {
    const { lattice, probabilities, weighted, blur } = this;
    const { backlogs } = lattice;
    if (index < 2 || index + 1 >= backlogs.length || blur === 0) return;
    const gaps = [backlogs[index] - backlogs[index - 1], backlogs[index + 1] - backlogs[index]];
    const sides = [index - 1, index + 1].map((side) =>
      this.touched.filter((place) => lattice.backlogIndexOf(place) === side),
    );
    const fluxes = sides.map((places, i) => gaps[i] * places.reduce((total, place) => total + probabilities[place], 0));
    const cancelled = Math.min(blur / (gaps[0] + gaps[1]), 0.999 * Math.min(...fluxes));
    if (!(cancelled > 0)) return;
    sides.forEach((places, i) => {
      const share = cancelled / fluxes[i];
      for (const place of places) {
        this.put(lattice.moved(place, index), share * probabilities[place], share * weighted[place]);
        probabilities[place] *= 1 - share;
        weighted[place] *= 1 - share;
      }
    });
  }
}

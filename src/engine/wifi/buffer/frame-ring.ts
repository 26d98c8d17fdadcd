/** Frames in order of arrival. It doubles when it is full, so it soon stops allocating. */
export class FrameRing {
  length = 0;
  private arrivals: Float64Array = new Float64Array(4);
  private kinds: Int32Array = new Int32Array(4);
  private head = 0;
  private mask = 3;

  arrivalAt(position: number): number {
    return this.arrivals[(this.head + position) & this.mask];
  }

  kindAt(position: number): number {
    return this.kinds[(this.head + position) & this.mask];
  }

  push(arrival: number, kind: number): void {
    if (this.length > this.mask) this.grow();
    const index = (this.head + this.length++) & this.mask;
    this.arrivals[index] = arrival;
    this.kinds[index] = kind;
  }

  shift(): void {
    this.head = (this.head + 1) & this.mask;
    this.length--;
  }

  /** The ring written twice over holds the same frames from the same head. */
  private grow(): void {
    const { arrivals, kinds, length } = this;
    this.arrivals = new Float64Array(2 * length);
    this.kinds = new Int32Array(2 * length);
    for (const offset of [0, length]) {
      this.arrivals.set(arrivals, offset);
      this.kinds.set(kinds, offset);
    }
    this.mask = 2 * length - 1;
  }
}

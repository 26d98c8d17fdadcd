/** Frames in order of arrival. It doubles when it is full, so it soon stops allocating. */
export class FrameRing {
  length = 0;
  private arrivals: Float64Array = new Float64Array(4);
  private kinds: Int32Array = new Int32Array(4);
  private streams: Int32Array = new Int32Array(4);
  private head = 0;
  private mask = 3;

  arrivalAt(position: number): number {
    return this.arrivals[(this.head + position) & this.mask];
  }

  kindAt(position: number): number {
    return this.kinds[(this.head + position) & this.mask];
  }

  /** The place of its source in the feed. */
  streamAt(position: number): number {
    return this.streams[(this.head + position) & this.mask];
  }

  push(arrival: number, kind: number, stream: number): void {
    if (this.length > this.mask) this.grow();
    const index = (this.head + this.length++) & this.mask;
    this.arrivals[index] = arrival;
    this.kinds[index] = kind;
    this.streams[index] = stream;
  }

  moveFirstTo(other: FrameRing): void {
    other.push(this.arrivalAt(0), this.kindAt(0), this.streamAt(0));
    this.shift();
  }

  /** Puts a frame first. The others keep their order. */
  bringForward(position: number): void {
    const { head, mask } = this;
    if (position === 0) return;
    for (const column of [this.arrivals, this.kinds, this.streams]) {
      const value = column[(head + position) & mask];
      for (let i = position; i > 0; i--) column[(head + i) & mask] = column[(head + i - 1) & mask];
      column[head] = value;
    }
  }

  shift(): void {
    this.head = (this.head + 1) & this.mask;
    this.length--;
  }

  /** The ring written twice over holds the same frames from the same head. */
  private grow(): void {
    const { arrivals, kinds, streams, length } = this;
    this.arrivals = new Float64Array(2 * length);
    this.kinds = new Int32Array(2 * length);
    this.streams = new Int32Array(2 * length);
    for (const offset of [0, length]) {
      this.arrivals.set(arrivals, offset);
      this.kinds.set(kinds, offset);
      this.streams.set(streams, offset);
    }
    this.mask = 2 * length - 1;
  }
}

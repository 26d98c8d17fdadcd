/** A frame's kind is the low 32 bits of its label, and its stream the rest. */
const STREAM_UNIT = 2 ** 32;

/** Frames in order of arrival. It doubles when it is full, so it soon stops allocating. */
export class FrameRing {
  length = 0;
  /** Each frame has two places, for its arrival and its label: one array is quicker to reach than three. */
  private places: Float64Array = new Float64Array(4).fill(Infinity);
  private head = 0;
  private mask = 3;

  /** Infinity when it is empty, as every free place holds that. */
  get firstArrival(): number {
    return this.places[this.head];
  }

  arrivalAt(position: number): number {
    return this.places[this.placeOf(position)];
  }

  kindAt(position: number): number {
    return this.places[this.placeOf(position) + 1] | 0;
  }

  /** The place of its source in the feed. */
  streamAt(position: number): number {
    return (this.places[this.placeOf(position) + 1] / STREAM_UNIT) | 0;
  }

  push(arrival: number, kind: number, stream: number): void {
    const place = this.append();
    this.places[place] = arrival;
    this.places[place + 1] = stream * STREAM_UNIT + kind;
  }

  moveFirstTo(other: FrameRing): void {
    const place = other.append();
    const { places, head } = this;
    other.places[place] = places[head];
    other.places[place + 1] = places[head + 1];
    this.shift();
  }

  /** Puts a frame first. The others keep their order. */
  bringForward(position: number): void {
    const { places } = this;
    for (let half = 0; half < 2; half++) {
      const value = places[this.placeOf(position) + half];
      for (let i = position; i > 0; i--) places[this.placeOf(i) + half] = places[this.placeOf(i - 1) + half];
      places[this.head + half] = value;
    }
  }

  shift(): void {
    this.places[this.head] = Infinity;
    this.head = (this.head + 2) & this.mask;
    this.length--;
  }

  private placeOf(position: number): number {
    return (this.head + (position << 1)) & this.mask;
  }

  /** Makes room for one more frame, and returns its place. */
  private append(): number {
    if (this.length << 1 > this.mask) this.grow();
    return this.placeOf(this.length++);
  }

  private grow(): void {
    const { places, head } = this;
    this.places = new Float64Array(2 * places.length).fill(Infinity);
    this.places.set(places.subarray(head), head);
    this.places.set(places.subarray(0, head), places.length);
    this.mask = 2 * places.length - 1;
  }
}

/** A clock that stands still while any watched work goes on. */
export class SpareTime {
  private working = 0;
  private counted = 0;
  private spareSince = Date.now();

  /** In milliseconds. */
  now(): number {
    return this.counted + (this.working > 0 ? 0 : Date.now() - this.spareSince);
  }

  async watch<T>(work: Promise<T>): Promise<T> {
    this.counted = this.now();
    this.working++;
    try {
      return await work;
    } finally {
      this.working--;
      this.spareSince = Date.now();
    }
  }
}

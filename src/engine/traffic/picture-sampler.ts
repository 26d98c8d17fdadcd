import { AliasTable } from '../numerics/alias-table.js';
import { drawTruncatedNormal } from '../numerics/normal.js';
import type { Random } from '../numerics/random.js';
import { REAL_ZERO } from '../numerics/real-zero.js';
import type { ArrivalSampler, SamplerFactory } from './arrival-sampler.js';
import { JITTER_RANGE, levelShares, pictureBits, SIZE_RANGE, type PictureSource } from './pictures.js';

interface LevelTables {
  first: AliasTable;
  /** By level; empty for a source of one level. */
  exits: { meanStay: number; next: AliasTable }[];
}

export function pictureFactory(source: PictureSource): SamplerFactory {
  const exits = (source.levels?.switching ?? []).map((row, level) => ({
    meanStay: -1 / row[level],
    next: new AliasTable(row.map((rate) => Math.max(0, rate))),
  }));
  const tables = { first: new AliasTable(levelShares(source)), exits };
  return (random) => new PictureSampler(source, tables, random);
}

class PictureSampler implements ArrivalSampler {
  time = -Infinity;
  frames = 0;
  bitsOf?: (position: number) => number;
  private bits = REAL_ZERO;
  /** When the picture is due, in intervals. Counting them keeps rounding from adding up. */
  private intervals = REAL_ZERO;
  private place: number;
  private level: number;
  private levelEnd = Infinity;

  constructor(
    private readonly source: PictureSource,
    private readonly tables: LevelTables,
    private readonly random: Random,
  ) {
    if (source.cut !== 'resized') this.bitsOf = (position) => this.bitsOfFrame(position);
    // Pictures that are due before time 0 may come after it.
    this.intervals = random.uniform() - 2 - Math.ceil((JITTER_RANGE * source.jitter) / source.interval);
    this.place = random.below(source.pattern.length);
    this.level = tables.first.draw(random);
    if (source.levels) this.levelEnd = this.intervals * source.interval + this.drawStay();
    while (this.time < 0) this.advance();
  }

  advance(): void {
    const { source, random } = this;
    const { interval, jitter, spread, pattern, levels } = source;
    const due = ++this.intervals * interval;
    while (this.levelEnd <= due) {
      this.level = this.tables.exits[this.level].next.draw(random);
      this.levelEnd += this.drawStay();
    }
    if (++this.place === pattern.length) this.place = 0;
    // A picture never overtakes the one before.
    this.time = Math.max(this.time, jitter > 0 ? due + jitter * drawTruncatedNormal(random, JITTER_RANGE) : due);
    const mean = source.meanBits * pattern[this.place] * (levels ? levels.scales[this.level] : 1);
    this.bits = pictureBits(spread > 0 ? mean * (1 + spread * drawTruncatedNormal(random, SIZE_RANGE / spread)) : mean);
    this.frames = Math.ceil(this.bits / source.frameBits);
  }

  private bitsOfFrame(position: number): number {
    const { frameBits } = this.source;
    return position < this.frames - 1 ? frameBits : this.bits - position * frameBits;
  }

  private drawStay(): number {
    return this.random.exponential() * this.tables.exits[this.level].meanStay;
  }
}

import { AliasTable } from '../numerics/alias-table.js';
import { bisect } from '../numerics/bisection.js';
import { sum } from '../numerics/matrices.js';
import type { Random } from '../numerics/random.js';
import { REAL_ZERO } from '../numerics/real-zero.js';
import type { ArrivalSampler, SamplerFactory } from './arrival-sampler.js';
import { phaseProbabilities, type Bmap } from './bmap.js';
import { pictureFactory } from './picture-sampler.js';
import type { MarkovSource, Source, TraceSource } from './source.js';

/** A saturated source has no arrivals to sample: its stream is empty, and the caller keeps its queue full. */
export function samplerFactory(source: Source): SamplerFactory {
  switch (source.kind) {
    case 'bmap':
      return source.D.slice(1).some((Dk) => Dk.some((row) => sum(row) > 0)) ? markovFactory(source) : silence;
    case 'cbr': {
      const sizes = source.batch && new AliasTable(source.batch);
      return (random) =>
        sizes
          ? new PeriodicBatchSampler(source.interval, sizes, random)
          : new PeriodicSampler(source.interval, random.uniform());
    }
    case 'pictures':
      return pictureFactory(source);
    case 'trace':
      return traceFactory(source);
    case 'saturated':
      return silence;
  }
}

function silence(): ArrivalSampler {
  return new PeriodicSampler(Infinity, 1);
}

/** The ways out of one phase. */
export class Exits {
  readonly meanStay: number;
  readonly choice: AliasTable;
  readonly phases: Int32Array;
  readonly frames: Int32Array;

  constructor(D: Bmap, from: number) {
    const exits = D.flatMap((Dk, frames) => Dk[from].map((rate, phase) => ({ rate, phase, frames }))).filter(
      ({ rate }) => rate > 0,
    );
    const rates = exits.map(({ rate }) => rate);
    this.meanStay = 1 / sum(rates);
    this.choice = new AliasTable(rates);
    this.phases = Int32Array.from(exits, ({ phase }) => phase);
    this.frames = Int32Array.from(exits, ({ frames }) => frames);
  }
}

function markovFactory({ D, lookahead }: MarkovSource): SamplerFactory {
  const exits = Array.from(D[0], (_, phase) => new Exits(D, phase));
  const firstPhase = new AliasTable(phaseProbabilities(D));
  if (lookahead) return (random) => new SteppingSampler(exits, firstPhase.draw(random), random, lookahead);
  return (random) => new MarkovSampler(exits, firstPhase.draw(random), random);
}

class MarkovSampler implements ArrivalSampler {
  time = REAL_ZERO;
  frames = 0;
  /** Those of `phase`. */
  private exits: Exits;

  constructor(
    private readonly exitsByPhase: readonly Exits[],
    private phase: number,
    private readonly random: Random,
  ) {
    this.exits = exitsByPhase[phase];
    this.advance();
  }

  advance(): void {
    do {
      const { exits, random } = this;
      random.drawExponential();
      this.time += random.drawn * exits.meanStay;
      const exit = exits.choice.draw(random);
      this.frames = exits.frames[exit];
      // The phase seldom changes, and with a branch the processor can begin the next draw before it knows.
      if (exits.phases[exit] !== this.phase) this.exits = this.exitsByPhase[(this.phase = exits.phases[exit])];
    } while (this.frames === 0);
  }
}

class SteppingSampler implements ArrivalSampler {
  time = REAL_ZERO;
  frames = 0;
  phaseNow = 0;

  constructor(
    private readonly exits: readonly Exits[],
    private phase: number,
    private readonly random: Random,
    private readonly lookahead: number,
  ) {
    this.advance();
  }

  advance(): void {
    const exits = this.exits[(this.phaseNow = this.phase)];
    const stay = this.random.exponential() * exits.meanStay;
    this.time += Math.min(stay, this.lookahead);
    this.frames = 0;
    if (stay > this.lookahead) return;
    const exit = exits.choice.draw(this.random);
    this.phase = exits.phases[exit];
    this.frames = exits.frames[exit];
  }
}

class PeriodicSampler implements ArrivalSampler {
  time = REAL_ZERO;
  frames = 1;
  /** Counting intervals keeps rounding from adding up. */
  private intervals = REAL_ZERO;

  constructor(
    private readonly interval: number,
    offset: number,
  ) {
    this.intervals = offset;
    this.time = offset * interval;
  }

  advance(): void {
    this.time = ++this.intervals * this.interval;
  }
}

class PeriodicBatchSampler extends PeriodicSampler {
  constructor(
    interval: number,
    private readonly sizes: AliasTable,
    private readonly random: Random,
  ) {
    super(interval, random.uniform());
    this.frames = sizes.draw(random) + 1;
  }

  override advance(): void {
    super.advance();
    this.frames = this.sizes.draw(this.random) + 1;
  }
}

/** Each copy starts at a uniformly drawn instant of the loop, so a long gap is hit more often than a short one. */
function traceFactory(trace: TraceSource): SamplerFactory {
  let length = 0;
  const ends = trace.gaps.map((gap) => (length += gap));
  let frames = 0;
  const firstFrames = trace.sizes && Float64Array.from(trace.batches, (batch) => (frames += batch) - batch);
  return (random) => {
    const offset = random.uniform() * length;
    const { high } = bisect((i) => ends[i] <= offset, { low: -1, high: ends.length - 1 }, { scale: 'whole' });
    const sampler = new TraceSampler(trace, high, ends[high] - offset);
    const { sizes } = trace;
    if (sizes && firstFrames) sampler.bitsOf = (position) => sizes[firstFrames[sampler.index] + position];
    return sampler;
  };
}

class TraceSampler implements ArrivalSampler {
  time = REAL_ZERO;
  frames = 0;
  bitsOf?: (position: number) => number;

  constructor(
    private readonly trace: TraceSource,
    public index: number,
    firstGap: number,
  ) {
    this.time = firstGap * trace.timeScale;
    this.frames = trace.batches[index];
  }

  advance(): void {
    const { gaps, batches, timeScale } = this.trace;
    if (++this.index === gaps.length) this.index = 0;
    this.time += gaps[this.index] * timeScale;
    this.frames = batches[this.index];
  }
}

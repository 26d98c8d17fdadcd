// The cells in which a model is tried against its trace. Their stations have equal buffers and share one server
// equally, as DCF stations share the channel, and every frame takes the same time.
import { bisect } from '../../numerics/bisection.js';
import { sum } from '../../numerics/matrices.js';
import { Random } from '../../numerics/random.js';
import { samplerFactory } from '../../traffic/sampler.js';
import type { Source, TraceSource } from '../../traffic/source.js';

export type Loop = Pick<TraceSource, 'gaps' | 'batches'>;

export interface Trial {
  loads: number[];
  /** In frames, rising. */
  buffers: number[];
  /** The batches that arrive in each cell. */
  batches: number;
  seed: number;
}

export interface Queueing {
  stations: number;
  load: number;
  buffer: number;
  /** In service times. */
  delay: number;
  loss: number;
  /** The standard errors of the two. */
  chance: { delay: number; loss: number };
}

type Served = Pick<Queueing, 'delay' | 'loss' | 'chance'>;

export const TRIAL_STATIONS = [3, 8];
const LONGEST_LOOP = 2_000_000;
/** A trial is cut into this many parts, whose spread gives its standard errors. */
const PARTS = 20;
const USUAL_BUFFER = 50;
/** Stations run up to this much fast or slow, so that periodic ones pass through all their relative phases. */
const DRIFT = 0.01;

/** As much of a trace as a trial could use. */
export function trialLoop({ gaps, batches }: Loop): Loop {
  return { gaps: gaps.subarray(0, LONGEST_LOOP), batches: batches.subarray(0, LONGEST_LOOP) };
}

/** From the usual buffer, or one that holds two mean batches, up to 16 times that. */
export function trialBuffers({ batches }: Loop): number[] {
  const least = USUAL_BUFFER * Math.ceil((2 * sum(batches)) / batches.length / USUAL_BUFFER);
  return [least, 4 * least, 16 * least];
}

/** The queueing of a loop in every cell of the trial. Its own mean rate makes the load. */
export function queueingOfLoop(loop: Loop, trial: Trial): Queueing[] {
  return TRIAL_STATIONS.flatMap((stations) => {
    const stream = merged(loop, stations, trial);
    return trial.loads.flatMap((load) => {
      let last: Served | undefined;
      return trial.buffers.map((buffer) => {
        // A buffer that never fills is as good as any larger one.
        if (last?.loss !== 0) last = served(stream, stations, load, buffer);
        return { stations, load, buffer, ...last };
      });
    });
  });
}

/** A long sample of the model stands for it, so that chance cannot move the load. */
export function queueingOfModel(source: Source, trial: Trial): Queueing[] {
  return queueingOfLoop(sampledLoop(source, trial.batches, trial.seed), trial);
}

export function sampledLoop(source: Source, length: number, seed: number): Loop {
  const sampler = samplerFactory(source)(new Random(seed, 0));
  const loop = { gaps: new Float64Array(length), batches: new Uint32Array(length) };
  for (let i = 0; i < length; i++) {
    const before = sampler.time;
    sampler.advance();
    loop.gaps[i] = sampler.time - before;
    loop.batches[i] = sampler.frames;
  }
  return loop;
}

interface Stream extends Loop {
  senders: Uint8Array;
}

/**
 * The arrivals of all stations, with time in mean gaps between the cell's frames. The stations start again from new
 * offsets after each stretch, which outlasts the memory of the largest buffer or is the whole loop.
 */
function merged({ gaps, batches }: Loop, stations: number, trial: Trial): Stream {
  const random = new Random(trial.seed, stations);
  const frames = sum(batches);
  let length = 0;
  const ends = gaps.map((gap) => (length += gap));
  const scale = (stations * frames) / length;
  const stretch = stations * Math.min(frames, 10 * Math.max(...trial.buffers));
  const paces = Float64Array.from({ length: stations }, (_, i) => scale / (1 + DRIFT * ((2 * i) / (stations - 1) - 1)));
  const [places, times] = [new Int32Array(stations), new Float64Array(stations)];
  const stream = {
    gaps: new Float64Array(trial.batches),
    batches: new Uint32Array(trial.batches),
    senders: new Uint8Array(trial.batches),
  };
  const draws = stations * Math.ceil((trial.batches * frames) / gaps.length / stretch);
  let offsets: number[] = [];
  for (let count = 0, now = stretch; count < trial.batches;) {
    now -= stretch;
    for (let i = 0; i < stations; i++) {
      if (offsets.length === 0) offsets = stratified(draws, random);
      const offset = (offsets.pop() ?? 0) * length;
      places[i] = bisect((k) => ends[k] <= offset, { low: -1, high: ends.length - 1 }, { scale: 'whole' }).high;
      times[i] = (ends[places[i]] - offset) * paces[i];
    }
    for (; count < trial.batches; count++) {
      let next = 0;
      for (let i = 1; i < stations; i++) if (times[i] < times[next]) next = i;
      if (times[next] >= stretch) break;
      stream.gaps[count] = times[next] - now;
      stream.batches[count] = batches[places[next]];
      stream.senders[count] = next;
      now = times[next];
      if (++places[next] === gaps.length) places[next] = 0;
      times[next] += gaps[places[next]] * paces[next];
    }
  }
  return stream;
}

/** One number from each of so many equal parts of 0 to 1, in random order. They cover a loop more evenly than chance. */
function stratified(count: number, random: Random): number[] {
  const numbers: number[] = [];
  for (let k = 0; k < count; k++) {
    const place = random.below(k + 1);
    numbers.push(numbers[place]);
    numbers[place] = (k + random.uniform()) / count;
  }
  return numbers;
}

/** Processor sharing in virtual time: every station with a backlog has had `progress` frames of service. */
function served(stream: Stream, stations: number, load: number, buffer: number): Served {
  const { gaps, batches, senders } = stream;
  const finishes = new Float64Array(stations);
  let [progress, backlog, area, offered, accepted] = [0, 0, 0, 0, 0];
  const [areas, losses] = [new Float64Array(PARTS), new Float64Array(PARTS)];
  for (let k = 0, part = 0; k < gaps.length; k++) {
    let work = gaps[k] / load;
    const left = backlog > work ? backlog - work : 0;
    area += (backlog - left) * (backlog + left);
    if (left === 0) progress += backlog;
    backlog = left;
    while (left > 0 && work > 0) {
      let busy = 0;
      let first = Infinity;
      for (let i = 0; i < stations; i++) {
        if (finishes[i] <= progress) continue;
        busy++;
        if (finishes[i] < first) first = finishes[i];
      }
      if (busy === 0) break;
      const needed = (first - progress) * busy;
      progress = needed < work ? first : progress + work / busy;
      work -= needed;
    }
    const held = finishes[senders[k]] > progress ? finishes[senders[k]] - progress : 0;
    const taken = held + batches[k] <= buffer ? batches[k] : Math.max(0, Math.floor(buffer - held));
    finishes[senders[k]] = progress + held + taken;
    backlog += taken;
    offered += batches[k];
    accepted += taken;
    if ((k + 1) * PARTS < (part + 1) * gaps.length) continue;
    areas[part] = area;
    losses[part++] = offered - accepted;
  }
  // Little's law. The frame in service counts whole, which adds half a service time to the fluid's delay.
  const chance = { delay: errorOfTotal(areas) / 2 / accepted, loss: errorOfTotal(losses) / offered };
  return { delay: (area + backlog ** 2) / 2 / accepted + 0.5, loss: 1 - accepted / offered, chance };
}

/** By batch means, from the running total at the end of each part. */
function errorOfTotal(totals: Float64Array): number {
  const mean = totals[PARTS - 1] / PARTS;
  const squares = totals.map((total, part) => (total - (part > 0 ? totals[part - 1] : 0) - mean) ** 2);
  return Math.sqrt((sum(squares) * PARTS) / (PARTS - 1));
}

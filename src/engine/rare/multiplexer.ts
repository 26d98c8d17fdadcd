// The multiplexer for splitting. Only the numbers of calls that are on are kept, and nothing is drawn ahead.
import {
  activityOf,
  capacityOf,
  inSlots,
  offeredRate,
  type Multiplexer,
  type SlottedLoad,
} from '../multiplexer/multiplexer.js';
import { AliasTable } from '../numerics/alias-table.js';
import { drawGeometric } from '../numerics/discrete-draws.js';
import { sum } from '../numerics/matrices.js';
import { Random } from '../numerics/random.js';
import { driveScale, type RareProblem, type Splittable } from './splittable.js';

export function rareInMultiplexer(multiplexer: Multiplexer): RareProblem {
  return {
    rates: [offeredRate(multiplexer)],
    start: (seed, run) => new SplittableLink(inSlots(multiplexer), 1 / capacityOf(multiplexer), new Random(seed, run)),
  };
}

/** Times are in slots. */
interface State {
  clock: number;
  stored: number;
  departure: number;
  talking: number;
  levels: number;
}

class SplittableLink implements Splittable<State> {
  readonly progress = new Float64Array(1);
  readonly drive = new Float64Array(1);
  private state: State;
  private readonly sizes: AliasTable;
  private readonly driveOf: (rate: number) => number;

  constructor(
    private readonly load: SlottedLoad,
    private readonly slot: number,
    private readonly random: Random,
  ) {
    const groups = [load.voice, load.video].filter(({ count }) => count > 0);
    const total = (of: (on: number, rate: number) => number): number =>
      sum(groups.map((group) => group.count * of(activityOf(group), group.rate)));
    this.driveOf = driveScale(
      total((on, rate) => on * rate),
      total((on, rate) => on * (1 - on) * rate ** 2),
      total((_, rate) => rate),
    );
    this.sizes = new AliasTable(load.data.sizes);
    const [talking, levels] = [load.voice, load.video].map((group) =>
      this.drawBinomial(group.count, activityOf(group)),
    );
    this.state = { clock: 0, stored: 0, departure: Infinity, talking, levels };
  }

  get now(): number {
    return this.state.clock * this.slot;
  }

  step(weight: number, hits: Float64Array): void {
    const { load, state } = this;
    const cells = load.time === 'discrete' ? this.playSlot() : this.playEvent();
    const accepted = Math.min(cells, load.buffer - state.stored);
    hits[0] += weight * (cells - accepted);
    if (state.stored === 0 && accepted > 0) state.departure = state.clock + 1;
    state.stored += accepted;
    this.progress[0] = state.stored / load.buffer;
    this.drive[0] = this.driveOf(state.talking * load.voice.rate + state.levels * load.video.rate);
  }

  save(): State {
    return { ...this.state };
  }

  restore(state: State): void {
    this.state = { ...state };
  }

  /** Returns the cells that arrive at the slot's end, where a cell that leaves makes room first. */
  private playSlot(): number {
    const { state, random } = this;
    const { voice, video, data } = this.load;
    const { talking, levels } = state;
    state.clock++;
    if (state.stored > 0) state.stored--;
    state.talking += this.drawBinomial(voice.count - talking, voice.turnOn) - this.drawBinomial(talking, voice.turnOff);
    state.levels += this.drawBinomial(video.count - levels, video.turnOn) - this.drawBinomial(levels, video.turnOff);
    const batch = random.uniform() < data.rate ? this.sizes.draw(random) + 1 : 0;
    return batch + this.drawBinomial(talking, voice.rate) + this.drawBinomial(levels, video.rate);
  }

  /** Returns the cells that the next event brings. */
  private playEvent(): number {
    const { state, random } = this;
    const { voice, video, data } = this.load;
    const { talking, levels } = state;
    const single = talking * voice.rate + levels * video.rate;
    const batch = single + data.rate;
    const voiceOn = batch + (voice.count - talking) * voice.turnOn;
    const voiceOff = voiceOn + talking * voice.turnOff;
    const videoOn = voiceOff + (video.count - levels) * video.turnOn;
    const total = videoOn + levels * video.turnOff;
    state.clock += random.exponential() / total;
    if (state.clock >= state.departure) {
      state.clock = state.departure;
      state.departure = --state.stored > 0 ? state.clock + 1 : Infinity;
      return 0;
    }
    const choice = random.uniform() * total;
    if (choice < batch) return choice < single ? 1 : this.sizes.draw(random) + 1;
    if (choice < voiceOff) state.talking += choice < voiceOn ? 1 : -1;
    else state.levels += choice < videoOn ? 1 : -1;
    return 0;
  }

  /** By skipping from one success to the next, as they are few. */
  private drawBinomial(trials: number, probability: number): number {
    let successes = 0;
    while (trials > 0 && (trials -= drawGeometric(this.random, probability)) >= 0) successes++;
    return successes;
  }
}

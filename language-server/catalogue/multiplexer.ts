import { exactPhases } from '../../src/engine/multiplexer/modulated.js';
import {
  capacityOf,
  geometricSizes,
  miniSources,
  NO_SOURCES,
  offeredRate,
  type DataSource,
  type Multiplexer,
  type OnOffSources,
} from '../../src/engine/multiplexer/multiplexer.js';
import { formatNumber, formatQuantity } from '../../src/study/units.js';
import { formatCount } from '../limits.js';
import { BIT_RATE, RATE, SIZE, TIME } from './dimensions.js';
import {
  defaulted,
  defineKind,
  optional,
  required,
  type Category,
  type Facts,
  type Kind,
  type Property,
} from './kind.js';
import { built, choice, integer, number, quantity } from './property-types.js';
import { SYSTEM } from './system.js';
import { distribution } from './traffic-batches.js';

const VOICE: Category<OnOffSources> = { name: 'group of voice calls' };
/** Video is finished once the multiplexer supplies the bits in a cell. */
const VIDEO: Category<(payload: number) => OnOffSources> = { name: 'group of video calls' };
const DATA: Category<DataSource> = { name: 'group of data calls' };

const calls = (max: number): Property<number> => required(integer({ min: 0, max }), 'The number of calls');

const voiceCalls = defineKind({
  name: 'voiceCalls',
  category: VOICE,
  meaning: 'Calls that alternate between talk and silence',
  properties: {
    count: calls(1e6),
    rate: required(quantity(RATE), 'The cells of one call while it talks'),
    on: required(quantity(TIME), 'The mean length of a talkspurt'),
    off: required(quantity(TIME), 'The mean length of a silence'),
  },
  build: ({ count, rate, on, off }) => ({ count, rate, turnOn: 1 / off, turnOff: 1 / on }),
});

const videoCalls = defineKind({
  name: 'videoCalls',
  category: VIDEO,
  meaning: "Calls whose rate moves between evenly spaced levels: Maglaris's model",
  properties: {
    count: calls(10_000),
    mean: required(quantity(BIT_RATE), 'The mean payload rate of one call'),
    deviation: required(quantity(BIT_RATE), 'The standard deviation of that rate'),
    decay: required(quantity(RATE), 'The rate at which its autocorrelation decays'),
    levels: defaulted(integer({ min: 1, max: 100 }), 10, 'The levels above zero for each call'),
  },
  build:
    ({ count, mean, deviation, decay, levels }) =>
    (payload: number) =>
      miniSources(count, mean / payload, deviation / payload, decay, levels),
});

const dataCalls = defineKind({
  name: 'dataCalls',
  category: DATA,
  meaning: 'Calls that send batches of cells at random',
  properties: {
    count: calls(1e7),
    rate: required(quantity(RATE), 'The batches of one call'),
    meanCells: optional(number({ min: 1, max: 1000 }), 'The mean size of a batch, which is geometric on 1, 2, …'),
    batch: optional(
      distribution(10_000, 'a list of probabilities'),
      'The probabilities of 1, 2, … cells, in place of `meanCells`',
    ),
  },
  build({ count, rate, meanCells, batch }, context) {
    if (meanCells !== undefined && batch) context.fail('batch', 'Give `meanCells` or `batch`, not both.');
    if (meanCells !== undefined) return { rate: count * rate, ...geometricSizes(meanCells) };
    if (!batch)
      return context.fail(undefined, '`dataCalls` needs `meanCells` or `batch`.', { code: 'missing-property' });
    return { rate: count * rate, sizes: batch.slice(0, batch.findLastIndex(Boolean) + 1) };
  },
});

function factsOf(multiplexer: Multiplexer): Facts {
  const [capacity, offered] = [capacityOf(multiplexer), offeredRate(multiplexer)];
  return [
    [
      'Link',
      `${formatQuantity(capacity * multiplexer.cellSize, 'bit/s')}, a cell in ${formatQuantity(1 / capacity, 's')}`,
    ],
    ['Offered', `${formatNumber(offered)} cells/s, a load of ${formatNumber(offered / capacity)}`],
    ['Phases of `exact`', formatCount(exactPhases(multiplexer))],
  ];
}

const multiplexer = defineKind({
  name: 'multiplexer',
  category: SYSTEM,
  meaning: 'Voice, video and data calls that share one link of fixed-size cells',
  properties: {
    time: defaulted(
      choice('discrete', 'continuous'),
      'discrete',
      'Whether cells arrive at the ends of slots, or at any instant',
    ),
    capacity: optional(quantity(BIT_RATE), "The link's rate, cell headers included"),
    utilization: optional(number({ above: 0 }), 'The offered load, which sets the capacity instead'),
    buffer: required(
      integer({ min: 1, max: 100_000, infinite: true }),
      'The cells it holds, the one in service included',
    ),
    payload: defaulted(quantity(SIZE), 48 * 8, 'The payload of a cell, which turns the bits of video into cells'),
    header: defaulted(quantity(SIZE, { min: 0 }), 5 * 8, 'The rest of a cell on the link'),
    voice: optional(built(VOICE), 'Its `voiceCalls`', 'none'),
    video: optional(built(VIDEO), 'Its `videoCalls`', 'none'),
    data: optional(built(DATA), 'Its `dataCalls`', 'none'),
  },
  build({ time, capacity, utilization, buffer, payload, header, ...traffic }, context) {
    const cellSize = payload + header;
    if (capacity && utilization) context.fail('utilization', 'Give `capacity` or `utilization`, not both.');
    const link = capacity ? { capacity: capacity / cellSize } : utilization && { utilization };
    if (!link)
      return context.fail(undefined, '`multiplexer` needs `capacity` or `utilization`.', { code: 'missing-property' });
    const data: Multiplexer = {
      time,
      link,
      cellSize,
      buffer,
      voice: traffic.voice ?? NO_SOURCES,
      video: traffic.video?.(payload) ?? NO_SOURCES,
      data: traffic.data ?? { rate: 0, sizes: [1] },
    };
    if (utilization && offeredRate(data) === 0)
      context.fail('utilization', 'With no calls, a load cannot set the capacity.');
    return { type: 'multiplexer', data, facts: () => factsOf(data) };
  },
});

export const multiplexerKinds: Kind[] = [multiplexer, voiceCalls, videoCalls, dataCalls];

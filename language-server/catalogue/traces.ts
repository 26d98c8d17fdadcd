import type { Arrivals } from '../../src/engine/traces/arrivals.js';
import { LARGEST_FITTED_BATCH } from '../../src/engine/traces/fit/sample.js';
import { INPUT_FORMATS, TraceError } from '../../src/engine/traces/trace.js';
import type { Source } from '../../src/engine/traffic/source.js';
import { payloadsOfPictures, payloadsOfRecording } from '../../src/engine/wifi/flow-sizes.js';
import type { Flow } from '../../src/engine/wifi/network.js';
import { MODELS } from '../../src/study/traces/fit-result.js';
import { fitArrivals, MOST_PHASES } from '../../src/study/traces/fit.js';
import { loadRecording, located } from '../../src/study/traces/load.js';
import type { Recording } from '../../src/study/traces/recording.js';
import { RATE, SIZE, TIME } from './dimensions.js';
import { defaulted, defineKind, optional, required, type Kind } from './kind.js';
import { built, choice, filePath, integer, quantity, text } from './property-types.js';
import { TRAFFIC } from './traffic.js';

/** What `trace` builds: a source, with what `fitted` needs to know of it. */
interface Recorded extends Arrivals, Pick<Recording, 'contentKey'> {
  interval?: number;
}

/** What `fitted` builds: a source, with what stations need to know of its recording. */
type Fitted = Source & Pick<Arrivals, 'byteRate'> & { payloads?: Flow['payloads'] };

/** The readers name options as flags. Here `--time-unit ms` is spelled `timeUnit = ms`. */
function withProperties(message: string): string {
  return message.replace(/`--([a-z-]+)(?: ([^`]+))?`/g, (_, flag: string, value?: string) => {
    const name = flag.replace(/-(.)/g, (_dash, letter: string) => letter.toUpperCase());
    const isText = ['columns', 'address', 'sender', 'receiver'].includes(name);
    const spelled = isText
      ? `"${value}"`
      : name === 'frameRate'
        ? `${value} /s`
        : value?.replace(/^(\d+)(?=\D)/, '$1 ');
    return value === undefined ? `\`${name}\`` : `\`${name} = ${spelled}\``;
  });
}

async function inOwnWords<T>(work: Promise<T>, file?: string): Promise<T> {
  return work.catch((error: Error) => {
    throw new Error(withProperties(file && error instanceof TraceError ? located(file, error) : error.message));
  });
}

const trace = defineKind({
  name: 'trace',
  category: TRAFFIC,
  meaning: 'A recorded trace, which simulations replay in a loop, each station from its own offset',
  properties: {
    file: required(filePath, 'The trace, relative to this file'),
    payload: optional(
      quantity(SIZE, { min: 8 }),
      'Cuts each event into frames of this size, which arrive together',
      '1500 B for video frames; a packet is one frame',
    ),
    inputFormat: optional(choice(...INPUT_FORMATS), 'The format of a text file', 'found from the content'),
    columns: optional(
      text,
      'The roles `time`, `gap`, `gapAfter`, `size` and `count`: in order, as `"time,_,size"`, or as `"time=2,size=Length"`',
      'found from the content',
    ),
    timeUnit: optional(choice('s', 'ms', 'us', 'ns'), 'The unit of the times or gaps', 'found from the content'),
    sizeUnit: optional(choice('B', 'bit', 'kB', 'kbit'), 'The unit of the sizes', 'found from the content'),
    frameRate: optional(quantity(RATE), 'Rows a second, in place of a time column'),
    interval: optional(quantity(TIME), 'The time that a count covers; `fitted` then fits the counts'),
    address: optional(text, 'Keeps the packets from or to this IP or MAC address', 'all'),
    sender: optional(text, 'Keeps all that this IP or MAC address sends', 'all'),
    receiver: optional(text, 'Keeps all that this IP or MAC address receives', 'all'),
    port: optional(integer({ min: 0, max: 65535 }), 'Keeps the packets from or to this port', 'all'),
    flow: optional(integer(), 'Keeps one flow of those that `wlan trace` lists', 'all'),
  },
  build({ file, payload, ...options }, context): Source {
    const { path, stamp } = context.file('file', file);
    const request = { path, options, payload: payload && payload / 8 };
    const { arrivals, contentKey, format, assumptions, warnings } = context.deferred(
      JSON.stringify(['trace', stamp, request]),
      `Reading ${file}`,
      (work) => inOwnWords(loadRecording(request, work), file),
    );
    context.report('hint', 'file', withProperties([`Read as: ${format}.`, ...assumptions].join(' ')), {
      code: 'assumed',
    });
    for (const warning of warnings) context.report('warning', 'file', withProperties(warning), { code: 'trace' });
    const recorded: Recorded = { ...arrivals, contentKey, interval: options.interval };
    return recorded;
  },
});

const fitted = defineKind({
  name: 'fitted',
  category: TRAFFIC,
  meaning: 'A model that queues like a trace; with `phases`, `model` or `interval`, the likeliest Markovian one',
  properties: {
    trace: required(built(TRAFFIC), 'The `trace` to fit'),
    phases: optional(integer({ min: 1, max: MOST_PHASES }), 'The number of phases', 'chosen by BIC'),
    model: defaulted(
      choice(...MODELS),
      'bmap',
      'The kind of a fit by likelihood, which writing it asks for. A `map` has no batches, and an `mmpp` keeps its phase at an arrival',
    ),
    maxBatch: optional(
      integer({ min: 1, max: LARGEST_FITTED_BATCH }),
      'The largest batch of the model',
      "the trace's largest; 1 for counts",
    ),
    interval: optional(
      quantity(TIME),
      'Fits the counts in intervals of this length, not the gaps',
      "the trace's, if any",
    ),
    starts: optional(integer({ min: 1, max: 1000 }), 'Starting points for each number of phases', 'up to 48'),
    seed: defaulted(integer({ min: 0, max: 2 ** 31 - 1 }), 1, 'The seed of the starting points'),
  },
  build({ trace: source, ...values }, context): Source {
    if (!('contentKey' in source)) return context.fail('trace', 'Only a `trace { file = "…" }` can be fitted.');
    const recorded = source as Recorded;
    const model = context.has('model') ? values.model : undefined;
    const options = { ...values, model, interval: values.interval ?? recorded.interval };
    const { D, pictures, notes, warnings } = context.deferred(
      JSON.stringify(['fitted', recorded.contentKey, options]),
      `Fitting ${context.name}`,
      (work) => inOwnWords(fitArrivals(recorded, options, work)),
    );
    if (notes.length > 0) context.report('hint', undefined, withProperties(notes.join(' ')), { code: 'fit' });
    for (const warning of warnings) context.report('warning', undefined, withProperties(warning), { code: 'fit' });
    const { byteRate, sizes } = recorded;
    // A load scales time, as it does for the trace, so the two stay comparable.
    const fit: Fitted = pictures
      ? { ...pictures, standIn: D, byteRate }
      : { kind: 'bmap', D, loadScales: 'time', byteRate, payloads: sizes && payloadsOfRecording(sizes) };
    return fit;
  },
});

/** The sizes that a traffic gives its frames when the station names none, if it has any. */
export function ownPayloadsOf(source: Fitted): Flow['payloads'] | undefined {
  if (source.kind === 'pictures') return source.cut && payloadsOfPictures(source);
  return source.kind === 'trace' ? source.sizes && payloadsOfRecording(source.sizes) : source.payloads;
}

/** The bit rate of the recording that a traffic replays or was fitted to, if that has sizes. */
export function recordedBitRate(source: Source): number | undefined {
  return 'byteRate' in source && typeof source.byteRate === 'number' ? 8 * source.byteRate : undefined;
}

export const traceKinds: Kind[] = [trace, fitted];

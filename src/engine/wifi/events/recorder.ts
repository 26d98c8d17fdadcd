import type { Activity, Timeline } from '../drawings.js';
import type { Contender } from './contender.js';
import type { Frame } from './frame.js';
import { listenersOf } from './neighbours.js';
import type { Radio } from './radio.js';

type Span = Omit<Timeline['spans'][number], 'lane'> & { radio: Radio };

const ENOUGH_ACCESSES = 10;
const MOST_LANES = 16;

/** Draws what the first radio to win the medium takes part in, and what goes on within two hops of it. */
export class Recorder {
  private readonly spans: Span[] = [];
  private readonly lastSpans = new Map<Frame, Span[]>();
  private watched: Set<Radio> | undefined;
  private accesses = 0;

  /** `siblings` gives the radios of the same node, one for each of its links. */
  constructor(
    private readonly radios: readonly Radio[],
    private readonly siblings: (radio: Radio) => Radio[],
  ) {}

  get isFull(): boolean {
    return this.accesses >= ENOUGH_ACCESSES;
  }

  /** The radio wins the medium now. */
  backoff(radio: Radio, winner: Contender): void {
    this.watched ??= this.surroundingsOf(radio);
    if (!this.watched.has(radio)) return;
    this.accesses++;
    const start = Math.max(
      winner.resume,
      winner.receiver >= 0 ? (winner.queue?.buffer.headSince ?? 0) : winner.earliest,
    );
    if (start < radio.clock.now) this.spans.push({ radio, start, end: radio.clock.now, activity: 'backoff' });
  }

  /** The silent node's answers are drawn in the lane of the radio that it answers. */
  frame(frame: Frame): void {
    const { txop, units, activity, start } = frame;
    this.lastSpans.delete(frame);
    if (!this.watched?.has(txop.radio)) return;
    const isRequest = frame === txop.request;
    const parts = units > 0 && isRequest ? frame.addresseeCount : frame.senderCount;
    const spans = Array.from({ length: parts }, (_, i): Span => {
      const sender = isRequest || frame.senders[i].name === undefined ? txop.radio : frame.senders[i];
      const span = { radio: sender, start, end: start + frame.airtime, activity };
      if (units < 2) return span;
      const unit = frame.unitOf[i];
      const receiver = isRequest ? frame.addressees[i].name : undefined;
      return {
        ...span,
        band: [unit / units, (unit + 1) / units],
        label: `RU ${unit + 1}${receiver ? ` to ${receiver}` : ''}`,
      };
    });
    this.lastSpans.set(frame, spans);
    this.spans.push(...spans);
  }

  failure(frame: Frame, part: number, isByNoise: boolean): void {
    const spans = this.lastSpans.get(frame) ?? [];
    const span = spans[Math.min(part, spans.length - 1)] as Span | undefined;
    const activity: Activity = isByNoise ? 'error' : 'collision';
    if (span) span.activity = activity;
  }

  /** It leaves out exchanges that were cut short by the end of the recording, whose fate is not known. */
  timeline(): Timeline {
    const done = this.spans.filter(({ radio, start }) => !radio.txop || start < radio.meter.exchangeStart);
    const shown = new Set([...new Set(done.map(({ radio }) => radio))].slice(0, MOST_LANES));
    const lanes = this.radios.filter((radio) => shown.has(radio));
    const spans = done.filter(({ radio }) => shown.has(radio));
    const origin = spans.reduce((first, { start }) => Math.min(first, start), Infinity);
    return {
      kind: 'timeline',
      lanes: lanes.map(({ name = '' }) => name),
      spans: spans.map(({ radio, start, end, ...rest }) => ({
        lane: lanes.indexOf(radio),
        start: start - origin,
        end: end - origin,
        ...rest,
      })),
    };
  }

  private surroundingsOf(first: Radio): Set<Radio> {
    if (this.radios.length <= MOST_LANES) return new Set(this.radios);
    const around = (radio: Radio): Radio[] => [radio, ...listenersOf(radio)];
    return new Set([...new Set(this.siblings(first).flatMap(around))].flatMap(around));
  }
}

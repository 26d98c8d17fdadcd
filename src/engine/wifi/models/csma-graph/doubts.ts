// Where the model was measured to be far off, or rests on something that it leaves out.
import { sum } from '../../../numerics/matrices.js';
import type { Source } from '../../../traffic/source.js';
import type { Flow } from '../../network.js';
import type { Sender } from './senders.js';
import type { SolvedLayout, SolvedSender } from './solve-layout.js';

/** From this share of backlogged slots on, the medium and not the arrivals may set a sender's throughput. */
const BACKLOGGED = 0.8;
/** Shares of a route's frames lost to hidden senders: those that matter with a backlog, to its neighbours, and always. */
const HIDDEN_LOSS = { backlogged: 0.05, neighbour: 0.3, always: 0.6 };
/** The share of time under which a cell between others counts as starved. */
const STARVED = 0.3;
/** The share of time from which a sender counts as often on the air, or its queue as often busy. */
const OFTEN = 0.1;
/** A flow is in doubt if this share of its senders is, over all layouts. */
const DOUBTED_SENDERS = 0.2;
/** The largest standard error of the mean over the layouts, relative to it. */
const LAYOUT_ERROR = 0.05;

type Doubt = [holds: (sender: SolvedSender, route: number, layout: SolvedLayout) => boolean, words: string];

const DOUBTS: Doubt[] = [
  [
    (sender, _, layout) => isNear(sender, layout, sensesSum),
    'shares the medium where signals that are each too weak to be sensed add up to a busy one. This model leaves that ' +
      'out, and can be off by several times',
  ],
  [
    suffersFromHidden,
    'loses frames to hidden senders. This model can then be off by 50%, and by several times where few get through',
  ],
  [isStarved, 'is starved between cells that do not hear each other. This model can then be off by 25% or more'],
  [
    (sender, _, layout) => isBacklogged(sender) && conflictsOf(sender, layout).some((other) => drains(other, layout)),
    'takes turns with a starved cell whose queue runs empty in its turn, which this model leaves out',
  ],
  [
    (sender, _, layout) => isNear(sender, layout, sensesOneWay),
    'shares the medium where one sender senses another that does not sense it. This model can then be off by 50%',
  ],
  [
    (sender, _, layout) => isBacklogged(sender) && conflictsOf(sender, layout).some(losesMuch),
    'takes turns with a sender that loses many frames to hidden ones. This model can then be off by 50%',
  ],
];

/** The note on a flow's rows, if it needs one. `throughputs` are those of the layouts. */
export function doubtOf(flow: Flow, layouts: SolvedLayout[], throughputs: number[]): string | undefined {
  const routes = layouts.flatMap((layout) =>
    layout.senders.flatMap((sender) =>
      sender.state.sender.routes.flatMap(({ flows }, route) =>
        flows.some((each) => each.flow === flow) ? [{ sender, route, layout }] : [],
      ),
    ),
  );
  const found = DOUBTS.find(([holds]) => {
    const doubted = routes.filter(({ sender, route, layout }) => holds(sender, route, layout));
    // A queue is served in order, so one bad route holds up the others.
    const share = new Set(doubted.map(({ sender }) => sender)).size / new Set(routes.map(({ sender }) => sender)).size;
    return share >= DOUBTED_SENDERS;
  });
  const words = found?.[1] ?? burstDoubt(flow.source, routes[0]?.sender) ?? layoutDoubt(throughputs);
  return words && `\`${flow.name}\` ${words}. Use \`simulation\`.`;
}

function isBacklogged({ state }: SolvedSender): boolean {
  return state.backlogged > BACKLOGGED;
}

function conflictsOf({ others }: SolvedSender, { senders }: SolvedLayout): SolvedSender[] {
  return others.flatMap(({ relation }) => (relation.kind === 'hidden' ? [] : [senders[relation.other.index]]));
}

/** What upsets the turns of a neighbour upsets its own, and may give a queue that is often busy a backlog. */
function isNear(sender: SolvedSender, layout: SolvedLayout, upsets: typeof sensesSum): boolean {
  return (
    sender.state.backlogged > OFTEN && [sender, ...conflictsOf(sender, layout)].some((each) => upsets(each, layout))
  );
}

function sensesOneWay({ others }: SolvedSender): boolean {
  return others.some(({ relation, state, rate }) => {
    const isOneWay = relation.defers !== relation.routes[0].heedsSender;
    return relation.kind === 'hidden' && isOneWay && rate * state.activity.onAir > OFTEN;
  });
}

/** The chain of one pair of like, saturated senders of single frames leaves nobody out. */
function suffersFromHidden(sender: SolvedSender, route: number, { senders }: SolvedLayout): boolean {
  const loss = sender.hiddenLosses[route];
  if (loss > HIDDEN_LOSS.always) return true;
  const isLike = ({ state }: SolvedSender): boolean =>
    state.sender.frameRate === Infinity &&
    state.sender.largestRound === 1 &&
    Math.abs(state.activity.time / sender.state.activity.time - 1) < 0.01;
  return loss > HIDDEN_LOSS.backlogged && isBacklogged(sender) && !(senders.length === 2 && senders.every(isLike));
}

function losesMuch(sender: SolvedSender): boolean {
  return isBacklogged(sender) && sender.hiddenLosses.some((loss) => loss > HIDDEN_LOSS.neighbour);
}

function isStarved(sender: SolvedSender, _: number, layout: SolvedLayout): boolean {
  if (!isBacklogged(sender)) return false;
  const rivals = conflictsOf(sender, layout);
  const liesBetween = rivals.some((rival) =>
    rival.others.some(
      ({ relation }) => relation.kind === 'hidden' && rivals.includes(layout.senders[relation.other.index]),
    ),
  );
  const cellOf = ({ state }: SolvedSender): unknown => state.sender.node?.accessPoint ?? state.sender.node;
  const cell = [sender, ...rivals.filter((rival) => cellOf(rival) === cellOf(sender))];
  return liesBetween && sum(cell.map(({ rate, state }) => rate * state.activity.time)) < STARVED;
}

/** A few aggregates empty its buffer, so it is not backlogged throughout its turn, as it is on average. */
function drains(sender: SolvedSender, layout: SolvedLayout): boolean {
  const { frameRate, largestRound } = sender.state.sender;
  return frameRate < Infinity && largestRound > 1 && isStarved(sender, 0, layout);
}

/** Whether the strongest senders that it does not sense, of those that can be on the air together, hold it up. */
function sensesSum(sender: SolvedSender, { hearing, senders }: SolvedLayout): boolean {
  const listener = sender.state.sender;
  const unsensed = sender.others
    .filter(({ relation, state, rate }) => relation.kind === 'hidden' && rate * state.activity.onAir > OFTEN)
    .filter(({ relation }) => !relation.defers)
    .map(({ relation: { other } }) => ({ other: senders[other.index], power: hearing.interference(listener, other) }))
    .sort((a, b) => b.power - a.power);
  const blocked = new Set<Sender>();
  let total = 0;
  for (const { other, power } of unsensed) {
    if (blocked.has(other.state.sender)) continue;
    total += power;
    for (const { relation } of other.others) if (relation.kind !== 'hidden') blocked.add(relation.other);
  }
  return total >= hearing.thresholdsOf(listener).sensitivity;
}

function burstDoubt(source: Source, sender: SolvedSender | undefined): string | undefined {
  if (!sender || sender.state.sender.queue.buffer === Infinity) return undefined;
  const isBursty =
    source.kind === 'pictures' ||
    (source.kind === 'cbr' && source.batch !== undefined) ||
    (source.kind === 'bmap' && (source.D[0].length > 1 || source.D.slice(2).flat(2).some(Boolean)));
  return isBursty
    ? 'is bursty. This model counts its mean rate, and misses the frames that bursts lose to a full buffer'
    : undefined;
}

function layoutDoubt(throughputs: number[]): string | undefined {
  const count = throughputs.length;
  const mean = sum(throughputs) / count;
  const variance = sum(throughputs.map((each) => (each - mean) ** 2)) / (count - 1);
  return Math.sqrt(variance / count) > LAYOUT_ERROR * mean
    ? `depends so much on where stations stand that the mean of ${count} layouts is uncertain by over 5%`
    : undefined;
}

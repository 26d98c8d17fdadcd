import type { TransmitQueue } from '../../src/engine/wifi/network.js';
import { ACCESS_CATEGORIES, aifsOf, edcaDefaults, type AccessCategory } from '../../src/engine/wifi/phy/edca.js';
import type { Phy } from '../../src/engine/wifi/phy/phy.js';
import { TIME } from './dimensions.js';
import { optional, type BuildContext, type ValuesOf } from './kind.js';
import { checkWindows, contentionWindow } from './phy.js';
import { choice, integer, quantity } from './property-types.js';

export const DEFAULT_BUFFER = 50;

/** The longest time that the Duration field of a frame can reserve. */
const LONGEST_TXOP = 32_767e-6;

/** Written on a group they hold for all of its queues, and on a flow for that flow's queue. */
export const QUEUE_PROPERTIES = {
  category: optional(
    choice(...ACCESS_CATEGORIES, 'none'),
    'The EDCA access category',
    'the DCF; `bestEffort` from 802.11n on, or beside a flow that has a category',
  ),
  buffer: optional(
    integer({ min: 1, max: 100_000, infinite: true }),
    'The frames a queue holds, those in service included',
    `\`${DEFAULT_BUFFER}\``,
  ),
  cwMin: optional(contentionWindow, 'The first backoff is drawn from 0 to this', "the category's, or the PHY's"),
  cwMax: optional(contentionWindow, 'The largest contention window', "the category's, or the PHY's"),
  aifsn: optional(
    integer({ min: 1, max: 15 }),
    'The slots after SIFS before the backoff runs; DIFS has 2',
    "the category's",
  ),
  txopLimit: optional(
    quantity(TIME, { min: 0, max: LONGEST_TXOP }),
    'How long it may go on sending once it has the medium; 0 for one exchange',
    "the category's",
  ),
};

type Settings = ValuesOf<typeof QUEUE_PROPERTIES>;
type Setting = Exclude<keyof Settings, 'category'>;

/** A block that may say something about a queue. */
export interface QueueScope {
  settings: Settings;
  context: BuildContext<string>;
}

/** The flows of each queue of a station, the highest priority first. */
export function flowsByCategory<F extends QueueScope>(
  flows: F[],
  group: QueueScope,
  phy: Phy,
): [AccessCategory | undefined, F[]][] {
  const written = flows.map(({ settings }) => settings.category ?? group.settings.category ?? 'none');
  if (!phy.mcsFormat && written.every((category) => category === 'none')) return [[undefined, flows]];
  return ACCESS_CATEGORIES.flatMap((category) => {
    const members = flows.filter((_, i) => (written[i] === 'none' ? 'bestEffort' : written[i]) === category);
    return members.length > 0 ? [[category, members]] : [];
  });
}

/** The block that decides a setting: the flows that share the queue, which must agree, or else their group. */
function scopeOf(name: Setting, flows: QueueScope[], group: QueueScope): QueueScope {
  const [first = group, ...others] = flows.filter(({ settings }) => settings[name] !== undefined);
  const rival = others.find(({ settings }) => settings[name] !== first.settings[name]);
  rival?.context.fail(
    name,
    `\`${rival.context.name}\` shares its queue with \`${first.context.name}\`, which has another \`${name}\`.`,
  );
  return first;
}

export function queueFrom(
  category: AccessCategory | undefined,
  flows: QueueScope[],
  group: QueueScope,
  phy: Phy,
): Omit<TransmitQueue, 'flows'> {
  const written = (name: Setting): number | undefined => scopeOf(name, flows, group).settings[name];
  const edca = category && edcaDefaults(phy, category);
  const windows = { cwMin: written('cwMin') ?? (edca ?? phy).cwMin, cwMax: written('cwMax') ?? (edca ?? phy).cwMax };
  for (const name of ['cwMin', 'cwMax'] as const) {
    if (written(name) !== undefined) checkWindows(windows, scopeOf(name, flows, group).context);
  }
  const buffer = written('buffer') ?? DEFAULT_BUFFER;
  if (edca) {
    const aifs = aifsOf(phy, written('aifsn') ?? edca.aifsn);
    return { category, buffer, ...windows, aifs, txopLimit: written('txopLimit') ?? edca.txopLimit };
  }
  for (const name of ['aifsn', 'txopLimit'] as const) {
    if (written(name) !== undefined)
      scopeOf(name, flows, group).context.fail(
        name,
        `\`${name}\` belongs to EDCA. Add a \`category\`, such as \`bestEffort\`.`,
      );
  }
  return { buffer, ...windows, aifs: phy.difs, txopLimit: 0 };
}

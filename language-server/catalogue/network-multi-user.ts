import type { Emlsr, MuEdca, Trigger } from '../../src/engine/wifi/network.js';
import { SIZE, TIME } from './dimensions.js';
import { defaulted, defineKind, optional, required, type BuildContext, type Category } from './kind.js';
import { checkWindows, contentionWindow } from './phy.js';
import { built, choice, integer, quantity } from './property-types.js';

/** The smallest resource units of 320 MHz. */
const MOST_UNITS = 144;

/** The PHY decides how many units there are, so a design keeps its block for the messages. */
export interface Checked<T> {
  value: T;
  context: BuildContext<string>;
}

export const DOWNLINK: Category<Checked<number>> = { name: 'downlink mode' };
export const UPLINK: Category<Checked<Trigger | undefined>> = { name: 'uplink mode' };
export const MULTI_LINK: Category<{ emlsr?: Emlsr }> = { name: 'multi-link mode' };
const MU_EDCA: Category<MuEdca> = { name: 'MU EDCA setting' };

const ofdma = defineKind({
  name: 'ofdma',
  category: DOWNLINK,
  meaning: 'Receivers with waiting frames share one PPDU, in equal resource units, round robin, and answer it together',
  properties: {
    users: defaulted(integer({ min: 1, max: MOST_UNITS }), 4, 'The most receivers in a PPDU; 1 is single-user'),
  },
  build: ({ users }, context) => ({ value: users, context }),
});

const singleUser = defineKind({
  name: 'singleUser',
  category: DOWNLINK,
  meaning: 'One receiver a PPDU',
  properties: {},
  build: (_, context) => ({ value: 1, context }),
});

const muEdca = defineKind({
  name: 'muEdca',
  category: MU_EDCA,
  meaning: 'How a queue contends for a while, after it has sent on a resource unit that a trigger gave it',
  properties: {
    aifsn: defaulted(
      integer({ min: 0, max: 15 }),
      0,
      'The slots after SIFS before the backoff runs; with 0 it does not contend',
    ),
    cwMin: defaulted(contentionWindow, 15, 'The first backoff is drawn from 0 to this'),
    cwMax: defaulted(contentionWindow, 1023, 'The largest contention window'),
    timer: defaulted(
      quantity(TIME, { above: 0, infinite: true }),
      2,
      'For how long. With `infinite` it holds from the start',
    ),
  },
  build(values, context): MuEdca {
    checkWindows(values, context);
    return values;
  },
});

const ocw = integer({ min: 0, max: 127 });

const trigger = defineKind({
  name: 'trigger',
  category: UPLINK,
  meaning:
    'The access point polls the stations that send to it, round robin. They answer together, and get one block ACK',
  properties: {
    users: defaulted(integer({ min: 0, max: MOST_UNITS }), 4, 'The most stations that a trigger names'),
    interval: required(
      quantity(TIME, { min: 0, max: 3600 }),
      'From the start of one poll until it contends for the next',
    ),
    reports: defaulted(
      choice('polled', 'piggybacked'),
      'polled',
      "Whether it asks for buffer status reports before each trigger for data, or goes by each station's last answer",
    ),
    grant: optional(
      quantity(SIZE, { min: 8, max: 8e6 }),
      'The payload that a unit has room for under random access, and at least with `reports = piggybacked`',
      "the stations' largest payload",
    ),
    randomUnits: defaulted(
      integer({ min: 0, max: MOST_UNITS }),
      0,
      'Further resource units, which any other station may pick (UORA)',
    ),
    ocwMin: defaulted(ocw, 7, 'The first counter of random access is drawn from 0 to this'),
    ocwMax: defaulted(ocw, 31, 'The largest window of random access'),
    edca: optional(built(MU_EDCA), 'The MU EDCA parameters', 'the stations also contend as usual'),
  },
  build({ reports, grant, edca, ...values }, context): Checked<Trigger> {
    if (values.users + values.randomUnits === 0) context.fail('users', 'A trigger needs `users` or `randomUnits`.');
    if (values.ocwMin > values.ocwMax)
      context.fail(
        context.has('ocwMax') ? 'ocwMax' : 'ocwMin',
        `\`ocwMin\` (${values.ocwMin}) exceeds \`ocwMax\` (${values.ocwMax}).`,
      );
    if (context.has('grant') && reports === 'polled' && values.randomUnits === 0)
      context.report(
        'warning',
        'grant',
        'Polled reports size every unit, so `grant` has no effect without `randomUnits`.',
      );
    return { value: { ...values, asksForReports: reports === 'polled', grantBits: grant, muEdca: edca }, context };
  },
});

const contention = defineKind({
  name: 'contention',
  category: UPLINK,
  meaning: 'Each station contends on its own',
  properties: {},
  build: (_, context) => ({ value: undefined, context }),
});

const str = defineKind({
  name: 'str',
  category: MULTI_LINK,
  meaning: 'Simultaneous transmit and receive: each link has a radio that works on its own',
  properties: {},
  build: () => ({}),
});

/** IEEE 802.11be-2024, clause 9.4.2.321.2.3, has values up to this. */
const delay = quantity(TIME, { min: 0, max: 256e-6 });

const emlsr = defineKind({
  name: 'emlsr',
  category: MULTI_LINK,
  meaning:
    'Enhanced multi-link single radio: a station listens on all of its links, and exchanges frames on one at a time',
  properties: {
    paddingDelay: defaulted(delay, 32e-6, 'What the initial control frame is padded by, for the radio to come over'),
    transitionDelay: defaulted(delay, 16e-6, 'How long after an exchange it listens on all links again'),
  },
  build: (delays) => ({ emlsr: delays }),
});

export const multiUserKinds = [ofdma, singleUser, trigger, contention, muEdca, str, emlsr];

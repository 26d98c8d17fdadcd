import { withFrameRate } from '../../src/engine/traffic/source.js';
import type { Network, RadioPower, StationGroup } from '../../src/engine/wifi/network.js';
import type { Phy } from '../../src/engine/wifi/phy/phy.js';
import { BIT_RATE, POWER, SIZE } from './dimensions.js';
import { defaulted, defineKind, optional, required, type Category } from './kind.js';
import { checkWindows, contentionWindow, PHY } from './phy.js';
import { built, choice, integer, quantity } from './property-types.js';
import { TRAFFIC } from './traffic.js';

export const NETWORK: Category<Network> = { name: 'network' };

/** Najjari (2017), section 4.6. */
const DEFAULT_POWER: RadioPower = { transmit: 1.65, receive: 1.4, overhear: 1.4, idle: 1.15 };

const RADIO: Category<RadioPower> = { name: 'radio' };
const watts = quantity(POWER, { min: 0 });

const radio = defineKind({
  name: 'radio',
  category: RADIO,
  meaning: "A station's power in each state of its radio",
  properties: {
    transmit: defaulted(watts, DEFAULT_POWER.transmit, 'While it sends'),
    receive: defaulted(watts, DEFAULT_POWER.receive, 'While it receives its own ACK or CTS'),
    overhear: defaulted(watts, DEFAULT_POWER.overhear, "While it hears other stations' frames"),
    idle: defaulted(watts, DEFAULT_POWER.idle, 'While the medium is idle'),
  },
  build: (power) => power,
});

/** A group is finished once its network supplies the PHY. */
const GROUP: Category<(phy: Phy) => StationGroup> = { name: 'station group' };

const stations = defineKind({
  name: 'stations',
  category: GROUP,
  meaning: 'A group of identical stations',
  properties: {
    count: defaulted(integer({ min: 1, max: 10_000 }), 1, 'The number of stations'),
    traffic: required(built(TRAFFIC), "Each station's arrivals"),
    load: optional(quantity(BIT_RATE), 'The mean offered payload rate per station', "the traffic's own rate"),
    payload: required(quantity(SIZE, { min: 1, max: 8e6 }), 'The payload of each frame'),
    buffer: defaulted(integer({ min: 1, max: 100_000 }), 50, 'The frames a station holds, the one in service included'),
    cwMin: optional(contentionWindow, 'The first backoff is drawn from 0 to this', "the PHY's"),
    cwMax: optional(contentionWindow, 'The largest contention window', "the PHY's"),
    dataRate: optional(quantity(BIT_RATE), "The rate of this group's data frames", "the PHY's"),
  },
  build({ count, traffic, load, payload, buffer, ...own }, context) {
    const { name } = context;
    if (load !== undefined && traffic.kind === 'saturated')
      context.fail('load', 'A saturated station has no load to set.');
    const source = load === undefined ? traffic : withFrameRate(traffic, load / payload);
    return (phy: Phy): StationGroup => {
      const windows = { cwMin: own.cwMin ?? phy.cwMin, cwMax: own.cwMax ?? phy.cwMax };
      checkWindows(windows, context);
      const flows = [{ name, count: 1, source, payloads: [{ bits: payload, probability: 1 }] }];
      const queue = { buffer, ...windows, aifs: phy.difs, txopLimit: 0, flows };
      return { name, count, phy: { ...phy, dataRate: own.dataRate ?? phy.dataRate }, queues: [queue] };
    };
  },
});

const network = defineKind({
  name: 'network',
  category: NETWORK,
  meaning: 'Stations that share one collision domain',
  properties: {
    phy: required(built(PHY), 'The physical layer'),
    access: defaulted(choice('basic', 'rtsCts'), 'basic', 'Whether RTS/CTS precedes each frame'),
    maxAttempts: defaulted(
      integer({ min: 1, max: 255, infinite: true }),
      7,
      'A frame is dropped after this many attempts',
    ),
    collisionWait: defaulted(choice('difs', 'eifs'), 'difs', 'What bystanders wait after a collision'),
    power: optional(built(RADIO), "The radios' power, for the energy metrics", '`radio { }`'),
  },
  members: [stations],
  build({ phy, access, maxAttempts, collisionWait, power = DEFAULT_POWER }, context): Network {
    const groups = context.members(GROUP).map((finish) => finish(phy));
    if (groups.length === 0) context.fail(undefined, 'A network needs at least one `stations name { … }` group.');
    return { phy, rtsThresholdBits: access === 'basic' ? Infinity : 0, maxAttempts, collisionWait, power, groups };
  },
});

export const networkKinds = [network, radio];

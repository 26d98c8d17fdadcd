import type { Network, RadioPower } from '../../src/engine/wifi/network.js';
import { POWER, SIZE } from './dimensions.js';
import { defaulted, defineKind, optional, required, type Category } from './kind.js';
import { aggregationKinds } from './network-aggregation.js';
import { mix } from './network-flows.js';
import { GROUP, groupKinds } from './network-groups.js';
import { PHY } from './phy-design.js';
import { built, choice, integer, quantity } from './property-types.js';

const NETWORK: Category<Network> = { name: 'network' };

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

const network = defineKind({
  name: 'network',
  category: NETWORK,
  meaning: 'Stations that share one collision domain',
  properties: {
    phy: required(built(PHY), 'The physical layer'),
    access: defaulted(choice('basic', 'rtsCts'), 'basic', 'Whether RTS/CTS precedes each frame'),
    rtsThreshold: optional(
      quantity(SIZE, { min: 0, infinite: true }),
      'RTS/CTS precedes only a transmission larger than this, its MAC headers included',
      'all or none, as `access` says',
    ),
    maxAttempts: defaulted(
      integer({ min: 1, max: 255, infinite: true }),
      7,
      'A frame is dropped after this many attempts',
    ),
    collisionWait: defaulted(choice('difs', 'eifs'), 'difs', 'What bystanders wait after a collision'),
    power: optional(built(RADIO), "The radios' power, for the energy metrics", '`radio { }`'),
  },
  members: groupKinds,
  build({ phy: design, access, rtsThreshold, maxAttempts, collisionWait, power = DEFAULT_POWER }, context): Network {
    const groups = context.members(GROUP).map((finish) => finish(design));
    if (groups.length === 0) context.fail(undefined, 'A network needs at least one `stations name { … }` group.');
    if (groups.every(({ count }) => count === 0)) context.fail(undefined, 'A network needs at least one station.');
    if (rtsThreshold !== undefined && access === 'basic' && context.has('access'))
      context.fail('rtsThreshold', '`access = basic` never sends an RTS. Leave out `access` or `rtsThreshold`.');
    const rtsThresholdBits = rtsThreshold ?? (access === 'basic' ? Infinity : 0);
    return { phy: design.phy, rtsThresholdBits, maxAttempts, collisionWait, power, groups };
  },
});

export const networkKinds = [network, radio, mix, ...aggregationKinds];

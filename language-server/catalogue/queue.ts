import { instability } from '../../src/engine/queues/measure.js';
import { offeredLoad, serviceMoment, type Queue } from '../../src/engine/queues/queue.js';
import { meanFrameRate, withFrameRate } from '../../src/engine/traffic/source.js';
import { formatNumber, formatQuantity } from '../../src/study/units.js';
import { defaulted, defineKind, optional, required, type Facts, type Kind } from './kind.js';
import { built, integer, number } from './property-types.js';
import { SYSTEM, type System } from './system.js';
import { TRAFFIC } from './traffic-category.js';
import { SERVICE } from './traffic-durations.js';

function factsOf(queue: Queue): Facts {
  const mean = serviceMoment(queue.service, 1);
  const scv = Number((serviceMoment(queue.service, 2) / mean ** 2 - 1).toFixed(12));
  return [
    ['Load', formatNumber(offeredLoad(queue))],
    ['Arrivals', `${formatNumber(meanFrameRate(queue.arrivals))} frames/s`],
    ['Service', `${formatQuantity(mean, 's')} on average, with an SCV of ${formatNumber(scv)}`],
    ['Buffer', queue.buffer === Infinity ? 'unlimited' : `${queue.buffer} frames`],
  ];
}

const queueKind = defineKind({
  name: 'queue',
  category: SYSTEM,
  meaning: 'One server, first come first served',
  properties: {
    arrivals: required(built(TRAFFIC), 'The traffic'),
    service: required(built(SERVICE), 'The distribution of the service times'),
    buffer: defaulted(
      integer({ min: 1, max: 1e9, infinite: true }),
      Infinity,
      'The frames that it holds, the one in service included',
    ),
    load: optional(
      number({ above: 0 }),
      "Sets the frame rate times the mean service. It scales the traffic as a station's `load` does",
      'the rates as written',
    ),
  },
  build({ arrivals, service, buffer, load }, context): System {
    if (arrivals.kind === 'saturated') context.fail('arrivals', 'A queue needs arrivals, and `saturated` has none.');
    const scaled = load === undefined ? arrivals : withFrameRate(arrivals, load / serviceMoment(service, 1));
    const queue: Queue = { arrivals: scaled, service, buffer };
    const warning = instability(queue);
    if (warning) context.report('warning', context.has('load') ? 'load' : undefined, warning, { code: 'unstable' });
    return { type: 'queue', data: queue, facts: () => factsOf(queue) };
  },
});

export const queueKinds: Kind[] = [queueKind];

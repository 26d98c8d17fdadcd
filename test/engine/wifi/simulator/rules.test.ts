// The simulator against a literal reading of the access rules, which keeps every counter and looks at every arrival.
// Both get the same arrivals, and backoffs that depend on the window alone, so they must agree on every frame.
import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { Random } from '../../../../src/engine/numerics/random.js';
import { airtimesOf } from '../../../../src/engine/wifi/phy/airtime.js';
import { A54, B11, flow, network, queue, US, valuesOf } from './networks.js';

const SENSING = 4.001 * US;
const backoffFor = (choices) => ((choices * 7 + 3) % 11) % choices;

function playLiterally({ phy, groups, maxAttempts, collisionWait, rtsThresholdBits }) {
  const { slot, sifs } = phy;
  const timeout = (phy === B11 ? 222 : 45) * US;
  const penalty = collisionWait === 'eifs' ? sifs + (phy === B11 ? 304 : 44) * US : 0;
  const queues = groups.flatMap((station) =>
    station.queues.map((settings) => ({
      ...settings,
      ...airtimesOf(phy, settings.flows[0].payloads[0].bits),
      ...{ station, frames: [], heldUntil: 0, counter: 0, cw: settings.cwMin, failures: 0, resume: settings.aifs },
      tally: { offered: 0, lost: 0, delivered: 0, delay: 0, attempts: 0, collisions: 0 },
    })),
  );
  const arrivals = queues.flatMap((q) => {
    let time = 0;
    const { gaps, batches } = q.flows[0].source;
    return [...gaps.slice(0, -1)].flatMap((gap, i) => Array(batches[i]).fill({ q, time: (time += gap) }));
  });
  arrivals.sort((a, b) => a.time - b.time);
  const timeouts = new Map(groups.map((station) => [station, 0]));
  let busyUntil = 0;

  const turn = (q) => (q.frames.length > 0 ? q.resume + q.counter * slot : Infinity);
  const slotsBy = (q, time) => (time < q.resume ? 0 : Math.floor((time - q.resume) / slot) + (q.category ? 1 : 0));
  const draw = (q) => (q.counter = backoffFor(q.cw + 1));
  const arrive = ({ q, time }) => {
    const held = q.frames.length + (time < q.heldUntil ? 1 : 0);
    q.tally.offered++;
    if (held === q.buffer) return q.tally.lost++;
    q.frames.push(time);
    if (held > 0 || q.counter > slotsBy(q, time)) return;
    if (time < busyUntil) return draw(q);
    q.resume = q.category ? q.resume + slotsBy(q, time) * slot : Math.max(q.resume, time + q.aifs);
    q.counter = 0;
  };
  const depart = (q, time) => {
    q.frames.shift();
    Object.assign(q, { heldUntil: time, failures: 0, cw: q.cwMin });
  };
  const fail = (q, time) => {
    q.cw = Math.min(2 * q.cw + 1, q.cwMax);
    if (++q.failures < maxAttempts) return;
    q.tally.lost++;
    depart(q, time);
  };

  for (;;) {
    const sensed = Math.min(...queues.map(turn)) + SENSING;
    if (arrivals.length > 0 && arrivals[0].time <= sensed) {
      arrive(arrivals.shift());
      continue;
    }
    if (sensed === Infinity) return queues;
    const due = queues.filter((q) => turn(q) <= sensed);
    const senders = due.filter((q) => due.find(({ station }) => station === q.station) === q);
    const frameEnd = (q) => turn(q) + (rtsThresholdBits === 0 ? q.rts : q.data);
    for (const q of due) if (!senders.includes(q)) fail(q, turn(q));
    for (const q of senders) q.tally.attempts++;
    if (senders.length === 1) {
      const [q] = senders;
      busyUntil = frameEnd(q) + (rtsThresholdBits === 0 ? 2 * sifs + q.cts + q.data : 0) + sifs + q.ack;
      q.tally.delivered++;
      q.tally.delay += busyUntil - q.frames[0];
      depart(q, busyUntil);
    } else {
      busyUntil = Math.max(...senders.map(frameEnd));
      for (const q of senders) {
        q.tally.collisions++;
        timeouts.set(q.station, frameEnd(q) + timeout);
        fail(q, timeouts.get(q.station));
      }
    }
    for (const q of queues) {
      q.counter = due.includes(q) ? draw(q) : Math.max(0, q.counter - slotsBy(q, sensed));
      const bystander = senders.length > 1 && !senders.some(({ station }) => station === q.station);
      q.resume = Math.max(busyUntil + (bystander ? penalty : 0), timeouts.get(q.station)) + q.aifs;
    }
  }
}

/** 60 batches, and then silence. */
function burstyTrace(random, meanGap) {
  const gaps = Float64Array.from({ length: 61 }, (_, i) => (i < 60 ? meanGap * random.exponential() : 1e3));
  return { kind: 'trace', gaps, batches: Uint32Array.from(gaps, () => 1 + random.below(3)), timeScale: 1 };
}

const queues = fc.record({
  bytes: fc.integer({ min: 20, max: 1500 }),
  buffer: fc.integer({ min: 1, max: 6 }),
  cwMin: fc.integer({ min: 0, max: 15 }),
  cwMax: fc.constantFrom(15, 31, 100),
  aifsn: fc.constantFrom(2, 2, 3, 7),
});

const cells = fc.record({
  phy: fc.constantFrom(A54, B11),
  seed: fc.nat(),
  slotsBetweenBatches: fc.integer({ min: 50, max: 3000 }),
  stations: fc.array(fc.tuple(fc.boolean(), fc.array(queues, { minLength: 1, maxLength: 3 })), { minLength: 1 }),
  changes: fc.record({
    maxAttempts: fc.constantFrom(1, 2, 7),
    collisionWait: fc.constantFrom('difs', 'eifs'),
    rtsThresholdBits: fc.constantFrom(Infinity, 0),
  }),
});

function networkOf({ phy, seed, slotsBetweenBatches, stations, changes }) {
  const random = new Random(seed);
  const groups = stations.map(([edca, own], s) => ({
    name: `s${s}`,
    count: 1,
    phy,
    queues: own.slice(0, edca ? 3 : 1).map(({ bytes, aifsn, ...settings }, q) =>
      queue(phy, [flow(`s${s}.q${q}`, burstyTrace(random, slotsBetweenBatches * phy.slot), bytes)], {
        ...settings,
        ...(edca && { category: ['voice', 'video', 'bestEffort'][q], aifs: phy.sifs + aifsn * phy.slot }),
      }),
    ),
  }));
  return network(groups, changes);
}

const { uniform, below } = Random.prototype;
const restoreRandom = () => Object.assign(Random.prototype, { uniform, below });
afterEach(restoreRandom);

test('DCF and EDCA agree, frame for frame, with a literal reading of the rules', () => {
  fc.assert(
    fc.property(cells, (description) => {
      restoreRandom();
      const cell = networkOf(description);
      // A uniform number of 0 starts each trace at its beginning.
      Object.assign(Random.prototype, { uniform: () => 0, below: backoffFor });
      const values = valuesOf(cell, 100);
      for (const { flows, tally } of playLiterally(cell)) {
        const ratio = (amount, count) => (count > 0 ? expect.closeTo(amount / count, 10) : null);
        expect(values[flows[0].name]).toMatchObject({
          loss: ratio(tally.lost, tally.offered),
          collision: ratio(tally.collisions, tally.attempts),
          delay: ratio(tally.delay, tally.delivered),
        });
      }
    }),
    { numRuns: 100 },
  );
});

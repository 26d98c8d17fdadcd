// The simulator against a literal reading of the access rules, which keeps every counter and looks at every arrival.
// Both get the same arrivals and noise, and backoffs that depend on the window alone, so they must agree on every frame.
import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { Random } from '../../../../src/engine/numerics/random.js';
import { airtimesOf } from '../../../../src/engine/wifi/phy/airtime.js';
import { cfEndAirtime } from '../../../../src/engine/wifi/phy/edca.js';
import { A54, B11, flow, network, queue, US, valuesOf } from './networks.js';

const SENSING = 4.001 * US;
const backoffFor = (choices) => ((choices * 7 + 3) % 11) % choices;
/** A first number of 0 starts each trace at its beginning. */
const uniformNumber = (index) => (index * 0.618034) % 1;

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
  const navs = new Map(timeouts);
  const protects = rtsThresholdBits === 0;
  let busyUntil = 0;
  let noiseDraws = 0;

  const turn = (q) => (q.frames.length > 0 ? q.resume + q.counter * slot : Infinity);
  const slotsBy = (q, time) => (time < q.resume ? 0 : Math.floor((time - q.resume) / slot) + (q.category ? 1 : 0));
  const draw = (q) => (q.counter = backoffFor(q.cw + 1));
  const arrive = ({ q, time }) => {
    const held = q.frames.length + (time < q.heldUntil ? 1 : 0);
    q.tally.offered++;
    if (held === q.buffer) return q.tally.lost++;
    q.frames.push(time);
    if (held > 0 || q.holdsMedium || q.counter > slotsBy(q, time)) return;
    if (time < Math.max(busyUntil, navs.get(q.station))) return draw(q);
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
  const arriveUntil = (time, only) => {
    for (const arrival of arrivals.filter((each) => each.time <= time && each.q === only)) {
      arrive(...arrivals.splice(arrivals.indexOf(arrival), 1));
    }
  };
  const reserve = (holder, until) => {
    for (const [station, nav] of navs) if (station !== holder.station) navs.set(station, Math.max(nav, until));
  };
  const dataTime = (q) => (protects ? q.rts + q.cts + 2 * sifs : 0) + q.data;
  const exchangeTime = (q) => dataTime(q) + sifs + q.ack;
  const isAnswered = (q, start) => {
    const lost = q.station.errors && uniformNumber(noiseDraws++) <= q.station.errors.probability;
    q.tally.attempts++;
    reserve(q, start + exchangeTime(q));
    busyUntil = start + (lost ? dataTime(q) : exchangeTime(q));
    if (lost) timeouts.set(q.station, busyUntil + timeout);
    arriveUntil(lost ? busyUntil + timeout : busyUntil, q);
    if (lost) {
      fail(q, busyUntil + timeout);
      return false;
    }
    q.tally.delivered++;
    q.tally.delay += busyUntil - q.frames[0];
    depart(q, busyUntil);
    return true;
  };
  const holdMedium = (q, start) => {
    let answered = isAnswered(q, start);
    if (q.txopLimit === 0) return;
    const txnav = start + Math.max(q.txopLimit, exchangeTime(q));
    reserve(q, txnav);
    if (!answered && !protects) return;
    while (answered || q.frames.length > 0) {
      const next = answered ? busyUntil + sifs : timeouts.get(q.station) + q.aifs + backoffFor(q.cw + 1) * slot;
      if (next > txnav - 1e-9) break;
      arriveUntil(next, q);
      if (q.frames.length > 0 && next + exchangeTime(q) < txnav + 1e-9) {
        answered = isAnswered(q, next);
      } else if (next + cfEndAirtime(phy) < txnav - 1e-9) {
        busyUntil = next + cfEndAirtime(phy);
        for (const station of groups) navs.set(station, 0);
        return arriveUntil(busyUntil, q);
      } else break;
    }
    busyUntil = Math.max(busyUntil, txnav);
    arriveUntil(busyUntil, q);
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
    const frameEnd = (q) => turn(q) + (protects ? q.rts : q.data);
    for (const q of due) if (!senders.includes(q)) fail(q, turn(q));
    if (senders.length === 1) {
      const [q] = senders;
      q.holdsMedium = true;
      holdMedium(q, turn(q));
      q.holdsMedium = false;
    } else {
      busyUntil = Math.max(...senders.map(frameEnd));
      for (const q of senders) {
        q.tally.attempts++;
        q.tally.collisions++;
        timeouts.set(q.station, frameEnd(q) + timeout);
        fail(q, timeouts.get(q.station));
      }
    }
    for (const q of queues) {
      q.counter = due.includes(q) ? draw(q) : Math.max(0, q.counter - slotsBy(q, sensed));
      const bystander = senders.length > 1 && !senders.some(({ station }) => station === q.station);
      q.resume = Math.max(busyUntil + (bystander ? penalty : 0), navs.get(q.station), timeouts.get(q.station)) + q.aifs;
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
  txopSlots: fc.oneof(fc.constant(0), fc.integer({ min: 10, max: 200 })),
});

const cells = fc.record({
  phy: fc.constantFrom(A54, B11),
  seed: fc.nat(),
  slotsBetweenBatches: fc.integer({ min: 50, max: 3000 }),
  stations: fc.array(
    fc.tuple(fc.boolean(), fc.array(queues, { minLength: 1, maxLength: 3 }), fc.constantFrom(0, 0, 0.3)),
    { minLength: 1 },
  ),
  changes: fc.record({
    maxAttempts: fc.constantFrom(1, 2, 7),
    collisionWait: fc.constantFrom('difs', 'eifs'),
    rtsThresholdBits: fc.constantFrom(Infinity, 0),
  }),
});

function networkOf({ phy, seed, slotsBetweenBatches, stations, changes }) {
  const random = new Random(seed);
  const groups = stations.map(([edca, own, probability], s) => ({
    name: `s${s}`,
    count: 1,
    phy,
    errors: probability > 0 ? { per: 'frame', probability } : undefined,
    queues: own.slice(0, edca ? 3 : 1).map(({ bytes, aifsn, txopSlots, ...settings }, q) =>
      queue(phy, [flow(`s${s}.q${q}`, burstyTrace(random, slotsBetweenBatches * phy.slot), bytes)], {
        ...settings,
        ...(edca && {
          category: ['voice', 'video', 'bestEffort'][q],
          aifs: phy.sifs + aifsn * phy.slot,
          txopLimit: txopSlots * phy.slot,
        }),
      }),
    ),
  }));
  return network(groups, changes);
}

const { uniform, below } = Random.prototype;
const restoreRandom = () => Object.assign(Random.prototype, { uniform, below });
afterEach(restoreRandom);

test('DCF, EDCA, TXOPs and errors agree, frame for frame, with a literal reading of the rules', () => {
  fc.assert(
    fc.property(cells, (description) => {
      restoreRandom();
      const cell = networkOf(description);
      Object.assign(Random.prototype, {
        uniform() {
          this.draws ??= 0;
          return uniformNumber(this.draws++);
        },
        below: backoffFor,
      });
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

// Where a step leaves the class, once the frames that came meanwhile are counted in.
import { earlinessOf } from './access.js';
import { wakeRateOf } from './rates.js';
import type { Row } from './row.js';
import { binomialPoints, SPREAD, spreadOut } from './shapes.js';
import type { Setting, Situation, State } from './situation.js';
import { keepsMedium, type Step } from './steps.js';
import { intakeOf } from './streams.js';
import type { Tally } from './tally.js';

/** Adds a step's moves to the row, and its frames to the tally. */
export function playStep(
  { queueClass }: Setting,
  state: State,
  situation: Situation,
  step: Step,
  row: Row,
  tally: Tally,
): void {
  const { shared, buffer, radios } = queueClass;
  const { probability, holder, duration, joiners } = step;
  const { kinds, postBackoff } = situation;
  const time = step.idle + duration;
  const isPrompt = holder?.held === 0;

  // The frames that join busy queues, the queues that wake, and the frames in one of those.
  let joining = 0;
  let joiningVariance = 0;
  let sleepers = 0;
  let wakes = 0;
  let woken = 0;
  let wokenSquare = 0;
  let idleTotal = 0;
  let heads = 0;
  for (const kind of kinds) idleTotal += wakeRateOf(kind);
  const intakes: { accepted: number; area: number }[] = [];
  for (let k = 0; k < kinds.length; k++) {
    const kind = kinds[k];
    const { stream, exchanges } = kind.queues;
    // The holder is one of its kind's busy queues, or where those are less than one, partly one of its empty ones.
    const sending = holder?.kind === k && !holder.users ? 1 : 0;
    const emptied = holder?.users ? Math.min(kind.busy, holder.users.emptied * kind.share) : 0;
    const wasBusy = isPrompt ? 0 : Math.min(sending, kind.busy);
    const others = kind.busy - wasBusy - emptied;
    const batches = kind.busyRate * time;
    let accepted = 0;
    let area = 0;
    for (const { probability: chance, value } of others > 0 ? kind.waiting : []) {
      const { any, mean, variance } = intakeOf(stream, batches, shared ? Infinity : buffer - value);
      const frames = others * chance * any * mean;
      accepted += frames;
      if (!shared) heads += others * chance * any * Math.min(mean, Math.max(0, exchanges.most - value)) * time;
      area += frames * time * earlinessOf(batches, any, (any * mean) / (batches * stream.batches.mean));
      joiningVariance += others * chance * any * (variance + (1 - any) * mean * mean);
    }
    joining += accepted;

    const exposure = step.exposed + duration;
    const usual = kind.idleRate * exposure;
    const urgent = usual * kind.urgency < 1 ? usual * kind.urgency : usual + 1 - 1 / kind.urgency;
    const idle = Math.max(0, kind.idle - (sending - wasBusy)) + emptied;
    const expected = emptied > 0 ? urgent + ((batches - urgent) * emptied) / idle : urgent;
    const late = idleTotal > 0 ? (joiners * wakeRateOf(kind)) / idleTotal : 0;
    const { any, mean, variance } = intakeOf(stream, expected, buffer);
    const waking = idle * any * mean;
    const first = shared ? (state.busy === 0 && !holder ? 1 / Math.max(1, idle * any) : 0) : 1;
    heads += first * idle * any * Math.min(mean, exchanges.most) * exposure;
    sleepers += idle;
    wakes += idle * any;
    woken += waking;
    wokenSquare += idle * any * (variance + mean * mean);
    const batch = stream.batches.within(buffer);
    joining += late * batch.mean;
    joiningVariance += late * batch.variance;
    area += waking * exposure * earlinessOf(expected, any, (any * mean) / (expected * stream.batches.mean));
    tally.kinds[kind.kind].offered += probability * (others * batches + idle * expected + late) * stream.batches.mean;
    intakes.push({ accepted: accepted + waking + late * batch.mean, area: area + late * batch.mean * duration });
  }
  tally.headArea += (probability * heads) / 2;
  const wokenMean = wakes > 0 ? woken / wakes : 0;
  const wokenVariance = wakes > 0 ? Math.max(0, wokenSquare / wakes - wokenMean ** 2) : 0;

  const access = holder?.access;
  const failed = access ? access.framesSent - access.delivered : step.colliders * step.frames;
  const others = state.backlog - (holder?.held ?? 0);
  const dropped = Math.min(failed * kinds[holder?.kind ?? 0].lastFailures, others + (access?.left ?? 0) + joining);
  const contentOfOne = state.busy > 0 ? state.backlog / state.busy : 1;
  const served = holder?.users?.emptied ?? (holder && !isPrompt ? 1 : 0);
  const stillBusy = state.busy - served + joiners - dropped / Math.max(step.frames, contentOfOne);

  const stays = access?.stays ?? 0;
  const left = stays > 1e-9 && access ? access.left / stays : 0;
  const leftVariance = stays > 1e-9 && access ? Math.max(0, access.leftSquare / stays - left * left) : 0;
  const unsent = stays > 1e-9 && access ? (access.left - access.accepted) / stays : 0;
  const room = shared ? Math.max(0, buffer - state.backlog - (holder?.gained ?? 0)) : Infinity;
  const holding = keepsMedium(queueClass, state, step);
  const ownTime = step.outcome === 'deferred' ? 0 : duration;
  const wakeCounts = binomialPoints(sleepers, sleepers > 0 ? wakes / sleepers : 0);
  let arriving = 0;
  let refused = 0;
  let busyAfter = 0;
  let backlogAfter = 0;
  for (let stay = 0; stay < 2; stay++) {
    const branch = stay ? stays : 1 - stays;
    if (branch < 1e-9) continue;
    // What the holder keeps of its own frames takes no new room in a shared buffer.
    const kept = shared ? stay * Math.max(0, unsent) : 0;
    for (const { probability: chance, value: count } of wakeCounts) {
      const mean = joining + count * wokenMean + stay * left;
      const least = Math.min(mean, count + joiners + stay * Math.max(1, unsent));
      const points = spreadOut(mean - least, joiningVariance + count * wokenVariance + stay * leftVariance);
      for (let i = 0; i < points; i++) {
        const weight = branch * chance * SPREAD[2 * i];
        const offered = least + SPREAD[2 * i + 1] - kept;
        const fitting = Math.min(offered, room);
        const admitted = offered > room ? room / offered : 1;
        // Queues wake in the part of the step before the buffer is full.
        const awake =
          (count + (kept > 0 ? 0 : stay)) *
          (admitted < 1 ? 1 - (1 - admitted) ** Math.max(1, offered / (count + stay || 1)) : 1);
        const busy = Math.max(0, stillBusy + (kept > 0 ? stay : 0) + Math.min(fitting, awake));
        const backlog = Math.max(0, others + kept + fitting - dropped);
        arriving += weight * offered;
        refused += weight * (offered - fitting);
        busyAfter += weight * busy;
        backlogAfter += weight * backlog;
        row.add(probability * weight, ownTime, busy, backlog, holding);
      }
    }
  }

  const admitted = arriving > 0 ? 1 - refused / arriving : 1;
  const batchesIn = arriving / kinds[0].queues.stream.batches.mean;
  const sooner = 2 * earlinessOf(batchesIn, -Math.expm1(-batchesIn), admitted);
  let arrivals = 0;
  for (let k = 0; k < kinds.length; k++) {
    const kind = kinds[k];
    const into = tally.kinds[kind.kind];
    const share = state.backlog > 0 ? (kind.busy * kind.content) / state.backlog : 1 / kinds.length;
    arrivals += admitted * intakes[k].accepted;
    into.accepted += probability * admitted * intakes[k].accepted;
    into.area += probability * (admitted * sooner * intakes[k].area + share * state.backlog * time);
    into.dropped += probability * share * dropped;
  }
  if (holder && access) {
    const into = tally.kinds[kinds[holder.kind].kind];
    const gainedArea = (access.accepted * duration) / 2;
    into.offered += probability * (holder.offered + access.offered);
    into.accepted += probability * (holder.gained + admitted * access.accepted);
    into.delivered += probability * access.delivered;
    if (isPrompt) {
      const unhindered = state.busy > 0 ? 1 : postBackoff.expired;
      into.prompt += probability * unhindered * Math.min(holder.gained, kinds[holder.kind].queues.exchanges.most);
    }
    into.area += probability * (access.area + holder.gained * holder.wait - holder.held * duration);
    into.area += probability * gainedArea * (admitted * sooner - 1);
    into.exchanges += probability * (holder.users?.parts ?? access.exchanges);
    into.sendingArea += probability * access.sendingArea;
    into.framesSent += probability * access.framesSent;
    arrivals += admitted * Math.min(access.accepted, access.left);
  }
  if (ownTime > 0) {
    tally.counters += probability * ownTime * (shared ? Math.min(1, busyAfter) : busyAfter);
    const fresh = stays + joiners + step.colliders + wakes * postBackoff.expired;
    tally.freshCounters +=
      probability * ownTime * Math.min(shared ? Math.min(1, busyAfter) : busyAfter, shared ? 1 : fresh);
  }
  const busyRadios = (state.busy + busyAfter) / 2;
  tally.busyRadioTime +=
    probability *
    (Math.min(radios, state.busy) * step.idle + Math.min(radios, Math.max(holder ? 1 : 0, busyRadios)) * duration);
  step.busyAfter = busyAfter;
  step.backlogAfter = backlogAfter;
  step.arrivals = arrivals;
}

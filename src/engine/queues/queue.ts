import { dot } from '../numerics/matrices.js';
import { phaseTypeMoment, type PhaseType } from '../traffic/phase-type.js';
import { meanFrameRate, type Source } from '../traffic/source.js';

export interface PhaseTypeService extends PhaseType {
  kind: 'phaseType';
}

/** One of some positive times; a single one is deterministic service. */
export interface DiscreteService {
  kind: 'discrete';
  times: number[];
  probabilities: number[];
}

export type Service = PhaseTypeService | DiscreteService;

/** One server, first come first served. */
export interface Queue {
  arrivals: Source;
  service: Service;
  /** Frames, the one in service included; it may be Infinity. A batch that does not fit is accepted in part. */
  buffer: number;
}

export function deterministicService(time: number): DiscreteService {
  return { kind: 'discrete', times: [time], probabilities: [1] };
}

export function serviceMoment(service: Service, order: number): number {
  if (service.kind === 'phaseType') return phaseTypeMoment(service, order);
  const powers = service.times.map((time) => time ** order);
  return dot(service.probabilities, powers);
}

/** The work offered in a unit of time. */
export function offeredLoad({ arrivals, service }: Queue): number {
  return meanFrameRate(arrivals) * serviceMoment(service, 1);
}

/** A load this close to 1 is 1 but for rounding. */
const HIGHEST_STABLE_LOAD = 1 - 1e-12;

/** With nothing random, each batch is served just in time for the next even at a load of 1. */
export function isDeterministic({ arrivals, service }: Queue): boolean {
  const isPeriodic = arrivals.kind === 'cbr' && (arrivals.batch ?? [1]).includes(1);
  return isPeriodic && service.kind === 'discrete' && new Set(service.times).size === 1;
}

export function isStable(queue: Queue): boolean {
  return (
    queue.buffer < Infinity ||
    offeredLoad(queue) < (isDeterministic(queue) ? 2 - HIGHEST_STABLE_LOAD : HIGHEST_STABLE_LOAD)
  );
}

export function stageCount(service: Service): number {
  return service.kind === 'phaseType' ? service.exits.length : 1;
}

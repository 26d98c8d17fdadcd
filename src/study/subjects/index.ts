import type { SubjectType } from '../subject.js';
import { takingStandIns } from '../traces/stand-ins.js';
import { chainSubjects } from './chains.js';
import { multiplexerSubjects } from './multiplexer.js';
import { networkSubject } from './network/index.js';
import { queueSubjects } from './queue.js';
import { trafficSubjects } from './traffic.js';

export const SUBJECT_TYPES: SubjectType<unknown>[] = [
  ...[networkSubject, ...trafficSubjects, ...queueSubjects].map(takingStandIns),
  ...multiplexerSubjects,
  ...chainSubjects,
];

export function subjectTypeNamed(name: string): SubjectType<unknown> {
  const type = SUBJECT_TYPES.find((candidate) => candidate.name === name);
  if (!type) throw new Error(`There is no subject type "${name}".`);
  return type;
}

import type { SubjectType } from '../subject.js';
import { chainTypes } from './chains/chain.js';
import { readySystems } from './chains/ready-systems.js';

export const chainSubjects: SubjectType<unknown>[] = [...chainTypes, ...readySystems];

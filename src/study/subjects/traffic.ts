import type { SubjectType } from '../subject.js';

export const trafficSubjects: SubjectType<unknown>[] = [];

import type { SubjectType } from '../subject.js';

export const queueSubjects: SubjectType<unknown>[] = [];

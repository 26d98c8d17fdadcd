import type { SubjectType } from '../subject.js';

export const chainSubjects: SubjectType<unknown>[] = [];

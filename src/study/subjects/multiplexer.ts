import type { SubjectType } from '../subject.js';

export const multiplexerSubjects: SubjectType<unknown>[] = [];

import type { Subject } from '../../src/study/subject.js';
import type { Category, Facts } from './kind.js';

/** What `system x = …` declares: a subject for studies, with what a hover should say about it. */
export type System = Subject & { facts?: () => Facts };

export const SYSTEM: Category<System> = { name: 'system', describe: (system) => system.facts?.() ?? [] };

import type { Kind } from './kind.js';

export const traceKinds: Kind[] = [];

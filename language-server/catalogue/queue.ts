import type { Kind } from './kind.js';

export const queueKinds: Kind[] = [];

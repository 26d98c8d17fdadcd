import type { Kind } from './kind.js';

export const systemKinds: Kind[] = [];

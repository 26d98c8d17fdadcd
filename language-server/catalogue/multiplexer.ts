import type { Kind } from './kind.js';

export const multiplexerKinds: Kind[] = [];

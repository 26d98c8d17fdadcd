import type { Server } from './server.js';

export function registerFitRequest(_server: Server): void {}

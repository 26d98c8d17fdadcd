import type { Server } from './server.js';

export function registerPanelRequests(_server: Server): void {}

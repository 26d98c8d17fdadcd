import type { ExportTarget } from './target.js';

export const ns3Targets: ExportTarget[] = [];

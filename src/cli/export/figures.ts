import type { ExportTarget } from './target.js';

export const figureTargets: ExportTarget[] = [];

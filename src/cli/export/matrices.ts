import type { ExportTarget } from './target.js';

export const matrixTargets: ExportTarget[] = [];

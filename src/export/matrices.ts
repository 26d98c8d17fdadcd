import type { Bmap } from '../engine/traffic/bmap.js';

export const MATRIX_FORMATS = ['matlab', 'numpy'] as const;
export type MatrixFormat = (typeof MATRIX_FORMATS)[number];

/** A script that defines D0, D1, … and their list D, with every digit. The name appears only in its comment. */
export function matricesScript(name: string, D: Bmap, format: MatrixFormat): string {
  const heading = `Traffic ${name.replace(/[^\w.-]/g, '_')} as a BMAP. Dk holds the rates per second of the transitions that bring k frames.`;
  const names = D.map((_, k) => `D${k}`).join(', ');
  const rowsOf = (k: number): string[] => D[k].map((row) => row.join(', '));
  const lines =
    format === 'matlab'
      ? [
          `% ${heading}`,
          ...D.flatMap((_, k) => [`D${k} = [`, ...rowsOf(k).map((row) => `    ${row}`), '];']),
          `D = {${names}};`,
        ]
      : [
          `# ${heading}`,
          'import numpy as np',
          '',
          ...D.flatMap((_, k) => [`D${k} = np.array([`, ...rowsOf(k).map((row) => `    [${row}],`), '], dtype=float)']),
          `D = np.array([${names}])`,
        ];
  return `${lines.join('\n')}\n`;
}

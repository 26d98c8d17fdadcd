import type { StudyResult } from '../results.js';
import type { Study } from '../study.js';
import type { Cell } from './cell.js';
import { cellIndices, cellsInOrder, evaluateCell, type RunContext } from './run-cells.js';
import { resultFromCells } from './summary.js';

/** The cells of a study that `keep` picks, in order. */
export function studyCells(study: Study, context: RunContext, keep?: (index: number) => boolean): AsyncGenerator<Cell> {
  return cellsInOrder(cellIndices(study, keep), context, (index, inner) => evaluateCell(study, index, inner));
}

/** A whole study, held in memory. */
export async function runStudy(study: Study, context: RunContext, onCell?: (cell: Cell) => void): Promise<StudyResult> {
  const cells: Cell[] = [];
  for await (const cell of studyCells(study, context)) {
    cells.push(cell);
    onCell?.(cell);
  }
  return resultFromCells(study.header, cells, true);
}

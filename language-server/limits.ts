/** Past these, input is refused at once. They lie well above real use. */
export const LIMITS = {
  fileBytes: 2_000_000,
  /** Brackets of all kinds inside one another. */
  nesting: 50,
  /** Operators in one expression. */
  operators: 300,
  /** Expressions and declarations that wait on one another. */
  evaluationDepth: 600,
  /** Numbers in one list or matrix. */
  listEntries: 1_000_000,
  sweepPoints: 50_000,
  /** What a search tries at one point, before it narrows down. */
  candidates: 10_000,
  runs: 10_000,
  eventsPerRun: 1e10,
  eventsPerStudy: 1e13,
} as const;

/** Not by `toLocaleString`, whose first call would add 15 ms to every start. */
export function formatCount(count: number): string {
  return count < 1e9
    ? String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',')
    : count.toExponential(1).replace('.0', '').replace('+', '');
}

import { setFlagsFromString } from 'node:v8';

/** V8's limits on the bytecode that it inlines: of one function, of all together, and with the tiny ones too. */
const BUDGETS = {
  /** With their many small functions in their loops the simulators are a fifth faster, but all takes longer to compile. */
  longRuns: { size: 1200, 'size-cumulative': 6000, 'size-absolute': 20000 },
  /** V8's own. */
  shortRuns: { size: 460, 'size-cumulative': 920, 'size-absolute': 4600 },
  /** The models gain nothing from inlining, and compile on the cores that a redraw needs. */
  editing: { size: 460, 'size-cumulative': 200, 'size-absolute': 4600 },
};

/** From about so many events in a run, a study wins back the longer compilation. */
export const LONG_RUN_EVENTS = 2e6;

/** It holds for all threads of the process, and for what they compile from now on. */
export function inlineFor(work: keyof typeof BUDGETS): void {
  for (const [limit, bytes] of Object.entries(BUDGETS[work]))
    setFlagsFromString(`--max-inlined-bytecode-${limit}=${bytes}`);
}

import { setFlagsFromString } from 'node:v8';

/** V8's limits on the bytecode that it inlines: of one function, of all together, and with the tiny ones too. */
const BUDGETS = {
  /** The simulators' many small functions belong in their loops, which makes them a fifth faster. */
  simulation: { size: 1200, 'size-cumulative': 6000, 'size-absolute': 20000 },
  /** The models gain nothing from that, and take three times as long to compile, on the cores that a redraw needs. */
  editing: { size: 460, 'size-cumulative': 200, 'size-absolute': 4600 },
};

/** It holds for all threads of the process, and for what they compile from now on. */
export function inlineFor(work: keyof typeof BUDGETS): void {
  for (const [limit, bytes] of Object.entries(BUDGETS[work]))
    setFlagsFromString(`--max-inlined-bytecode-${limit}=${bytes}`);
}

import { setFlagsFromString } from 'node:v8';

let isRaised = false;

/**
 * Lets V8 inline the simulators' many small functions into their loops, which makes them a fifth faster. It holds for
 * the whole process and costs compile time, so it waits for the first simulation.
 */
export function raiseInliningBudget(): void {
  if (isRaised) return;
  isRaised = true;
  setFlagsFromString('--max-inlined-bytecode-size=1200');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=6000');
  setFlagsFromString('--max-inlined-bytecode-size-absolute=20000');
}

import type { Graph } from './graph.js';

/** The sets of states that the chain never leaves, by Tarjan's search for strong components, without recursion. */
export function closedClasses({ size, starts, targets }: Graph): Int32Array[] {
  const FINISHED = size + 1;
  // A state's place on the stack, counted from 1; 0 before it is met.
  const place = new Int32Array(size);
  const lowest = new Int32Array(size);
  const leaks = new Uint8Array(size);
  const nextEdge = starts.slice();
  const [stack, path] = [new Int32Array(size), new Int32Array(size)];
  let [height, depth] = [0, 0];
  const classes: Int32Array[] = [];

  function enter(state: number): void {
    stack[height++] = path[depth++] = state;
    place[state] = lowest[state] = height;
  }

  function finishComponent(root: number): void {
    const bottom = place[root] - 1;
    if (!leaks[root]) classes.push(stack.slice(bottom, height));
    while (height > bottom) place[stack[--height]] = FINISHED;
  }

  for (let root = 0; root < size; root++) {
    if (place[root] === 0) enter(root);
    while (depth > 0) {
      const state = path[depth - 1];
      if (nextEdge[state] === starts[state + 1]) {
        depth--;
        if (lowest[state] === place[state]) finishComponent(state);
        continue;
      }
      const target = targets[nextEdge[state]];
      if (place[target] === 0) {
        enter(target);
        continue;
      }
      nextEdge[state]++;
      if (place[target] === FINISHED) {
        leaks[state] = 1;
      } else {
        lowest[state] = Math.min(lowest[state], lowest[target]);
        leaks[state] |= leaks[target];
      }
    }
  }
  return classes;
}

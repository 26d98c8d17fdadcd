import { withRoom } from './growth.js';

/**
 * A chain's rates, or its probabilities in discrete time, in compressed rows without the diagonal. The edges of
 * state i are `starts[i]` … `starts[i + 1] − 1`.
 */
export interface Graph {
  size: number;
  starts: Int32Array;
  targets: Int32Array;
  rates: Float64Array;
}

/** Builds a graph row by row. */
export class GraphBuilder {
  edges = 0;
  private size = 0;
  private starts = new Int32Array(1);
  private targets = new Int32Array(0);
  private rates = new Float64Array(0);

  /** Adds an edge to the current row. A loop changes no distribution, and is dropped. */
  add(target: number, rate: number): void {
    if (target === this.size) return;
    if (this.edges === this.targets.length) {
      this.targets = withRoom(this.targets, this.edges + 1);
      this.rates = withRoom(this.rates, this.edges + 1);
    }
    this.targets[this.edges] = target;
    this.rates[this.edges++] = rate;
  }

  endRow(): void {
    this.starts = withRoom(this.starts, ++this.size + 1);
    this.starts[this.size] = this.edges;
  }

  build(): Graph {
    const { size, starts, targets, rates, edges } = this;
    return {
      size,
      starts: starts.subarray(0, size + 1),
      targets: targets.subarray(0, edges),
      rates: rates.subarray(0, edges),
    };
  }
}

export function exitRates({ size, starts, rates }: Graph): Float64Array {
  const exits = new Float64Array(size);
  for (let from = 0; from < size; from++) {
    for (let edge = starts[from]; edge < starts[from + 1]; edge++) exits[from] += rates[edge];
  }
  return exits;
}

/** The graph of the listed states, numbered in the list's order. No edge may leave the list. */
export function subgraph({ size, starts, targets, rates }: Graph, states: Int32Array): Graph {
  const positions = new Int32Array(size);
  states.forEach((state, position) => (positions[state] = position));
  const builder = new GraphBuilder();
  for (const from of states) {
    for (let edge = starts[from]; edge < starts[from + 1]; edge++) builder.add(positions[targets[edge]], rates[edge]);
    builder.endRow();
  }
  return builder.build();
}

/** Sorts the indices of `keys` by key: those with key k are `members[starts[k]]` … `members[starts[k + 1] − 1]`. */
export function groupByKey(keys: Int32Array, count: number): { starts: Int32Array; members: Int32Array } {
  const starts = new Int32Array(count + 1);
  for (let i = 0; i < keys.length; i++) starts[keys[i] + 1]++;
  for (let key = 0; key < count; key++) starts[key + 1] += starts[key];
  const free = starts.slice();
  const members = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) members[free[keys[i]]++] = i;
  return { starts, members };
}

/** The same edges, each pointing the other way. */
export function reversed({ size, starts, targets, rates }: Graph): Graph {
  const sources = new Int32Array(targets.length);
  for (let from = 0; from < size; from++) sources.fill(from, starts[from], starts[from + 1]);
  const incoming = groupByKey(targets, size);
  return {
    size,
    starts: incoming.starts,
    targets: incoming.members.map((edge) => sources[edge]),
    rates: rates.map((_, i) => rates[incoming.members[i]]),
  };
}

/** The states that `sources` lead to through states that `passes`, in the order of a breadth-first search. */
export function reachedFrom(
  { size, starts, targets }: Graph,
  sources: readonly number[],
  passes: (state: number) => boolean = () => true,
): number[] {
  const seen = new Uint8Array(size);
  const reached = [...sources];
  for (const state of sources) seen[state] = 1;
  for (const from of reached) {
    for (let edge = starts[from]; edge < starts[from + 1]; edge++) {
      const to = targets[edge];
      if (!seen[to] && passes(to)) reached.push(to);
      seen[to] = 1;
    }
  }
  return reached;
}

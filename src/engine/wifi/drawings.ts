// What a network's figures are drawn from, as plain data.

export type Activity =
  ('backoff' | 'rts' | 'cts' | 'data' | 'ack' | 'collision' | 'error') | ('blockAck' | 'trigger' | 'report');

/** A few milliseconds of a run, with a lane for each station on each of its links. Spans may overlap across lanes. */
export interface Timeline {
  kind: 'timeline';
  lanes: string[];
  spans: {
    lane: number;
    /** From the first span. */
    start: number;
    end: number;
    activity: Activity;
    /** Of a resource unit: the part of the channel, and so of the lane's height, that it takes. */
    band?: [low: number, high: number];
    label?: string;
  }[];
}

/** A network from above, as the first run places it. */
export interface FloorPlan {
  kind: 'map';
  /** Whether the nodes have positions. */
  metres: boolean;
  nodes: FloorPlanNode[];
  /** By place in `nodes`. */
  flows: { from: number; to: number }[];
  /** Pairs of senders that do not hear each other, though one is heard by a receiver of the other. */
  hidden: [number, number][];
  /** How many more there are. */
  hiddenOmitted?: number;
  walls?: [[number, number], [number, number]][];
}

export interface FloorPlanNode {
  name: string;
  group: string;
  /** The subjects of the rows that are about it, the most telling first. */
  subjects?: string[];
  accessPoint: boolean;
  at?: [number, number];
  /** Of all that it sends and receives in that run. */
  values?: { throughput?: number; delay?: number; loss?: number };
}

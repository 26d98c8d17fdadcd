import type { RunSettings } from '../engine/measurement.js';
import { ModelError } from '../engine/model-error.js';
import type { RareEvent } from '../engine/rare/splittable.js';
import { inlineFor, LONG_RUN_EVENTS } from './inlining.js';
import { withRareEvent } from './rare.js';
import { isSimulated, type Outcome, type Request, type Subject } from './subject.js';
import { subjectTypeNamed } from './subjects/index.js';
import { traceTasks } from './traces/tasks.js';

export interface Evaluation {
  subject: Subject;
  method: string;
  request: Request;
  /** For a simulated method. */
  settings?: RunSettings;
  rare?: RareEvent;
}

function evaluate({ subject, method: name, request, settings, rare }: Evaluation): Outcome {
  const method = subjectTypeNamed(subject.type).methods.find((candidate) => candidate.name === name);
  if (!method) throw new ModelError(`A ${subject.type} has no method \`${name}\`.`);
  if (!isSimulated(method)) return method.solve(subject.data, request);
  if (!settings) throw new ModelError(`\`${name}\` needs simulation settings.`);
  const events = method.eventRate(subject.data) * (settings.warmup + settings.duration);
  inlineFor(rare || events >= LONG_RUN_EVENTS ? 'longRuns' : 'shortRuns');
  const outcome = method.simulate(subject.data, settings, request);
  return rare ? { ...outcome, measurements: withRareEvent(outcome.measurements, subject, rare, settings) } : outcome;
}

/** What a worker can be asked to do. Each takes plain data, and may report its progress from 0 to 1. */
const TASKS = { evaluate, ...traceTasks };

export type TaskName = keyof typeof TASKS;
export type TaskInput<N extends TaskName> = Parameters<(typeof TASKS)[N]>[0];
export type TaskOutput<N extends TaskName> = Awaited<ReturnType<(typeof TASKS)[N]>>;

export async function perform<N extends TaskName>(
  task: N,
  input: TaskInput<N>,
  report: (fraction: number) => void,
): Promise<TaskOutput<N>> {
  const run = TASKS[task] as (input: unknown, report: (fraction: number) => void) => unknown;
  return (await run(input, report)) as TaskOutput<N>;
}

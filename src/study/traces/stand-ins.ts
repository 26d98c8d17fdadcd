// Lets a method that needs Markovian arrivals take pictures that bring a BMAP to stand in for them.
import { markovFormOf } from '../../engine/traces/stand-in.js';
import type { Source } from '../../engine/traffic/source.js';
import { isSimulated, type Method, type Outcome, type SubjectType } from '../subject.js';

const WARNING =
  'This method does not take these pictures, so it took the BMAP that stands in for them. ' +
  'The fit says how far that can be trusted.';

export function takingStandIns<S>(type: SubjectType<S>): SubjectType<S> {
  return { ...type, methods: type.methods.map(takingStandIn) };
}

function takingStandIn<S>(method: Method<S>): Method<S> {
  const objects = (subject: S): string | undefined => method.objection?.(subject);
  const taken = (subject: S): S => {
    const other = withStandIns(subject);
    return other !== subject && objects(subject) ? other : subject;
  };
  const outcomeOf = (subject: S, run: (subject: S) => Outcome): Outcome => {
    const other = taken(subject);
    const outcome = run(other);
    return other === subject ? outcome : { ...outcome, warnings: [...(outcome.warnings ?? []), WARNING] };
  };
  // The checks and the run ask about the same subject.
  const objections = new WeakMap<object, string | undefined>();
  const objection = (subject: S): string | undefined => {
    const key = subject as object;
    if (!objections.has(key)) objections.set(key, objects(subject) && objects(withStandIns(subject)));
    return objections.get(key);
  };
  if (!method.objection) return method;
  return isSimulated(method)
    ? {
        ...method,
        objection,
        simulate: (subject, ...rest) => outcomeOf(subject, (each) => method.simulate(each, ...rest)),
      }
    : { ...method, objection, solve: (subject, request) => outcomeOf(subject, (each) => method.solve(each, request)) };
}

const SOURCE_KINDS: unknown[] = ['bmap', 'pictures', 'trace'] satisfies Source['kind'][];

/** The same plain data if nothing in it has a stand-in. */
function withStandIns<T>(data: T): T {
  if (typeof data !== 'object' || data === null || ArrayBuffer.isView(data)) return data;
  if ('kind' in data && SOURCE_KINDS.includes(data.kind)) return (markovFormOf(data as Source) ?? data) as T;
  const entries = Object.entries(data as Record<string, unknown>);
  const values = entries.map(([, value]) => withStandIns(value));
  if (values.every((value, i) => Object.is(value, entries[i][1]))) return data;
  return (Array.isArray(data) ? values : Object.fromEntries(entries.map(([key], i) => [key, values[i]]))) as T;
}

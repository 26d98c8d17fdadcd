import type { Executor } from '../../src/study/executor.js';
import type { Severity } from '../compile/problem.js';
import type { Value } from '../compile/value.js';
import type { Dimension } from './dimensions.js';

// The shape of the catalogue's entries. They drive evaluation, diagnostics, completion, hover and the reference manual.

/** Labelled lines for a hover, as plain text. */
export type Facts = [label: string, text: string][];

/** The kinds that can stand in one place, such as all traffics. `T` is what they build. */
export interface Category<T> {
  /** Also a noun in messages: "a traffic". */
  name: string;
  /** What a hover says about a built one. It runs on the language server's thread, so it must be quick. */
  describe?(data: T): Facts;
}

/** Turns a property's value into plain data, or fails with a message. */
export interface PropertyType<T> {
  /** What it takes, with its article: "a time above 0". */
  label: string;
  read(value: Value, reader: Reader): T;
  /** A value in the language's own notation, for defaults. */
  show?(data: T): string;
  // What completion offers for it.
  dimension?: Dimension;
  choices?: readonly string[];
  category?: Category<unknown>;
  isWhole?: boolean;
  isList?: boolean;
  isFile?: boolean;
  /** It takes the name of a member of these kinds. */
  memberKinds?: readonly string[];
}

export interface Reader {
  /** What is being read, for messages: "`payload`". */
  what: string;
  /** The members of the outermost block around the property, such as a network's groups, inherited ones included. */
  members(kinds: readonly string[]): string[];
  /** Builds or unwraps a value of the category. */
  build<T>(value: Value, category: Category<T>): T;
  /** Fails, saying that `value` is not what `type` takes. An undeclared name gets a "did you mean". */
  reject(value: Value, type: Omit<PropertyType<unknown>, 'read'>): never;
}

export interface Property<T> {
  type: PropertyType<NonNullable<T>>;
  meaning: string;
  required: boolean;
  fallback?: T;
  /** What holds when it is left out, as Markdown. */
  whenAbsent?: string;
}

export function required<T>(type: PropertyType<NonNullable<T>>, meaning: string): Property<T> {
  return { type, meaning, required: true };
}

export function defaulted<T>(type: PropertyType<NonNullable<T>>, fallback: NoInfer<T>, meaning: string): Property<T> {
  const shown = fallback === undefined || fallback === null ? undefined : type.show?.(fallback);
  return { type, meaning, required: false, fallback, whenAbsent: `\`${shown ?? String(fallback)}\`` };
}

export function optional<T>(
  type: PropertyType<NonNullable<T>>,
  meaning: string,
  whenAbsent?: string,
): Property<T | undefined> {
  return { type, meaning, required: false, whenAbsent };
}

export type Properties = Record<string, Property<unknown>>;
export type ValuesOf<P extends Properties> = { [N in keyof P]: P[N] extends Property<infer T> ? T : never };

/** A property, an entry inside one as `['D', 0, 2]`, or, with `undefined`, the block as a whole. */
export type Place<N extends string> = N | [N, ...number[]] | undefined;

export interface ReportOptions {
  /** Defaults to `invalid` for an error, and to `advice` otherwise. */
  code?: string;
  /**
   * A quick fix: `text` replaces the value at `place`, or at the message's own place. With `set`, it becomes the value
   * of that property of the block, which is inserted if it is not written. `also` sets further ones with it.
   */
  fix?: { title: string; text: string; place?: Place<string>; set?: string; also?: Record<string, string> };
}

export interface FileReference {
  /** Absolute. */
  path: string;
  /** Changes whenever the file does; put it in the key of deferred work. */
  stamp: string;
}

export interface WorkContext {
  executor: Executor;
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

export interface BuildContext<N extends string = string> {
  /** The name of the declaration or member being built; else of its kind. */
  name: string;
  /** Whether the property is written in the block. */
  has(property: N): boolean;
  fail(place: Place<N>, message: string, options?: ReportOptions): never;
  report(severity: Exclude<Severity, 'error'>, place: Place<N>, message: string, options?: ReportOptions): void;
  /** Shows a computed value beside what is written, as an inlay hint. */
  annotate(place: Place<N>, text: string): void;
  /** The built members `kind name { … }` of the category, in the order written. */
  members<T>(category: Category<T>): T[];
  /** Resolves a path against the scenario's folder. It fails if the file is missing, or may not be read. */
  file(place: Place<N>, path: string): FileReference;
  /**
   * The result of slow work, which runs once for each key and away from this thread. Until it is there this throws, and
   * the evaluation is repeated afterwards. `label` says what is going on: "Fitting video".
   */
  deferred<T>(key: string, label: string, work: (context: WorkContext) => Promise<T>): T;
}

export interface Kind<P extends Properties = Properties, T = unknown> {
  name: string;
  category: Category<T>;
  meaning: string;
  properties: P;
  /** The kinds that may be written `kind name { … }` inside it. They are not listed in the catalogue's index. */
  members?: Kind[];
  /** A ModelError that it throws becomes a diagnostic on the block. */
  build(values: ValuesOf<P>, context: BuildContext<keyof P & string>): T;
}

/** Infers the type of `values` from the properties. */
export function defineKind<P extends Properties, T>(kind: Kind<P, T>): Kind {
  return kind as unknown as Kind;
}

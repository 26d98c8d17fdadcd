import { AstUtils, type AstNode, type CstNode } from 'langium';
import { PLAIN, TIME } from '../catalogue/dimensions.js';
import { kindsOf, WORDS } from '../catalogue/index.js';
import type { Category, PropertyType, Reader } from '../catalogue/kind.js';
import { UNIT_MISTAKES } from '../catalogue/unit-mistakes.js';
import { unitNamed, UNITS } from '../catalogue/units.js';
import * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import type { MemberBlock } from './block.js';
import { buildValue } from './build.js';
import { buildDeclaration, extensionValue } from './declaration.js';
import { Pending, type Environment } from './environment.js';
import { literalValue } from './literals.js';
import { applyBinary, applyFunction, applyUnary, entryOf, isTrue, listOf } from './operators.js';
import type { Setting } from './paths.js';
import { fail, failUnknown, mapAll, placeOf, ScenarioError, type Problem } from './problem.js';
import { describeValue, patched, type Patch, type Value, type Word } from './value.js';

export interface EvaluationContext {
  environment: Environment;
  /** The file being checked or run. */
  scenario: ast.Scenario;
  /** Expressions from outside the file, such as `--set`, in place of the declared ones. */
  overrides: ReadonlyMap<ast.Param, ast.Expression>;
  /** Properties set from outside the file, by the declaration that holds them. */
  settings?: ReadonlyMap<ast.Declaration, readonly Setting[]>;
  /** Receives what is worth saying but does not stop the evaluation. */
  report(problem: Problem): void;
  annotate?(at: CstNode, text: string): void;
}

type Remembered = { value: unknown } | { error: ScenarioError | Pending };

/** What one point of a sweep changes. */
export interface Bindings {
  params: ReadonlyMap<ast.Param, Value>;
  patches: ReadonlyMap<ast.Declaration, readonly Patch[]>;
  /** Collects the bound parameters that are read. */
  used?: Set<ast.Param>;
}

/** Evaluates expressions and declarations on demand, each declaration once. */
export class Evaluator {
  private readonly own = new Map<AstNode, Remembered>();
  private readonly underway = new Set<AstNode>();
  /** Whether what is being computed has read a bound parameter. */
  private varies = false;
  private depth = 0;

  constructor(
    readonly context: EvaluationContext,
    private readonly bindings: Bindings = { params: new Map(), patches: new Map() },
    /** What depends on no bound parameter, and so holds for a whole sweep. */
    private readonly constants = new Map<AstNode, Remembered>(),
  ) {}

  /** Makes the evaluators of one sweep. Every call must bind the same parameters, and patch the same declarations. */
  variations(): (bindings: Bindings) => Evaluator {
    const constants = new Map<AstNode, Remembered>();
    return (bindings) => new Evaluator(this.context, bindings, constants);
  }

  /** An override belongs to no document, and sees the names of the file being run. */
  scenarioOf(node: AstNode): ast.Scenario {
    const root = AstUtils.findRootNode(node);
    return root.$document ? (root as ast.Scenario) : this.context.scenario;
  }

  lookup(from: AstNode, name: string): ast.Declaration | undefined {
    return this.context.environment.lookup(this.scenarioOf(from), name);
  }

  visible(from: AstNode): ast.Declaration[] {
    return this.context.environment.visible(this.scenarioOf(from));
  }

  overrideOf(param: ast.Param): ast.Expression | undefined {
    return this.context.overrides.get(param);
  }

  valueOf(declaration: ast.Declaration): Value {
    if (declaration.$type !== 'Param') return this.once(declaration, () => buildDeclaration(declaration, this));
    const bound = this.bindings.params.get(declaration);
    if (bound) {
      this.varies = true;
      this.bindings.used?.add(declaration);
    }
    return this.once(declaration, () => {
      this.varies ||= bound !== undefined;
      const value = bound ? this.current(bound) : this.evaluate(this.overrideOf(declaration) ?? declaration.value);
      return patched(value, this.patchesOf(declaration));
    });
  }

  /** A declaration that a sweep lists was built before the other sweeps had their values. */
  current(value: Value): Value {
    return value.type === 'built' ? { ...this.valueOf(value.declaration), node: value.node } : value;
  }

  patchesOf(declaration: ast.Declaration): Patch[] {
    const swept = this.bindings.patches.get(declaration);
    if (swept) this.varies = true;
    const settings = this.context.settings?.get(declaration) ?? [];
    return [
      ...settings.map(({ value, ...setting }) => ({ ...setting, value: this.evaluate(value) })),
      ...(swept ?? []),
    ];
  }

  /** Computes what `node` stands for only once, and refuses a definition in terms of itself. */
  once<T>(node: AstNode, compute: () => T): T {
    let known = this.constants.get(node);
    if (!known && (known = this.own.get(node))) this.varies = true;
    known ??= this.remember(node, compute);
    if ('error' in known) throw known.error;
    return known.value as T;
  }

  /** Also tells whether `compute` has read anything that a sweep changes. */
  watching<T>(compute: () => T): [result: T, varies: boolean] {
    const outer = this.varies;
    this.varies = false;
    try {
      return [compute(), this.varies];
    } finally {
      this.varies ||= outer;
    }
  }

  private remember(node: AstNode, compute: () => unknown): Remembered {
    if (this.underway.has(node)) {
      const subject = 'name' in node ? `\`${String(node.name)}\`` : 'This';
      fail(placeOf(node, 'name'), 'cycle', `${subject} is defined in terms of itself.`);
    }
    const outerVaries = this.varies;
    this.varies = false;
    this.underway.add(node);
    let known: Remembered;
    try {
      known = { value: this.deeper(node, compute) };
    } catch (error) {
      if (!(error instanceof ScenarioError || error instanceof Pending)) throw error;
      known = { error };
    } finally {
      this.underway.delete(node);
    }
    (this.varies ? this.own : this.constants).set(node, known);
    this.varies ||= outerVaries;
    return known;
  }

  /** Refuses definitions that wait on one another too deep for the stack. */
  deeper<T>(node: AstNode, compute: () => T): T {
    if (this.depth >= LIMITS.evaluationDepth) {
      fail(node, 'limit', `Definitions may wait on one another at most ${LIMITS.evaluationDepth} steps deep.`);
    }
    this.depth++;
    try {
      return compute();
    } finally {
      this.depth--;
    }
  }

  evaluate(node: ast.Expression): Value {
    switch (node.$type) {
      case 'NumberLiteral':
        return literalValue(node);
      case 'TextLiteral':
        return { type: 'text', text: node.value, node };
      case 'Construct':
        return { type: 'recipe', construct: node, node };
      case 'Reference':
        return this.reference(node);
      case 'Parenthesized':
        return this.deeper(node, () => ({ ...this.evaluate(node.inner), node }));
      case 'List':
        return this.deeper(node, () => this.list(node));
      case 'Unary':
        return applyUnary(node, this.operand(node.operand));
      case 'Call':
        return applyFunction(
          node,
          node.operands.map((operand) => this.operand(operand)),
        );
      case 'Conditional': {
        const chosen = isTrue(this.operand(node.condition)) ? node.whenTrue : node.whenFalse;
        return this.deeper(node, () => this.evaluate(chosen));
      }
      case 'Indexed':
        return { ...entryOf(this.operand(node.list), this.operand(node.index)), node };
      case 'Extension':
        return extensionValue(node, this);
      case 'Path':
        return fail(
          node,
          'type',
          'A name with a dot stands only in a study: in `sweep`, `measure`, `plot`, `expect` or a search.',
        );
      case 'Near':
        return fail(node, 'type', '`~` stands only in `expect`.');
      case 'Binary':
        return applyBinary(node, this.operand(node.left), this.operand(node.right, node.operator === '/'));
    }
  }

  private reference(node: ast.Reference): Value {
    const name = node.target.$refText;
    if (name === '_') return { type: 'balance', node };
    if (name === 'infinite') return { type: 'number', value: Infinity, dimension: PLAIN, node };
    const declaration = this.lookup(node, name);
    return declaration ? { ...this.valueOf(declaration), node } : { type: 'word', name, written: node, node };
  }

  private list(node: ast.List): Value {
    const rows = mapAll(node.rows, (row) => mapAll(row.items, (item) => this.evaluate(item)));
    return listOf(rows.length > 1 ? rows.map((row, i) => listOf(row, node.rows[i])) : (rows[0] ?? []), node);
  }

  /** Under a fraction bar a unit may stand alone, as in `40 / s`. */
  private operand(node: ast.Expression, isDivisor = false): Value {
    const value = this.deeper(node, () => this.evaluate(node));
    if (value.type !== 'word') return value;
    const unit = isDivisor && unitNamed(value.name);
    return unit ? { type: 'number', value: unit.size, dimension: unit.dimension, node } : this.failUndeclared(value);
  }

  /** Reads a value as `type`. `what` names it in messages. */
  read<T>(type: PropertyType<T>, value: Value, what: string, members: readonly MemberBlock[] = []): T {
    const reader: Reader = {
      what,
      members: (kinds) => members.filter(({ node }) => kinds.includes(node.kind)).map(({ name }) => name),
      build: <U>(from: Value, category: Category<U>) => buildValue(from, category, this, reader),
      reject: (rejected, wanted) => {
        if (rejected.type === 'word' && !WORDS.has(rejected.name)) this.failUndeclared(rejected, wanted);
        const code = rejected.type === 'number' && wanted.dimension ? 'unit' : 'type';
        const message = `${what} needs ${wanted.label}, but this is ${describeValue(rejected)}.`;
        const literal = rejected.type === 'number' ? rejected.literal : undefined;
        if (literal?.unit !== 'm' || wanted.dimension !== TIME) return fail(rejected.node, code, message);
        const at = placeOf(literal, 'unit');
        return fail(at, code, `${message} Did you mean \`min\`?`, [{ title: 'Change to min', at, text: 'min' }]);
      },
    };
    return type.read(value, reader);
  }

  /** Whether an undeclared name could be right somewhere: as a kind, a choice, or a member of a network. */
  isKnown({ name, written }: Word): boolean {
    const hasMember = (each: ast.Declaration): boolean =>
      each.$type === 'Network' && each.body.members.some((member) => member.name === name);
    return WORDS.has(name) || this.visible(written).some(hasMember);
  }

  failUndeclared({ name, written }: Word, wanted?: Omit<PropertyType<unknown>, 'read'>): never {
    const declared = this.visible(written).map((each) => each.name);
    const kinds = wanted?.category ? kindsOf(wanted.category.name).map((kind) => kind.name) : [];
    const candidates = [...(wanted ? [...(wanted.choices ?? []), ...kinds] : WORDS), ...declared, 'infinite'];
    const expected = wanted?.choices?.length ? ` Expected ${wanted.label}.` : '';
    const operator = ast.isBinary(written.$container) ? written.$container.operator : undefined;
    const unit = UNIT_MISTAKES.get(name);
    if (unit && operator === '/') {
      const at = placeOf(written);
      fail(at, 'unknown-name', `\`${name}\` is not a unit. Did you mean \`${unit}\`?`, [
        { title: `Change to ${unit}`, at, text: unit },
      ]);
    }
    const advice =
      UNITS.has(name) || UNIT_MISTAKES.has(name)
        ? ' A unit goes right after a number, as in `n * 1 ms` or `40 /s`.'
        : operator === '%'
          ? ' `%` is the remainder; a comment starts with `//`.'
          : expected;
    return failUnknown(placeOf(written), name, `\`${name}\` is not declared.${advice}`, candidates, false);
  }
}

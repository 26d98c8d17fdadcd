import type { AstNode, CstNode } from 'langium';
import { TOTAL } from '../../src/engine/measurement.js';
import { ModelError } from '../../src/engine/model-error.js';
import { KINDS, kindsOf } from '../catalogue/index.js';
import type { BuildContext, Category, Kind, Place, Reader, ReportOptions } from '../catalogue/kind.js';
import { built } from '../catalogue/property-types.js';
import type * as ast from '../generated/ast.js';
import { blockOf, settingEdit, type Block, type MemberBlock } from './block.js';
import type { Evaluator } from './evaluator.js';
import { fail, failUnknown, mapAll, placeOf, ScenarioError, type Fix, type Problem, type Severity } from './problem.js';
import { listed, withArticle } from './spelling.js';
import type { Value } from './value.js';

export function buildValue<T>(value: Value, category: Category<T>, evaluator: Evaluator, reader: Reader): T {
  if (value.type === 'built' && value.category === category.name) return value.data as T;
  const kinds = kindsOf(category.name);
  const bare = value.type === 'word' && kinds.find(({ name }) => name === value.name);
  if (bare) return buildBlock(bare, { name: bare.name, head: placeOf(value.node), properties: [] }, evaluator) as T;
  if (value.type !== 'recipe') return reader.reject(value, built(category));

  const { construct } = value;
  const kind = kinds.find(({ name }) => name === construct.kind);
  if (!kind) {
    const other = KINDS.find(({ name }) => name === construct.kind);
    const problem = other ? `is ${withArticle(other.category.name)}, not` : 'is not a kind of';
    const message = `\`${construct.kind}\` ${problem} ${other ? withArticle(category.name) : category.name}.`;
    return failUnknown(
      placeOf(construct, 'kind'),
      construct.kind,
      message,
      kinds.map(({ name }) => name),
    );
  }
  const name = construct.$container.$type === 'Definition' ? construct.$container.name : kind.name;
  const build = (): unknown => buildBlock(kind, blockOf(construct, name), evaluator);
  // One recipe in a `param` may be read as two categories, where both have a kind of its name.
  const isShared = KINDS.filter((each) => each.name === kind.name).length > 1;
  return (isShared ? build() : evaluator.once(construct, build)) as T;
}

/** Reads a block's properties and members by the kind's entry in the catalogue, and builds it. */
export function buildBlock(kind: Kind, block: Block, evaluator: Evaluator, outermost = block): unknown {
  const written = new Map<string, Value>();
  const values: Record<string, unknown> = {};
  for (const name in kind.properties) values[name] = kind.properties[name].fallback;
  const members: { category: string; data: unknown }[] = [];
  const readProperty = (property: ast.Property): void => {
    const { name } = property;
    checkPropertyName(property, kind, block);
    const value = evaluator.evaluate(property.value);
    written.set(name, value);
    values[name] = evaluator.read(kind.properties[name].type, value, `\`${name}\``, outermost.members);
  };
  const steps = [
    ...block.properties.map((property) => () => readProperty(property)),
    ...(block.members ?? []).map(
      (member) => () => void members.push(buildMember(member, kind, block, evaluator, outermost)),
    ),
    () => checkRequired(kind, block),
  ];
  mapAll(steps, (step) => step());

  const locate = (place: Place<string>): CstNode => {
    const [name, ...indices] = typeof place === 'string' ? [place] : (place ?? ['']);
    const inside = (value: Value | undefined, i: number): Value | undefined =>
      value?.type === 'list' ? value.items[i] : value;
    const node: AstNode | undefined = indices.reduce(inside, written.get(name))?.node;
    return node ? placeOf(node) : block.head;
  };
  const fixesFrom = ({ title, text, set, place }: NonNullable<ReportOptions['fix']>, own: Place<string>): Fix[] => {
    const edit = set === undefined ? { text, at: locate(place ?? own) } : settingEdit(block, set, text);
    return edit ? [{ title, ...edit }] : [];
  };
  const problem = (
    severity: Severity,
    place: Place<string>,
    message: string,
    { code, fix }: ReportOptions = {},
  ): Problem => ({
    severity,
    code: code ?? (severity === 'error' ? 'invalid' : 'advice'),
    message,
    at: locate(place),
    fixes: fix && fixesFrom(fix, place),
  });
  const locating = <T>(place: Place<string>, work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw error instanceof ModelError ? new ScenarioError([problem('error', place, error.message)]) : error;
    }
  };
  const { environment, report, annotate } = evaluator.context;
  const context: BuildContext = {
    name: block.name,
    has: (name) => written.has(name),
    fail(place, message, options) {
      throw new ScenarioError([problem('error', place, message, options)]);
    },
    report: (...details) => report(problem(...details)),
    annotate: (place, text) => annotate?.(locate(place), text),
    members: <T>({ name }: Category<T>) =>
      members.filter(({ category }) => category === name).map(({ data }) => data as T),
    file: (place, path) => locating(place, () => environment.file(evaluator.scenarioOf(block.head.astNode), path)),
    deferred: (key, label, run) => environment.deferred({ key, label, run }),
  };
  return locating(undefined, () => kind.build(values, context));
}

function checkPropertyName(property: ast.Property, kind: Kind, block: Block): void {
  const { name } = property;
  if (!Object.hasOwn(kind.properties, name)) {
    failUnknown(
      placeOf(property, 'name'),
      name,
      `\`${kind.name}\` has no property \`${name}\`.`,
      Object.keys(kind.properties),
    );
  }
  if (block.properties.find((other) => other.name === name) !== property) {
    fail(placeOf(property, 'name'), 'duplicate', `\`${name}\` is given twice.`);
  }
}

/** An unknown property is most likely the missing one misspelled, and has its own message. */
function checkRequired(kind: Kind, block: Block): void {
  const { properties } = block;
  if (properties.some(({ name }) => !Object.hasOwn(kind.properties, name))) return;
  const isMissing = (name: string): boolean =>
    kind.properties[name].required && !properties.some((each) => each.name === name);
  const missing = Object.keys(kind.properties).filter(isMissing);
  if (missing.length > 0) fail(block.head, 'missing-property', `\`${kind.name}\` needs ${listed(missing, 'and')}.`);
}

function buildMember(
  inner: MemberBlock,
  parent: Kind,
  block: Block,
  evaluator: Evaluator,
  outermost: Block,
): { category: string; data: unknown } {
  const { name, node: member } = inner;
  const kinds = parent.members ?? [];
  const kind = kinds.find((each) => each.name === member.kind);
  if (!kind) {
    const advice = Object.hasOwn(parent.properties, member.kind) ? ` Write \`${member.kind} = …\`.` : '';
    const message = `\`${parent.name}\` cannot hold \`${member.kind} ${name} { … }\`.${advice}`;
    return failUnknown(
      placeOf(member, 'kind'),
      member.kind,
      message,
      kinds.map((each) => each.name),
      !advice,
    );
  }
  if (name === TOTAL)
    fail(
      placeOf(member, 'name'),
      'reserved-name',
      '`total` names the whole system in the results; choose another name.',
    );
  if (block.members?.find((other) => other.name === name) !== inner)
    fail(placeOf(member, 'name'), 'duplicate', `\`${name}\` is declared twice.`);
  return { category: kind.category.name, data: buildBlock(kind, inner, evaluator, outermost) };
}

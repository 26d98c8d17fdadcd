import type { AstNode, CstNode } from 'langium';
import { TOTAL } from '../../src/engine/measurement.js';
import { ModelError } from '../../src/engine/model-error.js';
import { KINDS, kindsOf } from '../catalogue/index.js';
import type { BuildContext, Category, Kind, Place, Reader, ReportOptions } from '../catalogue/kind.js';
import { built } from '../catalogue/property-types.js';
import type * as ast from '../generated/ast.js';
import { blockOf, settingEdit, type Block, type MemberBlock } from './block.js';
import { buildDeclaration } from './declaration.js';
import type { Evaluator } from './evaluator.js';
import { failStandard } from './literals.js';
import { soleKind } from './kinds.js';
import { fail, failUnknown, mapAll, placeOf, ScenarioError, type Fix, type Problem, type Severity } from './problem.js';
import { listed, withArticle } from './spelling.js';
import { standardMeant } from './synonyms.js';
import { failProperty } from './unknown-property.js';
import { patched, patchesInside, type Patch, type Value } from './value.js';

export function buildValue<T>(value: Value, category: Category<T>, evaluator: Evaluator, reader: Reader): T {
  const { patches } = value;
  if (value.type === 'built' && value.category === category.name)
    return (patches ? buildDeclaration(value.declaration, evaluator, patches) : value).data as T;
  const kinds = kindsOf(category.name);
  const bare = value.type === 'word' && kinds.find(({ name }) => name === value.name);
  if (bare)
    return buildBlock(bare, { name: bare.name, head: placeOf(value.node), properties: [] }, evaluator, patches) as T;
  const standard = value.type === 'text' ? standardMeant(value.text) : undefined;
  if (standard && kinds.some(({ name }) => name === standard)) failStandard(placeOf(value.node), standard);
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
  const build = (): unknown => buildBlock(kind, blockOf(construct, name), evaluator, patches);
  // One recipe in a `param` may be read as two categories, where both have a kind of its name.
  const isShared = KINDS.filter((each) => each.name === kind.name).length > 1;
  return (isShared || patches ? build() : evaluator.once(construct, build)) as T;
}

/** Reads a block's properties and members by the kind's entry in the catalogue, and builds it. */
export function buildBlock(
  kind: Kind,
  block: Block,
  evaluator: Evaluator,
  patches: readonly Patch[] = [],
  outermost = block,
): unknown {
  const written = new Map<string, Value>();
  const values: Record<string, unknown> = {};
  for (const name in kind.properties) values[name] = kind.properties[name].fallback;
  const members: { category: string; data: unknown }[] = [];
  const own = patches.filter(({ path }) => path.length === 1 || !block.members?.some(({ name }) => name === path[0]));
  const read = (name: string, property?: ast.Property): void => {
    const value = patchedValue(kind, name, property, own, evaluator);
    written.set(name, value);
    values[name] = evaluator.read(kind.properties[name].type, value, `\`${name}\``, outermost.members);
  };
  const given = block.properties.map(({ name }) => name);
  const added = own.filter(({ path: [name] }) => !given.includes(name) && given.push(name));
  const steps = [
    ...block.properties.map((property) => () => {
      checkPropertyName(property, kind, block);
      read(property.name, property);
    }),
    ...added.map((patch) => () => {
      checkPatch(patch, kind);
      read(patch.path[0]);
    }),
    ...(block.members ?? []).map(
      (member) => () => void members.push(buildMember(member, kind, block, evaluator, patches, outermost)),
    ),
    () => checkRequired(kind, block, given),
  ];
  mapAll(steps, (step) => step());

  const locate = (place: Place<string>): CstNode => {
    const [name, ...indices] = typeof place === 'string' ? [place] : (place ?? ['']);
    const inside = (value: Value | undefined, i: number): Value | undefined =>
      value?.type === 'list' ? value.items[i] : value;
    const node: AstNode | undefined = indices.reduce(inside, written.get(name))?.node;
    return node ? placeOf(node) : block.head;
  };
  const fixesFrom = (
    { title, text, set, also, place }: NonNullable<ReportOptions['fix']>,
    own: Place<string>,
  ): Fix[] => {
    const edit = set === undefined ? { text, at: locate(place ?? own) } : settingEdit(block, { [set]: text, ...also });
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
    file: (place, path) => locating(place, () => environment.file(evaluator.scenarioOf(locate(place).astNode), path)),
    deferred: (key, label, run) => environment.deferred({ key, label, run }),
  };
  return locating(undefined, () => kind.build(values, context));
}

/** The last patch of a property replaces what is written, and those that lead further ride on its value. */
function patchedValue(
  kind: Kind,
  name: string,
  property: ast.Property | undefined,
  patches: readonly Patch[],
  evaluator: Evaluator,
): Value {
  const whole = patches.findLast(({ path }) => path.length === 1 && path[0] === name);
  const inside = patchesInside(patches, name);
  const value = whole ? evaluator.current(whole.value) : property && evaluator.evaluate(property.value);
  if (value && (inside.length === 0 || ['built', 'recipe', 'word'].includes(value.type))) return patched(value, inside);
  const [{ at, path }] = inside;
  const implied = !value && soleKind(kind.properties[name].type);
  if (!implied) return fail(at, 'invalid', `\`${name}\` has no \`${path[0]}\` here.`);
  return { type: 'word', name: implied.name, node: at.astNode, written: at.astNode, patches: inside };
}

/** A swept path fits the kind that is declared, but another sweep may have changed the kind. */
function checkPatch({ path: [name], at, written }: Patch, kind: Kind): void {
  if (Object.hasOwn(kind.properties, name)) return;
  if (written) failProperty(written, kind);
  fail(at, 'invalid', `\`${kind.name}\` has no property \`${name}\`.`);
}

function checkPropertyName(property: ast.Property, kind: Kind, block: Block): void {
  const { name } = property;
  if (!Object.hasOwn(kind.properties, name)) failProperty(property, kind);
  if (block.properties.find((other) => other.name === name) !== property) {
    fail(placeOf(property, 'name'), 'duplicate', `\`${name}\` is given twice.`);
  }
}

/** An unknown property is most likely the missing one misspelled, and has its own message. */
function checkRequired(kind: Kind, block: Block, given: string[]): void {
  if (given.some((name) => !Object.hasOwn(kind.properties, name))) return;
  const isMissing = (name: string): boolean => kind.properties[name].required && !given.includes(name);
  const missing = Object.keys(kind.properties).filter(isMissing);
  if (missing.length === 0) return;
  const about = missing.map((name) => {
    const { label, category, dimension } = kind.properties[name].type;
    const [example] = category && !dimension ? kindsOf(category.name) : [];
    return ` \`${name}\` takes ${label}${example ? `, such as \`${example.name} { … }\`` : ''}.`;
  });
  fail(block.head, 'missing-property', `\`${kind.name}\` needs ${listed(missing, 'and')}.${about.join('')}`);
}

function buildMember(
  inner: MemberBlock,
  parent: Kind,
  block: Block,
  evaluator: Evaluator,
  patches: readonly Patch[],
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
  return {
    category: kind.category.name,
    data: buildBlock(kind, inner, evaluator, patchesInside(patches, name), outermost),
  };
}

import type { AstNode, CstNode } from 'langium';
import type { Axis, ParamValue } from '../../../src/study/results.js';
import { SUBJECT_TYPES } from '../../../src/study/subjects/index.js';
import { aboutDimension, PLAIN, sameDimension, type Dimension } from '../../catalogue/dimensions.js';
import * as ast from '../../generated/ast.js';
import type { Evaluator } from '../evaluator.js';
import { propertyOf } from '../kinds.js';
import { destinationOf, interiorOf, pathsTo, strayOf, type Destination } from '../paths.js';
import { fail, failUnknown, placeOf } from '../problem.js';
import { closest, listed } from '../spelling.js';
import type { Value } from '../value.js';
import { propertiesSetBy } from './subjects.js';

/** What a sweep or a search varies: a parameter, or a property by its path. */
export interface Variable {
  /** Its key in `params`. */
  name: string;
  at: CstNode;
  param?: ast.Param;
  destination?: Destination;
  /** A parameter's own value. */
  declared?: Value;
  /** Its value, where that is set from outside. */
  pinned?: Value;
  /** What is known of it from the properties that it sets. */
  about: Pick<Axis, 'property' | 'owner' | 'discrete'>;
}

export function variableFrom(
  node: ast.Path | ast.Reference,
  subjects: readonly ast.Declaration[],
  evaluator: Evaluator,
): Variable {
  const path = (ast.isPath(node) ? node.parts : [node.target]).map(({ $refText }) => $refText);
  const name = path.join('.');
  const at = placeOf(node);
  const param = evaluator.lookup(node, name);
  if (param?.$type === 'Param') {
    const declared = evaluator.valueOf(param);
    const pinned = evaluator.overrideOf(param) && declared;
    return { name, at, param, declared, pinned, about: aboutUses(propertiesSetBy(param, subjects, evaluator)) };
  }
  const destination = destinationOf(path, subjects, node, evaluator) ?? failPath(node, path, subjects, evaluator);
  const setting = destination.declarations
    .flatMap((declaration) => evaluator.context.settings?.get(declaration) ?? [])
    .findLast((each) => each.path.join('.') === destination.path.join('.'));
  const about = { property: path.at(-1), owner: destination.owner, discrete: destination.property.type.isWhole };
  return { name, at, destination, pinned: setting && evaluator.evaluate(setting.value), about };
}

function aboutUses(uses: ast.Property[]): Variable['about'] {
  const sole = (values: (string | undefined)[]): string | undefined =>
    new Set(values).size === 1 ? values[0] : undefined;
  const ownerOf = (node: AstNode | undefined): string[] =>
    node ? [...ownerOf(node.$container), ...(ast.isMember(node) ? [node.name] : [])] : [];
  const property = sole(uses.map(({ name }) => name));
  return {
    property,
    owner: property && sole(uses.map((use) => ownerOf(use).join('.') || undefined)),
    discrete: uses.some((use) => propertyOf(use)?.type.isWhole) || undefined,
  };
}

function failPath(node: AstNode, path: string[], subjects: readonly ast.Declaration[], evaluator: Evaluator): never {
  const { index, message, candidates } = strayOf(path, subjects, node, evaluator);
  const at = placeOf(node, 'parts', index);
  if (path.length > 1) return failUnknown(at, path[index], message, candidates, false);
  const [name] = path;
  const search = node.$container;
  if (ast.isSearch(search) && SUBJECT_TYPES.some(({ metrics }) => metrics.some((metric) => metric.name === name)))
    fail(
      at,
      'unknown-name',
      `\`${name}\` is a metric. Say what may change: \`${search.goal} ${name} over parameter in …\`.`,
    );
  const missing = `There is no \`param ${name} = …\` to vary.`;
  const params = evaluator
    .visible(node)
    .filter(ast.isParam)
    .map((param) => param.name);
  const interior = interiorOf(subjects[0], evaluator);
  const paths = interior ? pathsTo(name, interior, evaluator).slice(0, 4) : [];
  if (paths.length > 0) {
    const fixes = paths.map((text) => ({ title: `Change to ${text}`, at, text }));
    fail(at, 'unknown-name', `${missing} A property is named by its path: ${listed(paths)}.`, fixes);
  }
  if (index === 0 && candidates.length === 0 && interior) fail(at, 'unknown-name', message);
  return failUnknown(at, name, missing, closest(name, params) ? params : candidates, false);
}

/** A declared 0 or `infinite` needs no unit, and so says nothing of the dimension. */
export function dimensionOf({ declared, destination }: Variable, values: readonly Value[]): Dimension {
  const own = declared?.type === 'number' ? declared : undefined;
  if (own && !(sameDimension(own.dimension, PLAIN) && (own.value === 0 || own.value === Infinity)))
    return own.dimension;
  const other = values.find((value) => value.type === 'number' && !sameDimension(value.dimension, PLAIN));
  return other?.type === 'number' ? other.dimension : (destination?.property.type.dimension ?? PLAIN);
}

export function axisOf(variable: Variable, values: readonly Value[]): Axis {
  const hasNumbers = values.some(({ type }) => type === 'number');
  return {
    name: variable.name,
    unit: hasNumbers ? aboutDimension(dimensionOf(variable, values)).si : '',
    ...variable.about,
  };
}

/** How a swept value stands in the rows. JSON has no infinity. */
export function paramValue(value: Value): ParamValue {
  if (value.type === 'number') return Number.isFinite(value.value) ? value.value : 'infinite';
  if (value.type === 'text') return value.text;
  return 'name' in value ? value.name : placeOf(value.node).text.replace(/\s+/g, ' ');
}

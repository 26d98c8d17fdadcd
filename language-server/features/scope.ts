import {
  AstUtils,
  EMPTY_STREAM,
  type AstNode,
  type AstNodeDescriptionProvider,
  type ReferenceInfo,
  type Scope,
  type ScopeProvider,
} from 'langium';
import { SUBJECT_TYPES } from '../../src/study/subjects/index.js';
import { ancestry, destinationOf, partsOf, type Names } from '../compile/paths.js';
import { declaredSubjects } from '../compile/study/subjects.js';
import * as ast from '../generated/ast.js';
import type { Imports } from '../workspace/imports.js';
import { isChoice, isInMethods, propertyOf, searchedNames, variedNames } from './meaning.js';

/** Links names for go to definition, references and rename. A name that links to nothing may still be in the catalogue. */
export class WlanScopeProvider implements ScopeProvider {
  constructor(
    private readonly descriptions: AstNodeDescriptionProvider,
    private readonly imports: Imports,
  ) {}

  getScope(reference: ReferenceInfo): Scope {
    const getElement: Scope['getElement'] = (name) => {
      const target = this.targetOf(reference, name);
      return target && this.descriptions.createDescription(target, name);
    };
    return { getElement, getElements: () => EMPTY_STREAM, getAllElements: () => EMPTY_STREAM };
  }

  private targetOf({ container: node, index = 0 }: ReferenceInfo, name: string): AstNode | undefined {
    const names: Names = {
      lookup: (from, wanted) => this.imports.lookup(AstUtils.findRootNode(from) as ast.Scenario, wanted),
    };
    if (ast.isPath(node)) return pathTarget(node, index, names);
    if (ast.isReference(node)) return referenceTarget(node, name, names);
    if (ast.isUpdate(node)) return named(AstUtils.getContainerOfType(node, ast.isChain)?.variables, name);
    return names.lookup(node, name);
  }
}

function named<T extends { name: string }>(nodes: readonly T[] | undefined, name: string): T | undefined {
  return nodes?.find((each) => each.name === name);
}

/** A measure of the study, or of the chain that it is of. */
function measureNamed(study: ast.Study, name: string, names: Names): ast.Measure | undefined {
  return named(
    [study, ...declaredSubjects(study, names).filter(ast.isChain)].flatMap(({ measures }) => measures),
    name,
  );
}

/** A variant only changes a member that it inherits, so that member is declared where it first stands. */
export function memberAt(network: ast.Network, path: readonly string[], names: Names): ast.Member | undefined {
  const inside = (outer: ast.Network | ast.Member | undefined, name: string): ast.Member | undefined =>
    named(outer?.body?.members, name);
  return ancestry(network, names)
    .map((each) => path.reduce<ast.Network | ast.Member | undefined>(inside, each))
    .find(ast.isMember);
}

function pathTarget(node: ast.Path, index: number, names: Names): AstNode | undefined {
  const study = AstUtils.getContainerOfType(node, ast.isStudy);
  if (!study) return undefined;
  const whole = partsOf(node);
  const name = whole[index];
  const subjects = declaredSubjects(study, names);
  const declaration = names.lookup(node, whole[0]);
  const memberIn = (networks: unknown[], path: string[]): ast.Member | undefined =>
    networks
      .filter(ast.isNetwork)
      .map((network) => memberAt(network, path, names))
      .find(Boolean);
  if (index < whole.length - 1) {
    const startsOutside = destinationOf(whole, subjects, node, names)?.path.length === whole.length - 1;
    if (startsOutside) return index === 0 ? declaration : memberIn([declaration], whole.slice(1, index + 1));
    return memberIn(subjects, whole.slice(0, index + 1));
  }
  const param = whole.length === 1 && ast.isParam(declaration) ? declaration : undefined;
  if (ast.isSweep(node.$container)) return param;
  const varied = node.$containerProperty === 'versus' ? variedNames(study) : searchedNames(study);
  return measureNamed(study, name, names) ?? (varied.includes(name) ? param : undefined);
}

function referenceTarget(node: ast.Reference, name: string, names: Names): AstNode | undefined {
  if (isInMethods(node) || isChoice(node)) return undefined;
  const declaration = names.lookup(node, name);
  const chain = AstUtils.getContainerOfType(node, ast.isChain);
  if (chain) return named(chain.variables, name) ?? declaration ?? named(chain.measures, name);
  const property = AstUtils.getContainerOfType(node, ast.isProperty);
  const network = AstUtils.getContainerOfType(node, ast.isNetwork);
  if (network && property && propertyOf(property)?.type.memberKinds)
    return memberAt(network, [name], names) ?? declaration;
  const study = AstUtils.getContainerOfType(node, ast.isStudy);
  if (!study || !isInQuestion(node)) return declaration;
  const measure = measureNamed(study, name, names);
  const isMetric = leadsCondition(node) && !variedNames(study).includes(name) && isMetricName(name);
  if (measure && (leadsCondition(node) || !declaration || ast.isStudy(measure.$container))) return measure;
  return isMetric ? undefined : declaration;
}

/** Whether it stands where a study takes metrics. */
export function isInQuestion(node: AstNode): boolean {
  const statement = AstUtils.getContainerOfType(
    node,
    (each): each is AstNode => ast.isStudy(each.$container) || ast.isSpan(each),
  );
  return ast.isMeasure(statement) || ast.isExpectation(statement) || ast.isSearch(statement);
}

function leadsCondition({ $container: parent, $containerProperty: side }: ast.Reference): boolean {
  if (ast.isSearch(parent)) return !parent.span;
  return side === 'left' && (ast.isNear(parent) || (ast.isBinary(parent) && /^[<>=!]/.test(parent.operator)));
}

function isMetricName(name: string): boolean {
  return SUBJECT_TYPES.some(({ metrics }) => metrics.some((metric) => metric.name === name));
}

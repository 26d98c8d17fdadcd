import {
  AstUtils,
  EMPTY_STREAM,
  type AstNode,
  type AstNodeDescriptionProvider,
  type ReferenceInfo,
  type Scope,
  type ScopeProvider,
} from 'langium';
import * as ast from '../generated/ast.js';
import type { Imports } from '../workspace/imports.js';
import { isChoice, isInMethods } from './meaning.js';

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
    const scenario = AstUtils.findRootNode(node) as ast.Scenario;
    const declared = (wanted: string): ast.Declaration | undefined => this.imports.lookup(scenario, wanted);
    const named = <T extends { name: string }>(nodes: T[] | undefined, wanted = name): T | undefined =>
      nodes?.find((each) => each.name === wanted);
    const study = AstUtils.getContainerOfType(node, ast.isStudy);
    const subject = study?.subject && declared(study.subject.$refText);

    if (ast.isCondition(node)) {
      const path = node.parts.slice(0, index + 1).map((part) => part.$refText);
      const start = ast.isNetwork(subject) ? subject : undefined;
      return path.reduce<ast.Network | ast.Member | undefined>(
        (outer, part) => named(outer?.body?.members, part),
        start,
      );
    }
    if (ast.isMetricReference(node)) {
      const isMaximized = study?.searches.some(({ param }) => param?.$refText === name);
      return (ast.isChain(subject) ? named(subject.measures) : undefined) ?? (isMaximized ? declared(name) : undefined);
    }
    if (ast.isReference(node) && (isInMethods(node) || isChoice(node))) return undefined;
    const variable = named(AstUtils.getContainerOfType(node, ast.isChain)?.variables);
    return ast.isUpdate(node) ? variable : (variable ?? declared(name));
  }
}

import { AstUtils, type AstNode } from 'langium';
import { AbstractSemanticTokenProvider, type SemanticTokenAcceptor } from 'langium/lsp';
import { SemanticTokenModifiers as Modifier, SemanticTokenTypes as Token } from 'vscode-languageserver';
import { KINDS } from '../catalogue/index.js';
import * as ast from '../generated/ast.js';
import { isInMethods } from './meaning.js';
import { isInQuestion } from './scope.js';

/** The colour of a declaration, and of every name that refers to it. */
const DECLARED: Record<string, Token | undefined> = {
  Param: Token.parameter,
  Definition: Token.variable,
  Network: Token.variable,
  Chain: Token.variable,
  Member: Token.variable,
  StateVariable: Token.parameter,
  Measure: Token.property,
  Study: Token.function,
};

/** For each node that names something: the property that holds the name, and the colour. */
function usesOf(node: ast.WlanAstType[keyof ast.WlanAstType]): [property: string, type: Token][] {
  switch (node.$type) {
    case 'Property':
      return [['name', Token.property]];
    case 'Member':
      return [['kind', Token.keyword]];
    case 'Construct':
      return [['kind', isInMethods(node) ? Token.method : Token.class]];
    case 'Call':
      return [['callee', Token.function]];
    case 'NumberLiteral':
      return [['unit', Token.type]];
    case 'Study':
      return [['subjects', Token.variable]];
    case 'Network':
    case 'Extension':
      return [['base', Token.variable]];
    case 'Update':
      return [['variable', Token.parameter]];
    case 'Reference':
      return [['target', referenceColour(node)]];
    default:
      return [];
  }
}

function referenceColour(node: ast.Reference): Token {
  const declared = node.target.ref && DECLARED[node.target.ref.$type];
  if (declared) return declared;
  if (isInMethods(node) && !AstUtils.hasContainerOfType(node, ast.isConstruct)) return Token.method;
  if (isInQuestion(node)) return Token.property;
  return KINDS.some(({ name }) => name === node.target.$refText) ? Token.class : Token.enumMember;
}

export class WlanSemanticTokens extends AbstractSemanticTokenProvider {
  protected override highlightElement(node: AstNode, accept: SemanticTokenAcceptor): void {
    const highlight = accept as (options: {
      node: AstNode;
      property: string;
      type: string;
      modifier?: string;
      index?: number;
    }) => void;
    const declared = DECLARED[node.$type];
    if (declared) highlight({ node, property: 'name', type: declared, modifier: Modifier.declaration });
    if (ast.isReference(node) && !node.target) return;
    if (ast.isPath(node)) {
      node.parts.forEach(({ ref }, index) => {
        const type = (ref && DECLARED[ref.$type]) ?? (index < node.parts.length - 1 ? Token.variable : Token.property);
        highlight({ node, property: 'parts', index, type });
      });
    }
    for (const [property, type] of usesOf(node as ast.WlanAstType[keyof ast.WlanAstType]))
      highlight({ node, property, type });
  }
}

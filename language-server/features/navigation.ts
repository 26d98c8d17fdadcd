import {
  AstUtils,
  CstUtils,
  DefaultNameProvider,
  isNamed,
  type AstNode,
  type CstNode,
  type LangiumDocument,
} from 'langium';
import {
  DefaultDefinitionProvider,
  DefaultNodeKindProvider,
  DefaultRenameProvider,
  type LangiumServices,
} from 'langium/lsp';
import { ErrorCodes, LocationLink, Range, ResponseError, SymbolKind } from 'vscode-languageserver';
import type { DefinitionParams, RenameParams, TextEdit, WorkspaceEdit } from 'vscode-languageserver';
import {
  isImport,
  isDeclaration,
  isMember,
  isNetwork,
  isProperty,
  isStateVariable,
  type Member,
  type Scenario,
} from '../generated/ast.js';
import type { Names } from '../compile/paths.js';
import { isType } from '../syntax/lexer.js';
import type { Imports } from '../workspace/imports.js';
import { memberAt } from './scope.js';

/** A property has a name, but declares nothing. */
export class WlanNameProvider extends DefaultNameProvider {
  override getName(node: AstNode): string | undefined {
    return isProperty(node) ? undefined : super.getName(node);
  }

  override getNameNode(node: AstNode): CstNode | undefined {
    return isProperty(node) ? undefined : super.getNameNode(node);
  }
}

const SYMBOL_KINDS: Record<string, SymbolKind | undefined> = {
  Param: SymbolKind.Constant,
  Definition: SymbolKind.Object,
  Network: SymbolKind.Class,
  Member: SymbolKind.Field,
  Chain: SymbolKind.Class,
  StateVariable: SymbolKind.Variable,
  Measure: SymbolKind.Property,
  Study: SymbolKind.Function,
};

export class WlanNodeKinds extends DefaultNodeKindProvider {
  override getSymbolKind(node: Parameters<DefaultNodeKindProvider['getSymbolKind']>[0]): SymbolKind {
    return SYMBOL_KINDS['$type' in node ? node.$type : node.type] ?? SymbolKind.Field;
  }
}

/** An import's path leads to its file. */
export class WlanDefinitionProvider extends DefaultDefinitionProvider {
  constructor(
    services: LangiumServices,
    private readonly imports: Imports,
  ) {
    super(services);
  }

  protected override collectLocationLinks(
    source: CstNode,
    params: DefinitionParams,
  ): ReturnType<DefaultDefinitionProvider['collectLocationLinks']> {
    const target = isImport(source.astNode) && this.imports.resolve(source.astNode);
    if (typeof target !== 'object') return super.collectLocationLinks(source, params);
    const start = Range.create(0, 0, 0, 0);
    return [LocationLink.create(AstUtils.getDocument(target).uri.toString(), start, start, source.range)];
  }
}

/** Refuses a new name that would break the file. */
export class WlanRenameProvider extends DefaultRenameProvider {
  constructor(
    private readonly services: LangiumServices,
    private readonly imports: Imports,
  ) {
    super(services);
  }

  override async rename(document: LangiumDocument, params: RenameParams): Promise<WorkspaceEdit | undefined> {
    const { newName, position } = params;
    const refuse = (reason: string): never => {
      throw new ResponseError(ErrorCodes.InvalidParams, reason);
    };
    const { tokens } = this.services.parser.Lexer.tokenize(newName);
    const isName = tokens[0]?.image === newName && isType(tokens[0], 'ID') && !['_', 'infinite'].includes(newName);
    if (!isName) refuse(`"${newName}" cannot be a name.`);

    const root = document.parseResult.value as Scenario;
    const leaf = CstUtils.findDeclarationNodeAtOffset(
      root.$cstNode,
      document.textDocument.offsetAt(position),
      this.grammarConfig.nameRegexp,
    );
    const [target] = leaf ? this.references.findDeclarations(leaf) : [];
    if (!target) return undefined;
    const siblings = (target.$container ? AstUtils.streamContents(target.$container).toArray() : []).filter(
      ({ $type }) => $type === target.$type,
    );
    const rivals = [
      ...siblings,
      ...(isDeclaration(target) || isStateVariable(target) ? this.imports.visible(root) : []),
    ];
    if (rivals.some((each) => each !== target && isNamed(each) && each.name === newName))
      refuse(`"${newName}" is already declared.`);
    return isMember(target) ? this.renameMember(target, newName, root) : super.rename(document, params);
  }

  /** A variant's member of the same name changes the inherited one, so all of them are renamed together. */
  private renameMember(member: Member, newText: string, root: Scenario): WorkspaceEdit {
    const names: Names = { lookup: (from, name) => this.imports.lookup(AstUtils.findRootNode(from) as Scenario, name) };
    const originOf = (each: Member): Member => {
      const path: string[] = [];
      let outer: AstNode = each;
      for (; isMember(outer); outer = outer.$container.$container) path.unshift(outer.name);
      return (isNetwork(outer) && memberAt(outer, path, names)) || each;
    };
    const origin = originOf(member);
    const inNetworks = this.imports
      .visible(root)
      .filter(isNetwork)
      .flatMap((network) => AstUtils.streamAllContents(network).filter(isMember).toArray());
    const changes: Record<string, TextEdit[]> = {};
    for (const namesake of new Set([member, ...inNetworks.filter((each) => originOf(each) === origin)])) {
      for (const { sourceUri, segment } of this.references.findReferences(namesake, { includeDeclaration: true }))
        (changes[sourceUri.toString()] ??= []).push({ range: segment.range, newText });
    }
    return { changes };
  }
}

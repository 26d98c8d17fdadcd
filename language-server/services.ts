import { inject, type Module } from 'langium';
import { createDefaultModule, createDefaultSharedModule } from 'langium/lsp';
import type {
  LangiumServices,
  LangiumSharedServices,
  PartialLangiumServices,
  PartialLangiumSharedServices,
} from 'langium/lsp';
import type { Connection } from 'vscode-languageserver';
import { LiveResults, type Editor } from './evaluation/live-results.js';
import type { Workers } from './evaluation/workers.js';
import { WlanCompletion } from './features/completion/index.js';
import { WlanFormatter } from './features/formatter.js';
import { WlanHoverProvider } from './features/hover.js';
import { WlanCodeLenses, WlanInlayHints } from './features/inline-results.js';
import { WlanDefinitionProvider, WlanNameProvider, WlanNodeKinds, WlanRenameProvider } from './features/navigation.js';
import { WlanQuickFixes } from './features/quick-fixes.js';
import { WlanScopeProvider } from './features/scope.js';
import { WlanSemanticTokens } from './features/semantic-tokens.js';
import { WlanGeneratedModule, WlanGeneratedSharedModule } from './generated/module.js';
import { SharedSyntaxModule, SyntaxModule } from './syntax/module.js';
import { WlanDocumentBuilder } from './workspace/document-builder.js';
import { ScenarioFileSystem } from './workspace/file-system.js';
import { ScenarioEnvironment } from './workspace/scenario-environment.js';
import { WlanUpdateHandler, WlanWorkspaceManager } from './workspace/workspace-manager.js';

export interface Services {
  shared: LangiumSharedServices;
  language: LangiumServices;
  environment: ScenarioEnvironment;
  live: LiveResults;
}

/** Wires our parts into Langium's. */
export function createServices(connection: Connection, workers: Workers, editor: Editor): Services {
  const sharedModule: Module<LangiumSharedServices, PartialLangiumSharedServices> = {
    workspace: {
      DocumentBuilder: (services) => new WlanDocumentBuilder(services, () => environment.imports),
      WorkspaceManager: (services) => new WlanWorkspaceManager(services),
    },
    lsp: {
      DocumentUpdateHandler: (services) => new WlanUpdateHandler(services),
      NodeKindProvider: () => new WlanNodeKinds(),
    },
  };
  const context = { connection, fileSystemProvider: () => new ScenarioFileSystem() };
  const shared = inject(
    createDefaultSharedModule(context),
    WlanGeneratedSharedModule,
    SharedSyntaxModule,
    sharedModule,
  );
  const environment: ScenarioEnvironment = new ScenarioEnvironment(shared);
  const { imports } = environment;
  const live = new LiveResults(environment, workers, editor);

  const languageModule: Module<LangiumServices, PartialLangiumServices> = {
    references: {
      NameProvider: () => new WlanNameProvider(),
      ScopeProvider: (services) => new WlanScopeProvider(services.workspace.AstNodeDescriptionProvider, imports),
    },
    validation: { DocumentValidator: () => live },
    lsp: {
      CodeActionProvider: () => new WlanQuickFixes(live),
      CodeLensProvider: () => new WlanCodeLenses(live),
      CompletionProvider: (services) => new WlanCompletion(services.parser.Lexer, live, environment.trust),
      DefinitionProvider: (services) => new WlanDefinitionProvider(services, imports),
      Formatter: (services) => new WlanFormatter(services.parser.Lexer),
      HoverProvider: () => new WlanHoverProvider(live),
      InlayHintProvider: () => new WlanInlayHints(live),
      RenameProvider: (services) => new WlanRenameProvider(services, imports),
      SemanticTokenProvider: (services) => new WlanSemanticTokens(services),
    },
  };
  const language = inject(createDefaultModule({ shared }), WlanGeneratedModule, SyntaxModule, languageModule);
  shared.ServiceRegistry.register(language);
  return { shared, language, environment, live };
}

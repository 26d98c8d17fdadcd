import { DocumentState, URI, type LangiumDocument } from 'langium';
import { startLanguageServer } from 'langium/lsp';
import {
  CodeLensRefreshRequest,
  type ClientCapabilities,
  type Connection,
  type InitializeParams,
} from 'vscode-languageserver';
import { ModelError } from '../src/engine/model-error.js';
import { causeOf } from '../src/formats/file-errors.js';
import type { StudyResult } from '../src/study/results.js';
import { DEFAULT_SETTINGS } from './evaluation/live-results.js';
import type { RequestHost } from './requests/host.js';
import { registerRunRequest } from './requests/run-request.js';
import { Workers } from './evaluation/workers.js';
import { registerFitRequest } from './requests/fit-request.js';
import type { Scenario, Study } from './generated/ast.js';
import { registerPanelRequests } from './requests/panel-requests.js';
import { prepare, type Preparation, type Prepared } from './prepare.js';
import type { InitializationOptions, Settings } from './requests/protocol.js';
import { createServices, type Services } from './services.js';
import type { ScenarioEnvironment } from './workspace/scenario-environment.js';
import type { WlanUpdateHandler } from './workspace/workspace-manager.js';

/** The language server: Langium's, with our settings, workers and requests. */
export class Server implements RequestHost {
  readonly workers: Workers;
  readonly environment: ScenarioEnvironment;
  private readonly services: Services;
  private capabilities: ClientCapabilities = {};

  constructor(
    readonly connection: Connection,
    workerScript: string,
  ) {
    this.workers = new Workers(workerScript);
    this.services = createServices(connection, this.workers, {
      publish: (uri, diagnostics) => void connection.sendDiagnostics({ uri: uri.toString(), diagnostics }),
      refresh: () => this.refreshInlineResults(),
      recheck: (uri) => this.recheck([uri]),
    });
    this.environment = this.services.environment;
  }

  listen(): void {
    const { connection, services } = this;
    const { lsp, workspace } = services.shared;
    lsp.LanguageServer.onInitialize((params) => this.initialize(params));
    workspace.ConfigurationProvider.onConfigurationSectionUpdate(({ section, configuration }) => {
      if (section !== 'wlan') return;
      this.configure(configuration as Settings | undefined);
      this.recheck();
    });
    workspace.TextDocuments.onDidClose(({ document: { uri } }) => {
      services.live.close(URI.parse(uri));
      void connection.sendDiagnostics({ uri, diagnostics: [] });
    });
    connection.onNotification('wlan/trusted', () => {
      this.environment.trust.trusted = true;
      this.recheck();
    });
    for (const register of [registerRunRequest, registerPanelRequests, registerFitRequest]) register(this);
    startLanguageServer(services.shared);
  }

  async prepare(uri: string, preparation: Omit<Preparation, 'executor'> = {}): Promise<Prepared> {
    const { DocumentBuilder, LangiumDocuments } = this.services.shared.workspace;
    await DocumentBuilder.waitUntil(DocumentState.Validated);
    const document = await LangiumDocuments.getOrCreateDocument(URI.parse(uri)).catch((error: unknown) => {
      throw new ModelError(`Cannot read the scenario: ${causeOf(error)}.`);
    });
    await this.environment.imports.load([document]);
    return prepare(document as LangiumDocument<Scenario>, this.services, {
      ...preparation,
      checked: this.services.live.of(document)?.freshAnalysis,
      executor: this.workers.simulation,
    });
  }

  adopt(uri: string, results: ReadonlyMap<Study, StudyResult>): void {
    const document = this.services.shared.workspace.LangiumDocuments.getDocument(URI.parse(uri));
    const scenario = document && this.services.live.of(document);
    scenario?.adopt(results);
    if (scenario) this.workers.warmWhile(() => scenario.isCurrent);
  }

  private initialize({ capabilities, initializationOptions, workspaceFolders, rootUri }: InitializeParams): void {
    const { trusted = true, settings } = (initializationOptions ?? {}) as InitializationOptions;
    const folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    Object.assign(this.environment.trust, { trusted, folders: folders.map((uri) => URI.parse(uri).fsPath) });
    this.capabilities = capabilities;
    this.configure(settings);
  }

  private configure(settings: Settings | undefined): void {
    const { live } = this.services;
    live.settings = { ...DEFAULT_SETTINGS, ...settings };
    this.workers.resize(Math.max(0, Math.floor(live.settings.jobs)) || 0);
  }

  private recheck(uris?: URI[]): void {
    const { lsp, workspace } = this.services.shared;
    (lsp.DocumentUpdateHandler as WlanUpdateHandler).refresh(
      uris ?? workspace.TextDocuments.keys().map((uri) => URI.parse(uri)),
    );
    this.refreshInlineResults();
  }

  private refreshInlineResults(): void {
    const { inlayHint, codeLens } = this.capabilities.workspace ?? {};
    const requests = [
      inlayHint?.refreshSupport && this.connection.languages.inlayHint.refresh(),
      codeLens?.refreshSupport && this.connection.sendRequest(CodeLensRefreshRequest.type),
    ];
    void Promise.allSettled(requests);
  }
}

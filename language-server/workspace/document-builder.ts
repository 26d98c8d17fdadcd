import { setTimeout as sleep } from 'node:timers/promises';
import {
  DefaultDocumentBuilder,
  DocumentState,
  interruptAndCheck,
  type BuildOptions,
  type Cancellation,
  type LangiumDocument,
  type LangiumSharedCoreServices,
  type URI,
} from 'langium';
import { isScenario } from '../generated/ast.js';
import type { Imports } from './imports.js';

type Token = Cancellation.CancellationToken;

/** Loads imports as part of a build, and validates only what is open. */
export class WlanDocumentBuilder extends DefaultDocumentBuilder {
  constructor(
    private readonly shared: LangiumSharedCoreServices,
    private readonly imports: () => Imports,
  ) {
    super(shared);
  }

  protected override async buildDocuments(
    documents: LangiumDocument[],
    options: BuildOptions,
    token: Token,
  ): Promise<void> {
    // Edits that are already on their way cancel this build, which spares checking a text that is gone.
    await sleep(1);
    await interruptAndCheck(token);
    const readable = documents.filter((document) => this.isReadable(document) || this.forget(document));
    await this.runCancelable(readable, DocumentState.Parsed, token, (document) =>
      this.langiumDocumentFactory.update(document, token),
    );
    const added = await this.imports().load(readable.filter(({ state }) => state < DocumentState.Linked));
    await super.buildDocuments([...readable, ...added], options, token);
  }

  /** A document that is closed unsaved, or deleted unnoticed, must not fail the build of all others. */
  private isReadable({ state, uri }: LangiumDocument): boolean {
    if (state >= DocumentState.Parsed || this.textDocuments?.get(uri)) return true;
    try {
      return uri.scheme === 'file' && typeof this.fileSystemProvider.readFileSync(uri) === 'string';
    } catch {
      return false;
    }
  }

  private forget(document: LangiumDocument): false {
    this.langiumDocuments.deleteDocument(document.uri);
    this.cleanUpDeleted(document);
    return false;
  }

  /** The default relinks whatever has unresolved references, and every name from the catalogue is one. */
  protected override shouldRelink({ parseResult: { value } }: LangiumDocument, changedUris: Set<string>): boolean {
    return isScenario(value) && this.imports().dependsOn(value, changedUris);
  }

  protected override shouldValidate(document: LangiumDocument): boolean {
    return this.textDocuments?.get(document.uri) !== undefined;
  }

  /** Requests wait for all edits received so far. The default would answer from the tree before the last one. */
  override waitUntil(state: DocumentState, token?: Token): Promise<void>;
  override waitUntil(state: DocumentState, uri?: URI, token?: Token): Promise<URI>;
  override async waitUntil(_state: DocumentState, uri?: URI | Token): Promise<unknown> {
    await this.workspaceManager().ready;
    return this.shared.workspace.WorkspaceLock.read(() => uri);
  }
}

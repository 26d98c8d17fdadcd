import { DefaultWorkspaceManager, type LangiumDocument, type Stream, URI } from 'langium';
import { DefaultDocumentUpdateHandler } from 'langium/lsp';

import type { TextDocumentChangeEvent } from 'vscode-languageserver';

export class WlanWorkspaceManager extends DefaultWorkspaceManager {
  /** One unreadable file must not keep the server from starting. */
  protected override async loadWorkspaceDocuments(
    uris: Stream<URI>,
    collect: (document: LangiumDocument) => void,
  ): Promise<void> {
    await Promise.allSettled(uris.map(async (uri) => collect(await this.langiumDocuments.getOrCreateDocument(uri))));
  }
}

export class WlanUpdateHandler extends DefaultDocumentUpdateHandler {
  /** Its unsaved edits are gone, and those who import it must see what is on disk. */
  didCloseDocument({ document }: TextDocumentChangeEvent<{ uri: string }>): void {
    this.refresh([URI.parse(document.uri)]);
  }

  /** Checks documents again although their text has not changed. */
  refresh(uris: URI[]): void {
    this.fireDocumentUpdate(uris, []);
  }
}

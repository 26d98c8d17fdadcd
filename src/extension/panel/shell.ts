import { randomBytes } from 'node:crypto';
import { Uri, type WebviewPanel } from 'vscode';

/** Loads the panel's page. It may run our one script and style sheet, and fetch nothing. */
export function loadShell(panel: WebviewPanel, extension: Uri): void {
  const { webview } = panel;
  const dist = Uri.joinPath(extension, 'dist');
  const nonce = randomBytes(16).toString('base64');
  const asset = (name: string): string => webview.asWebviewUri(Uri.joinPath(dist, name)).toString();
  panel.iconPath = Uri.joinPath(extension, 'media', 'file-icon.svg');
  webview.options = { enableScripts: true, localResourceRoots: [dist] };
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" href="${asset('webview.css')}">
    <title>WLAN Lab results</title>
  </head>
  <body>
    <script nonce="${nonce}" src="${asset('webview.js')}"></script>
  </body>
</html>`;
}

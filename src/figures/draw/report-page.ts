import { createHash } from 'node:crypto';
import { viewOf, type ViewOptions } from '../view.js';
import type { Results } from '../../study/results.js';
import { readAsset } from './assets.js';
import { escapeMarkup } from '../scene/svg.js';

/** The results panel as one page that needs no other file and may fetch none. */
export function reportPage(results: Results, options: ViewOptions = {}): string {
  const view = viewOf(results, options);
  const [script, style] = ['webview.js', 'webview.css'].map((name) => readAsset(name).toString());
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${escapeMarkup(view.title)}</title>
<style>${style}</style>
</head>
<body class="report">
<noscript>This report needs JavaScript to draw its charts.</noscript>
<script type="application/json" id="view">${JSON.stringify(view).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</body>
</html>
`;
}

function hashOf(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}

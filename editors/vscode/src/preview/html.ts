// The preview's page, which may load its own script and style sheet and nothing else.

import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';

export function html(webview: vscode.Webview, folder: vscode.Uri): string {
  const nonce = randomUUID();
  const address = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString();
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
  <link rel="stylesheet" nonce="${nonce}" href="${address('page.css')}">
</head>
<body>
  <header>
    <select id="level" aria-label="Level">
      <option value="entity">Entities</option>
      <option value="schema">Imports</option>
      <option value="pages">Pages</option>
    </select>
    <span id="paging" hidden>
      <button id="previous" aria-label="Previous page">‹</button>
      <span id="number"></span>
      <button id="next" aria-label="Next page">›</button>
    </span>
    <button id="out" aria-label="Zoom out">−</button>
    <button id="in" aria-label="Zoom in">+</button>
    <button id="fit">Fit</button>
    <button id="export">Export…</button>
    <span id="title"></span>
  </header>
  <main id="view"><p id="notice" role="status"></p><div id="sheet"></div></main>
  <script nonce="${nonce}" src="${address('page.js')}"></script>
</body>
</html>`;
}

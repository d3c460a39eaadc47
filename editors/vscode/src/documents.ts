// Which documents are the server's.

import * as vscode from 'vscode';

const SCHEMAS = [
  { scheme: 'file', language: 'express' },
  { scheme: 'untitled', language: 'express' },
];
const TABLES = [
  { scheme: 'file', pattern: '**/mapping.yaml' },
  { scheme: 'file', pattern: '**/module.xml' },
];

export const SELECTOR = [...SCHEMAS, ...TABLES];

/** Other tools use the names of mapping files too, and theirs are no reason to start a server. */
export function needsServer(document: vscode.TextDocument): boolean {
  if (vscode.languages.match(SCHEMAS, document) > 0) return true;
  return (
    vscode.languages.match(TABLES, document) > 0 &&
    /^\s*["']?(ae|sc)["']?\s*:|<(ae|mapping_table)\b/m.test(document.getText())
  );
}

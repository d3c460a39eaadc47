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

export const EXAMPLE_LANGUAGE = 'express-data';
const EXAMPLES = [{ scheme: 'file', language: EXAMPLE_LANGUAGE }];

export const SELECTOR = [...SCHEMAS, ...TABLES, ...EXAMPLES];

/**
 * Emmet takes a path in XML for an abbreviation, and can be turned off only by language. So a STEP module gets a
 * language of its own, once: a user who chooses XML again keeps that.
 */
export function keepEmmetOutOfTables(): vscode.Disposable {
  const switched = new WeakSet<vscode.TextDocument>();
  const adopt = (document: vscode.TextDocument): void => {
    if (document.languageId !== 'xml' || switched.has(document) || !needsServer(document)) return;
    switched.add(document);
    void vscode.languages.setTextDocumentLanguage(document, 'express-module');
  };
  vscode.workspace.textDocuments.forEach(adopt);
  return vscode.Disposable.from(vscode.workspace.onDidOpenTextDocument(adopt), vscode.workspace.onDidSaveTextDocument(adopt));
}

/** Other tools use the names of mapping files too, and theirs are no reason to start a server. */
export function needsServer(document: vscode.TextDocument): boolean {
  if (vscode.languages.match([...SCHEMAS, ...EXAMPLES], document) > 0) return true;
  return (
    vscode.languages.match(TABLES, document) > 0 &&
    /^\s*["']?(ae|sc)["']?\s*:|<(ae|mapping_table)\b/m.test(document.getText())
  );
}

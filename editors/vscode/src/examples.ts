// Tells the exchange files of the user's own schemas from all others, which stay as they are.

import * as fs from 'node:fs/promises';
import * as vscode from 'vscode';

import { EXAMPLE_LANGUAGE } from './documents';

const HEADER = new vscode.Range(0, 0, 200, 0);
const SCHEMA_BYTES = 65536;

/**
 * Gives our language to an exchange file that has none, if its workspace folder has its schema. That is done once:
 * a user who chooses plain text again keeps that.
 */
export function adoptExamples(): vscode.Disposable {
  const adopted = new WeakSet<vscode.TextDocument>();
  const adopt = async (document: vscode.TextDocument): Promise<void> => {
    if (adopted.has(document) || !isUnclaimedExchangeFile(document) || !(await hasSchema(document))) return;
    // The document may have been closed or given a language during the search.
    if (!isUnclaimedExchangeFile(document)) return;
    adopted.add(document);
    await vscode.languages.setTextDocumentLanguage(document, EXAMPLE_LANGUAGE);
  };

  for (const document of vscode.workspace.textDocuments) void adopt(document);
  return vscode.Disposable.from(vscode.workspace.onDidOpenTextDocument(adopt), vscode.workspace.onDidSaveTextDocument(adopt));
}

function isUnclaimedExchangeFile(document: vscode.TextDocument): boolean {
  const isFile = !document.isClosed && document.uri.scheme === 'file';
  return isFile && document.languageId === 'plaintext' && /\.(stp|step|p21|ifc)$/i.test(document.uri.path);
}

async function hasSchema(document: vscode.TextDocument): Promise<boolean> {
  const name = /FILE_SCHEMA\s*\([\s(]*'\s*(\w+)/i.exec(document.getText(HEADER))?.[1];
  const folder = vscode.workspace.getWorkspaceFolder(document.uri);
  if (!name || !folder) return false;

  const declaration = new RegExp(`\\bSCHEMA\\s+${name.replace(/_lf$/i, '')}(_lf)?\\b`, 'i');
  for (const schema of await vscode.workspace.findFiles(new vscode.RelativePattern(folder, '**/*.[eE][xX][pP]'))) {
    if (declaration.test(await beginningOf(schema.fsPath))) return true;
  }
  return false;
}

/** A file that cannot be read counts as empty. */
async function beginningOf(path: string): Promise<string> {
  let file: fs.FileHandle | undefined;
  try {
    file = await fs.open(path);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(SCHEMA_BYTES), 0, SCHEMA_BYTES, 0);
    return buffer.toString('latin1', 0, bytesRead);
  } catch {
    return '';
  } finally {
    await file?.close();
  }
}

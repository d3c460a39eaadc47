// The five bundled modules as a folder to try things in.

import * as fs from 'node:fs/promises';
import * as path from 'node:path';
import * as vscode from 'vscode';

const FIRST_FILE = 'modules/effectivity/arm.exp';

function sampleFolder(context: vscode.ExtensionContext): vscode.Uri {
  return vscode.Uri.file(path.join(context.globalStorageUri.fsPath, 'express-sample'));
}

function isOpen(folder: vscode.Uri): boolean {
  return vscode.workspace.getWorkspaceFolder(folder)?.uri.fsPath === folder.fsPath;
}

/** Keeps what the user changed in an earlier copy, and brings back what was deleted. */
export async function openSample(context: vscode.ExtensionContext): Promise<void> {
  const folder = sampleFolder(context);
  await fs.cp(context.asAbsolutePath('schemas'), folder.fsPath, { recursive: true, force: false });
  if (isOpen(folder)) return showFirstFile(folder);
  const forceNewWindow = vscode.workspace.workspaceFolders !== undefined;
  await vscode.commands.executeCommand('vscode.openFolder', folder, { forceNewWindow });
}

/** Opening a folder starts the extension anew, and this gives the new window something to show. */
export async function greetInSample(context: vscode.ExtensionContext): Promise<void> {
  const folder = sampleFolder(context);
  const tabs = vscode.window.tabGroups.all.flatMap(group => group.tabs);
  if (isOpen(folder) && !tabs.some(tab => tab.input instanceof vscode.TabInputText)) await showFirstFile(folder);
}

async function showFirstFile(folder: vscode.Uri): Promise<void> {
  await vscode.window.showTextDocument(vscode.Uri.joinPath(folder, FIRST_FILE), { preview: false });
  void vscode.window.showInformationMessage('Point at start_bound to see its mapping.');
}

// The command that adds a library folder.

import * as vscode from 'vscode';

export async function addLibrary(): Promise<void> {
  const chosen = await vscode.window.showOpenDialog({
    title: 'Choose a folder of EXPRESS schemas to import from',
    openLabel: 'Add Library',
    canSelectFiles: false,
    canSelectFolders: true,
  });
  const folder = chosen?.[0]?.fsPath;
  if (folder === undefined) return;

  const settings = vscode.workspace.getConfiguration('express');
  const value = settings.get<unknown>('library');
  const library: unknown[] = Array.isArray(value) ? value : [];
  if (library.includes(folder)) {
    void vscode.window.showInformationMessage('That folder is already a library.');
    return;
  }
  // A full path belongs to the user, but a list in the workspace would hide the user's.
  const inWorkspace = settings.inspect('library')?.workspaceValue !== undefined;
  const target = inWorkspace ? vscode.ConfigurationTarget.Workspace : vscode.ConfigurationTarget.Global;
  await settings.update('library', [...library, folder], target);
  void vscode.window.showInformationMessage(`Added to express.library in your ${inWorkspace ? 'workspace' : 'user'} settings.`);
}

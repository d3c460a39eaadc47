// The command that accepts all present findings of a workspace folder.

import * as vscode from 'vscode';

import type { Server } from './server';

export async function writeBaseline(server: Server): Promise<void> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (folders.length === 0) return void vscode.window.showInformationMessage('Open a folder first.');
  const folder = folders.length > 1 ? await vscode.window.showWorkspaceFolderPick() : folders[0];
  if (!folder) return;
  server.ensureStarted();
  const written = await server.execute<{ message: string }>('express.writeBaseline', { uri: folder.uri.toString() });
  void vscode.window.showInformationMessage(written.message);
}

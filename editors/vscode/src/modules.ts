// The commands that start a module, and that complete its MIM and table.

import * as vscode from 'vscode';

import type { Server } from './server';

export async function newModule(server: Server): Promise<void> {
  const folder = await folderAtHand();
  const name = folder && (await vscode.window.showInputBox({ title: 'New module', prompt: 'Its name, such as spare_part_kit' }));
  if (!folder || !name) return;
  const part = await vscode.window.showInputBox({
    title: 'New module',
    prompt: 'Its part number in ISO 10303, if it has one yet',
    validateInput: text => (/^([1-9]\d{0,8})?$/.test(text.trim()) ? undefined : 'Give a number, or leave this empty.'),
  });
  if (part === undefined) return;
  server.ensureStarted();
  const wish = { uri: folder.toString(), name, part: Number(part) || undefined };
  const files = await server.execute<{ arm: string }>('express.createModule', wish);
  await vscode.window.showTextDocument(vscode.Uri.parse(files.arm), { preview: false });
}

export async function completeModule(server: Server): Promise<void> {
  const uri = vscode.window.activeTextEditor?.document.uri.toString();
  if (uri) await server.execute('express.completeModule', { uri });
  else void vscode.window.showInformationMessage('Open the ARM, the MIM or the table of a module first.');
}

/** That of the module in the editor, or else a folder of the workspace. */
async function folderAtHand(): Promise<vscode.Uri | undefined> {
  const open = vscode.window.activeTextEditor?.document.uri;
  const isInModule = /\/(arm\.exp|mim\.exp|mapping\.yaml|module\.xml)$/.test(open?.path ?? '');
  if (open && isInModule && vscode.workspace.getWorkspaceFolder(open)) return vscode.Uri.joinPath(open, '..');
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (folders.length > 0) return (folders.length > 1 ? await vscode.window.showWorkspaceFolderPick() : folders[0])?.uri;
  return (await vscode.window.showOpenDialog({ title: 'Choose the folder of modules', canSelectFiles: false, canSelectFolders: true }))?.[0];
}

// Writes what the preview shows to files.

import * as vscode from 'vscode';

import type { Figures } from './answers';

export async function exportPicture(source: vscode.Uri, name: string, svg: string): Promise<void> {
  const defaultUri = source.scheme === 'file' ? vscode.Uri.joinPath(source, '..', name) : undefined;
  const target = await vscode.window.showSaveDialog({ defaultUri, filters: { SVG: ['svg'] } });
  if (target) await write(target, svg);
}

/** The remarks open in a new document, for the user to put after the schema. */
export async function exportFigures(source: vscode.Uri, { pages, remarks }: Figures): Promise<void> {
  const defaultUri = source.scheme === 'file' ? vscode.Uri.joinPath(source, '..') : undefined;
  const options = { defaultUri, title: 'Choose the folder for the figures', canSelectFiles: false, canSelectFolders: true };
  const folder = (await vscode.window.showOpenDialog(options))?.[0];
  if (!folder) return;
  const present = (await vscode.workspace.fs.readDirectory(folder)).map(([name]) => name.toLowerCase());
  const replaced = pages.map(it => it.name).filter(it => present.includes(it.toLowerCase()));
  const question = `Replace ${replaced.join(', ')}?`;
  if (replaced.length > 0 && !(await vscode.window.showWarningMessage(question, { modal: true }, 'Replace'))) return;
  for (const { name, svg } of pages) if (!(await write(vscode.Uri.joinPath(folder, name), svg))) return;
  await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ content: remarks }), vscode.ViewColumn.One);
}

function write(target: vscode.Uri, text: string): Thenable<boolean> {
  const report = (error: Error): boolean => {
    void vscode.window.showErrorMessage(`Cannot write ${target.fsPath}: ${error.message}`);
    return false;
  };
  return vscode.workspace.fs.writeFile(target, Buffer.from(text)).then(() => true, report);
}

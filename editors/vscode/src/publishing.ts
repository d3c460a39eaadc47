// The commands for what editors publish: long forms, and the changes of a new edition.

import * as vscode from 'vscode';

import type { Server } from './server';

interface Place {
  text: string;
  uri: string;
  range: { start: { line: number; character: number } };
}

interface Cursor {
  uri: string;
  position: { line: number; character: number };
}

interface LongForm {
  uri?: string;
  places: Place[];
  hasOnlyEmptySelects?: boolean;
}

export async function openLongForm(server: Server): Promise<void> {
  const root = cursor();
  let made = await server.execute<LongForm>('express.longForm', root);
  if (made.hasOnlyEmptySelects) {
    const message = `The long form needs selects that have no member here: ${made.places.length}`;
    const answer = await vscode.window.showWarningMessage(message, 'Keep Them Empty', 'Show Them');
    if (!answer) return;
    if (answer === 'Keep Them Empty') made = await server.execute<LongForm>('express.longForm', { ...root, allowEmptySelects: true });
  }

  if (!made.uri) return showPlaces('The long form cannot be made', made.places);
  await vscode.window.showTextDocument(vscode.Uri.parse(made.uri), { preview: false });
  if (made.places.length === 0) return;
  const wanted = await vscode.window.showWarningMessage(`Warnings about this long form: ${made.places.length}`, 'Show');
  if (wanted) await showPlaces('Warnings about the long form', made.places);
}

export async function whyInLongForm(server: Server): Promise<void> {
  const chain = await server.execute<{ places: Place[] }>('express.whyInLongForm', cursor());
  await showPlaces('Why is this in the long form?', chain.places);
}

export async function showChanges(server: Server): Promise<void> {
  const { uri } = cursor();
  const name = await vscode.window.showInputBox({ title: 'Changes', prompt: 'Since which tag, branch or commit?', value: 'HEAD' });
  if (!name) return;
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.parse(uri))?.uri.toString();
  const { places } = await server.execute<{ places: Place[] }>('express.changes', { uri: folder ?? uri, name });
  if (places.length > 0) await showPlaces(`Changes since ${name}`, places);
  else void vscode.window.showInformationMessage(`No changes since ${name}`);
}

export async function moveDeclaration(server: Server): Promise<void> {
  const from = cursor();
  const name = await vscode.window.showInputBox({ title: 'Move the declaration', prompt: 'To which schema?' });
  if (name) await server.execute('express.moveDeclaration', { ...from, name });
}

function cursor(): Cursor {
  const editor = vscode.window.activeTextEditor;
  if (!editor) throw new Error('Open a schema first.');
  const { line, character } = editor.selection.active;
  return { uri: editor.document.uri.toString(), position: { line, character } };
}

/** A list in which each line leads to its place. */
async function showPlaces(title: string, places: Place[]): Promise<void> {
  const items = places.map(place => {
    const uri = vscode.Uri.parse(place.uri);
    return { label: place.text, description: `${vscode.workspace.asRelativePath(uri)}:${place.range.start.line + 1}`, uri, place };
  });
  const chosen = await vscode.window.showQuickPick(items, { title, matchOnDescription: true });
  if (!chosen) return;
  const start = new vscode.Position(chosen.place.range.start.line, chosen.place.range.start.character);
  await vscode.window.showTextDocument(chosen.uri, { selection: new vscode.Range(start, start) });
}

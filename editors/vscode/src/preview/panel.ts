// The EXPRESS-G preview beside the editor. It follows the active schema, its edits and its cursor.

import * as vscode from 'vscode';
import type { Position, Range } from 'vscode-languageclient/node';

import type { Server } from '../server';
import { html } from './html';
import type { FromPage, Level, ToPage } from './messages';

interface Diagram {
  schema: string;
  title: string;
  svg: string;
  items: { uri: string | null; range: Range; selectionRange: Range }[];
}

/** Milliseconds of quiet before it draws again. */
const PAUSE = 120;

const toPosition = ({ line, character }: Position): vscode.Position => new vscode.Position(line, character);
const toRange = ({ start, end }: Range): vscode.Range => new vscode.Range(toPosition(start), toPosition(end));

export class Preview {
  private static current: Preview | undefined;

  private level: Level = 'entity';
  private diagram: Diagram | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** Counts the requests, so that a late answer is dropped. */
  private asked = 0;

  static show(server: Server, extension: vscode.Uri): void {
    const editor = vscode.window.activeTextEditor;
    if (Preview.current) return Preview.current.panel.reveal(undefined, true);
    if (editor?.document.languageId !== 'express') return void vscode.window.showInformationMessage('Open a schema first.');
    const folder = vscode.Uri.joinPath(extension, 'dist');
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const panel = vscode.window.createWebviewPanel('express.diagram', 'EXPRESS-G', place, { enableScripts: true, localResourceRoots: [folder] });
    Preview.current = new Preview(server, panel, editor);
    panel.webview.html = html(panel.webview, folder);
  }

  private constructor(
    private readonly server: Server,
    private readonly panel: vscode.WebviewPanel,
    private editor: vscode.TextEditor,
  ) {
    const listeners = [
      panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message)),
      vscode.window.onDidChangeActiveTextEditor(editor => this.follow(editor)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.follow(textEditor)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => document.languageId === 'express' && this.follow(this.editor)),
    ];
    panel.onDidDispose(() => {
      Preview.current = undefined;
      this.asked += 1;
      clearTimeout(this.timer);
      vscode.Disposable.from(...listeners).dispose();
    });
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (editor?.document.languageId !== 'express') return;
    this.editor = editor;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void (this.panel.visible && this.draw()), PAUSE);
  }

  private async receive(message: FromPage): Promise<void> {
    if (message.kind === 'jump') return this.jump(message.item);
    if (message.kind === 'export') return this.export();
    if (message.kind === 'level') this.level = message.level;
    this.diagram = undefined;
    return this.draw();
  }

  private async draw(): Promise<void> {
    const [turn, uri, cursor] = [++this.asked, this.editor.document.uri.toString(), this.editor.selection.active];
    const params = { uri, position: { line: cursor.line, character: cursor.character }, level: this.level };
    const answer = await this.server.execute<Diagram>('express.drawDiagram', params).catch((error: Error) => error);
    if (turn !== this.asked) return;
    const shown = this.diagram?.svg;
    this.diagram = answer instanceof Error ? undefined : answer;
    if (answer instanceof Error) return this.send({ kind: 'refuse', reason: answer.message });
    if (answer.svg !== shown) this.send({ kind: 'draw', svg: answer.svg, title: answer.title, level: this.level });
    // Attributes come after the entities that hold them.
    const holds = answer.items.map(it => it.uri === uri && toRange(it.range).contains(cursor));
    this.send({ kind: 'mark', item: holds.lastIndexOf(true) });
  }

  private async jump(index: number): Promise<void> {
    const item = this.diagram?.items[index];
    if (!item?.uri) return;
    const viewColumn = this.editor.viewColumn ?? vscode.ViewColumn.One;
    await vscode.window.showTextDocument(vscode.Uri.parse(item.uri), { viewColumn, selection: toRange(item.selectionRange) });
  }

  private async export(): Promise<void> {
    if (!this.diagram) return;
    const [{ schema, svg }, { uri }] = [this.diagram, this.editor.document];
    const name = `${schema}${this.level === 'schema' ? '-imports' : ''}.svg`;
    const defaultUri = uri.scheme === 'file' ? vscode.Uri.joinPath(uri, '..', name) : undefined;
    const target = await vscode.window.showSaveDialog({ defaultUri, filters: { SVG: ['svg'] } });
    if (!target) return;
    await vscode.workspace.fs.writeFile(target, Buffer.from(svg)).then(undefined, (error: Error) => {
      void vscode.window.showErrorMessage(`Cannot write ${target.fsPath}: ${error.message}`);
    });
  }

  private send(message: ToPage): void {
    void this.panel.webview.postMessage(message);
  }
}

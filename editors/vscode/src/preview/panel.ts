// The EXPRESS-G preview beside the editor. It follows the active schema, its edits and its cursor.

import * as vscode from 'vscode';
import type { Position, Range } from 'vscode-languageclient/node';

import type { Server } from '../server';
import type { Diagram, Figures, Picture } from './answers';
import { exportFigures, exportPicture } from './export';
import { html } from './html';
import type { FromPage, Level, ToPage } from './messages';

/** Milliseconds of quiet before it draws again. */
const PAUSE = 120;

const toPosition = ({ line, character }: Position): vscode.Position => new vscode.Position(line, character);
const toRange = ({ start, end }: Range): vscode.Range => new vscode.Range(toPosition(start), toPosition(end));

export class Preview {
  private static current: Preview | undefined;

  private level: Level = 'entity';
  private answer: Diagram | Figures | undefined;
  private picture: Picture | undefined;
  /** The figure that is shown, from 1; 0 before the first. */
  private page = 0;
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
    if (message.kind === 'turn') return this.turn(message.page);
    if (message.kind === 'level') this.level = message.level;
    this.picture = undefined;
    return this.draw();
  }

  /** A schema whose entities need more than one page is shown in pages. */
  private async ask(): Promise<Diagram | Figures> {
    const { line, character } = this.editor.selection.active;
    const params = { uri: this.editor.document.uri.toString(), position: { line, character } };
    const level = this.level;
    if (level !== 'schema') {
      const figures = await this.server.execute<Figures>('express.drawPages', params);
      if (level === 'pages' || figures.pages.length > figures.schemaLevel + 1) return figures;
    }
    return this.server.execute<Diagram>('express.drawDiagram', { ...params, level });
  }

  private async draw(): Promise<void> {
    const turn = ++this.asked;
    const answer = await this.ask().catch((error: Error) => error);
    if (turn !== this.asked) return;
    if (answer instanceof Error) {
      this.answer = this.picture = undefined;
      return this.send({ kind: 'refuse', reason: answer.message });
    }
    this.answer = answer;
    if (!('pages' in answer)) return this.display(answer);
    const atCursor = answer.pages.findIndex((it, index) => index >= answer.schemaLevel && this.itemAtCursor(it) >= 0);
    this.turn(atCursor + 1 || this.page || answer.schemaLevel + 1);
  }

  private turn(page: number): void {
    const pages = this.answer && 'pages' in this.answer ? this.answer.pages : [];
    this.page = Math.max(1, Math.min(page, pages.length));
    const picture = pages[this.page - 1];
    if (picture) this.display(picture, pages.length);
  }

  private display(picture: Picture, count?: number): void {
    const paging = count === undefined ? undefined : { page: this.page, count };
    if (picture.svg !== this.picture?.svg) this.send({ kind: 'draw', svg: picture.svg, title: picture.title, level: this.level, paging });
    this.picture = picture;
    this.send({ kind: 'mark', item: this.itemAtCursor(picture) });
  }

  /** Attributes come after the entities that hold them. */
  private itemAtCursor({ items }: Picture): number {
    const [uri, cursor] = [this.editor.document.uri.toString(), this.editor.selection.active];
    return items.map(it => it.uri === uri && toRange(it.range).contains(cursor)).lastIndexOf(true);
  }

  private async jump(index: number): Promise<void> {
    const item = this.picture?.items[index];
    if (!item?.uri) return;
    const viewColumn = this.editor.viewColumn ?? vscode.ViewColumn.One;
    await vscode.window.showTextDocument(vscode.Uri.parse(item.uri), { viewColumn, selection: toRange(item.selectionRange) });
  }

  private async export(): Promise<void> {
    const [answer, { uri }] = [this.answer, this.editor.document];
    if (answer && 'pages' in answer) await exportFigures(uri, answer);
    else if (answer) await exportPicture(uri, `${answer.schema}${this.level === 'schema' ? '-imports' : ''}.svg`, answer.svg);
  }

  private send(message: ToPage): void {
    void this.panel.webview.postMessage(message);
  }
}

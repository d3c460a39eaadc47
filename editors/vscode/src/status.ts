// The item in the status bar. A click lists the extension's commands.

import * as vscode from 'vscode';

/** The parameters of the notification `express/status`. */
export interface ServerStatus {
  indexing: boolean;
  schemas: number;
}

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Left);
  private indexing = false;

  constructor() {
    this.item.name = 'EXPRESS';
    this.item.command = { title: 'Commands', command: 'workbench.action.quickOpen', arguments: ['>EXPRESS: '] };
  }

  starting(): void {
    this.show('$(sync~spin) EXPRESS: starting', 'The server is starting.');
  }

  report({ indexing, schemas }: ServerStatus): void {
    this.indexing = indexing;
    if (indexing) return this.progress(undefined);
    const count = `${schemas.toLocaleString('en')} ${schemas === 1 ? 'schema' : 'schemas'}`;
    this.show(`$(database) EXPRESS: ${count}`, `${count} read. Click to add a library folder, and for other commands.`);
  }

  progress(percentage: number | undefined): void {
    if (!this.indexing) return;
    const done = percentage === undefined ? '' : ` ${percentage}%`;
    this.show(`$(sync~spin) EXPRESS: indexing${done}`, 'The server is reading the schemas.');
  }

  stopped(reason: string): void {
    this.indexing = false;
    this.show('$(error) EXPRESS: stopped', `${reason} Click to restart it or to see its log.`);
    this.item.backgroundColor = new vscode.ThemeColor('statusBarItem.errorBackground');
  }

  dispose(): void {
    this.item.dispose();
  }

  private show(text: string, tooltip: string): void {
    this.item.text = text;
    this.item.tooltip = tooltip;
    this.item.backgroundColor = undefined;
    this.item.show();
  }
}

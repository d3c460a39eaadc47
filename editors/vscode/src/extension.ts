// Connects the commands and events of VS Code to the parts of the extension.

import * as vscode from 'vscode';

import { writeBaseline } from './baseline';
import { keepEmmetOutOfTables, needsServer } from './documents';
import { adoptExamples } from './examples';
import { addLibrary } from './library';
import { completeModule, newModule } from './modules';
import { Preview } from './preview/panel';
import { moveDeclaration, openLongForm, showChanges, whyInLongForm } from './publishing';
import { greetInSample, openSample } from './sample';
import { Server } from './server';
import { StatusItem } from './status';

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel('EXPRESS');
  const status = new StatusItem();
  const server = (running = new Server(context.extensionPath, log, status));
  const startFor = (document: vscode.TextDocument): void => {
    if (needsServer(document)) server.ensureStarted();
  };

  context.subscriptions.push(
    log,
    status,
    keepEmmetOutOfTables(),
    adoptExamples(),
    vscode.commands.registerCommand('express.addLibrary', addLibrary),
    vscode.commands.registerCommand('express.newModule', () => newModule(server)),
    vscode.commands.registerCommand('express.completeThisModule', () => completeModule(server)),
    vscode.commands.registerCommand('express.acceptFindings', () => writeBaseline(server)),
    vscode.commands.registerCommand('express.openLongForm', () => openLongForm(server)),
    vscode.commands.registerCommand('express.explainLongForm', () => whyInLongForm(server)),
    vscode.commands.registerCommand('express.showChanges', () => showChanges(server)),
    vscode.commands.registerCommand('express.moveToSchema', () => moveDeclaration(server)),
    vscode.commands.registerCommand('express.openSample', () => openSample(context)),
    vscode.commands.registerCommand('express.previewDiagram', () => Preview.show(server, context.extensionUri)),
    vscode.commands.registerCommand('express.restart', () => server.restart()),
    vscode.commands.registerCommand('express.showLog', () => log.show()),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidSaveTextDocument(startFor),
    vscode.workspace.onDidChangeConfiguration(change => {
      if (change.affectsConfiguration('express.server.path')) void server.restart();
    }),
  );
  vscode.workspace.textDocuments.forEach(startFor);
  await greetInSample(context);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

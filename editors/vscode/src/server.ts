// The life of the server's process.

import * as fs from 'node:fs';
import * as os from 'node:os';
import * as vscode from 'vscode';
import { State, TransportKind } from 'vscode-languageclient/node';
import type { LanguageClientOptions } from 'vscode-languageclient/node';

import { Client } from './client';
import { SELECTOR } from './documents';
import { locateServer } from './locate';
import type { Machine } from './locate';
import type { ServerStatus, StatusItem } from './status';

export class Server {
  private client: Client | undefined;
  private wanted = false;
  /** Starts and stops take turns, so that there is never a second process. */
  private turn = Promise.resolve();

  constructor(
    private readonly extensionFolder: string,
    private readonly log: vscode.OutputChannel,
    private readonly status: StatusItem,
  ) {}

  /** Tries once; after a failure it takes a restart. */
  ensureStarted(): void {
    if (!this.wanted) void this.restart();
  }

  restart(): Promise<void> {
    this.wanted = true;
    return (this.turn = this.stop().then(() => this.start()));
  }

  stop(): Promise<void> {
    return (this.turn = this.turn.then(async () => {
      const client = this.client;
      this.client = undefined;
      if (!client?.isRunning()) return;
      await client.retire().catch((error: unknown) => this.log.appendLine(`Stopping: ${String(error)}`));
    }));
  }

  /** Runs one of the server's commands, once it has started. */
  async execute<T>(command: string, argument: object): Promise<T> {
    await this.turn;
    if (!this.client?.isRunning()) throw new Error('The server is not running. Run "EXPRESS: Restart Server".');
    return this.client.sendRequest<T>('workspace/executeCommand', { command, arguments: [argument] });
  }

  private async start(): Promise<void> {
    const setting = vscode.workspace.getConfiguration('express').get<unknown>('server.path');
    const found = locateServer(typeof setting === 'string' ? setting : '', this.extensionFolder, thisMachine());
    if ('problem' in found) return this.fail(found.problem);

    this.log.appendLine(`Starting ${found.command}`);
    this.status.starting();
    const program = { command: found.command, transport: TransportKind.stdio };
    const client = (this.client = new Client('express', 'EXPRESS', program, this.options()));
    client.onNotification('express/status', (status: ServerStatus) => this.status.report(status));
    client.onDidChangeState(({ newState }) => {
      if (client === this.client && newState === State.Stopped) this.status.stopped('The server has stopped.');
    });
    try {
      await client.start();
      this.log.appendLine(`Running express-lsp ${client.initializeResult?.serverInfo?.version ?? ''}`);
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      this.fail(`${found.command} did not start (${reason}). Check the setting express.server.path.`);
    }
  }

  private options(): LanguageClientOptions {
    return {
      documentSelector: SELECTOR,
      outputChannel: this.log,
      synchronize: { configurationSection: 'express' },
      initializationFailedHandler: () => false,
      middleware: {
        // Indexing shows in the status item, and not a second time beside it.
        handleWorkDoneProgress: (token, step, next) => {
          if (step.kind === 'report') this.status.progress(step.percentage);
          else if (step.kind === 'end') next(token, step);
        },
      },
    };
  }

  private fail(problem: string): void {
    this.log.appendLine(problem);
    this.status.stopped(problem);
    void vscode.window.showErrorMessage(problem, 'Open Settings', 'Show Log').then(choice => {
      if (choice === 'Show Log') this.log.show();
      else if (choice) void vscode.commands.executeCommand('workbench.action.openSettings', 'express.server.path');
    });
  }
}

function thisMachine(): Machine {
  const isProgram = (file: string): boolean => {
    try {
      fs.accessSync(file, fs.constants.X_OK);
      return fs.statSync(file).isFile();
    } catch {
      return false;
    }
  };
  return { platform: process.platform, home: os.homedir(), searchPath: process.env.PATH ?? '', isProgram };
}

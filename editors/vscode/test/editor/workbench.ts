// A real VS Code (code-server, shown in Chromium) on loopback, with the extension in a profile of its own.

import { execFileSync, spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { chromium } from 'playwright-core';
import type { BrowserContext, Page } from 'playwright-core';

export const TIMEOUT = Number(process.env.EXPRESS_TIMEOUT ?? 180) * 1000;

const USER_SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Dark Modern',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.enableExperiments': false,
  'workbench.reduceMotion': 'on',
  'editor.minimap.enabled': false,
  'editor.cursorBlinking': 'solid',
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'git.enabled': false,
  'chat.disableAIFeatures': true,
  'telemetry.telemetryLevel': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
};

export class Workbench {
  private constructor(
    readonly home: string,
    private readonly url: URL,
    private readonly browser: BrowserContext,
  ) {}

  static async start(codeServer: string, vsix: string, home: string): Promise<Workbench> {
    // The workbench has a terminal, so other users of the machine are kept out.
    const password = randomUUID();
    write(path.join(home, 'config.yaml'), `auth: password\npassword: ${password}\n`);
    write(path.join(home, 'data/User/settings.json'), JSON.stringify(USER_SETTINGS));
    const profile = [
      ...['--config', path.join(home, 'config.yaml')],
      ...['--user-data-dir', path.join(home, 'data')],
      ...['--extensions-dir', path.join(home, 'extensions')],
    ];
    // code-server writes under these whatever --user-data-dir says, and so does our server.
    const env = { PATH: process.env.PATH, HOME: home };
    execFileSync(codeServer, [...profile, '--install-extension', vsix], { env });

    const options = ['--bind-addr', '127.0.0.1:0', '--disable-workspace-trust', '--disable-proxy'];
    // A process group of its own lets its extension hosts be ended with it.
    const server = spawn(codeServer, [...profile, ...options], { env, detached: true, stdio: 'pipe' });
    process.once('exit', () => {
      if (server.pid && server.exitCode === null) process.kill(-server.pid, 'SIGKILL');
    });
    const url = await address(server, path.join(home, 'code-server.log'));

    const browser = await chromium.launch({
      executablePath: execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
      args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
    });
    const context = await browser.newContext({ viewport: { width: 1100, height: 760 }, locale: 'en-US' });
    context.setDefaultTimeout(TIMEOUT);
    const login = await context.newPage();
    await login.goto(url.href);
    await login.locator('input[type=password]').fill(password);
    await login.keyboard.press('Enter');
    await login.waitForURL(it => !it.pathname.endsWith('/login'), { waitUntil: 'commit' });
    await login.close();
    return new Workbench(home, url, context);
  }

  /** A new window on a file, in a folder or alone. */
  async window(file: string, folder: string | undefined): Promise<Page> {
    const url = new URL(this.url);
    if (folder) url.searchParams.set('folder', folder);
    else url.searchParams.set('ew', 'true');
    url.searchParams.set('payload', JSON.stringify([['openFile', `vscode-remote://${url.host}${encodeURI(file)}`]]));
    const page = await this.browser.newPage();
    await page.goto(url.href);
    return page;
  }

  /** Closes every window, and takes back the settings that a scenario changed. */
  async reset(): Promise<void> {
    for (const page of this.browser.pages()) await page.close();
    write(path.join(this.home, 'data/User/settings.json'), JSON.stringify(USER_SETTINGS));
    this.setMachineSettings({});
  }

  /** The file behind the extension's log in the newest window. The view of it holds only the lines in sight. */
  log(): string {
    const folder = path.join(this.home, 'data/logs');
    const logs = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(it => it.endsWith('EXPRESS.log'));
    const newest = logs.sort(new Intl.Collator('en', { numeric: true }).compare).at(-1);
    if (!newest) throw new Error(`${folder} has no log of the extension`);
    return path.join(folder, newest);
  }

  setMachineSettings(settings: object): void {
    write(path.join(this.home, 'data/Machine/settings.json'), JSON.stringify(settings));
  }

  async stop(): Promise<void> {
    await this.browser.browser()?.close();
  }
}

export function write(file: string, text: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

function address(server: ChildProcess, logFile: string): Promise<URL> {
  const log = fs.createWriteStream(logFile);
  server.stdout?.pipe(log, { end: false });
  server.stderr?.pipe(log, { end: false });
  return new Promise((resolve, reject) => {
    let seen = '';
    server.stdout?.on('data', (data: Buffer) => {
      const found = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec((seen += data.toString()))?.[1];
      if (found) resolve(new URL(found));
    });
    server.once('exit', () => reject(new Error(`code-server ended; see ${logFile}`)));
    setTimeout(() => reject(new Error(`code-server did not start; see ${logFile}`)), TIMEOUT).unref();
  });
}

// What a user does and sees in one window. Every step waits for its own effect.

import * as fs from 'node:fs';
import * as path from 'node:path';
import type { FrameLocator, Locator, Page } from 'playwright-core';

import { TIMEOUT, write } from './workbench';
import type { Workbench } from './workbench';

export const SUGGESTED = '.suggest-widget .monaco-list-row.focused';

const POLL_INTERVAL = 100;
const KEY_INTERVAL = 80;
const DRAG_STEP = 10;

export class Editor {
  private current: Page | undefined;

  /** `root` is the scenario's own, and holds a copy of the bundled schemas in `schemas`. */
  constructor(
    readonly workbench: Workbench,
    readonly root: string,
  ) {}

  get page(): Page {
    if (!this.current) throw new Error('no window is open');
    return this.current;
  }

  /** Writes a file under the scenario's folder, and returns its full path. */
  write(name: string, text: string): string {
    write(path.join(this.root, name), text);
    return path.join(this.root, name);
  }

  /** Writes a file until one element shows its effect, since its watcher may start after the first write. */
  async writeUntilSeen(name: string, text: string, selector: string): Promise<void> {
    await this.retry(async () => {
      this.write(name, text);
      await this.page.locator(selector).waitFor({ timeout: 3000 });
    });
  }

  replace(name: string, old: string, text: string): void {
    const before = fs.readFileSync(path.join(this.root, name), 'utf8');
    if (!before.includes(old)) throw new Error(`${name} has no ${old}`);
    this.write(name, before.replace(old, text));
  }

  async holds(name: string, pattern: RegExp): Promise<void> {
    if (!pattern.test(await fs.promises.readFile(path.resolve(this.root, name), 'utf8'))) throw new Error(`${name} has no ${pattern}`);
  }

  webview(): FrameLocator {
    return this.page.frameLocator('iframe.webview').frameLocator('#active-frame');
  }

  /** Opens a window on a file. One in `schemas` has that folder as its workspace; any other is alone. */
  async launch(name: string): Promise<void> {
    const folder = name.startsWith('schemas/') ? path.join(this.root, 'schemas') : undefined;
    this.current = await this.workbench.window(path.join(this.root, name), folder);
    await this.sees('.view-line', /\S/);
  }

  /** Like `launch`, and waits until the server has read the workspace. */
  async open(name: string): Promise<void> {
    await this.launch(name);
    await this.status(/\d+ schemas?/);
  }

  /** Waits for a visible element with this text. */
  async sees(selector: string, text?: string | RegExp): Promise<Locator> {
    const found = this.page.locator(`${selector}:visible`, { hasText: text }).first();
    await found.waitFor();
    return found;
  }

  async seesNo(selector: string): Promise<void> {
    await this.page.locator(selector).first().waitFor({ state: 'detached' });
  }

  async status(text: RegExp): Promise<string> {
    return (await this.sees('.statusbar-item[id="express-lsp.express-lsp.status"]', text)).innerText();
  }

  /** Waits for a line of the editor. Monaco shows a space as U+00A0, which `\s` matches. */
  async line(text: string): Promise<Locator> {
    const pattern = text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replace(/ /g, '\\s');
    return this.sees('.editor-instance .view-line', new RegExp(pattern));
  }

  async isAt(file: string, line: number): Promise<void> {
    await this.sees('.tab.active', file);
    await this.sees('[id="status.editor.selection"]', `Ln ${line},`);
  }

  /** Puts the cursor at a line and column, from 1. */
  async goTo(line: number, column: number): Promise<void> {
    await this.press('Control+g');
    await (await this.sees('.quick-input-box input')).fill(`:${line}:${column}`);
    await this.sees('.quick-input-list .monaco-list-row', new RegExp(`line ${line}\\b`));
    await this.press('Enter');
    await this.page.locator('.quick-input-widget').waitFor({ state: 'hidden' });
    await this.sees('[id="status.editor.selection"]', `Ln ${line}, Col ${column}`);
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async type(text: string): Promise<void> {
    await this.page.keyboard.type(text);
  }

  /** At the pace of a hand, so that lists open on the way. */
  async typeSlowly(text: string): Promise<void> {
    await this.page.keyboard.type(text, { delay: KEY_INTERVAL });
  }

  /** Drags from a point. Playwright's own mouse watches for drag and drop in every frame, with no time limit. */
  async dragDown(x: number, y: number, distance: number): Promise<void> {
    const browser = await this.page.context().newCDPSession(this.page);
    const send = (type: 'mousePressed' | 'mouseMoved' | 'mouseReleased', moved: number): Promise<unknown> =>
      browser.send('Input.dispatchMouseEvent', { type, x, y: y + moved, button: 'left', clickCount: 1 });
    await send('mousePressed', 0);
    for (let moved = 0; moved <= distance; moved += DRAG_STEP) await send('mouseMoved', moved);
    await send('mouseReleased', distance);
    await browser.detach();
  }

  /** Runs a command from the palette, by its title. */
  async command(title: string): Promise<void> {
    await this.press('F1');
    await (await this.sees('.quick-input-box input')).fill(`>${title}`);
    await (await this.sees('.quick-input-list .monaco-list-row', title)).click();
  }

  async answer(prompt: string, text: string): Promise<void> {
    await this.sees('.quick-input-message', prompt);
    await (await this.sees('.quick-input-box input')).fill(text);
    await this.press('Enter');
  }

  /** Goes to a file by the end of its path. */
  async switchTo(file: string): Promise<void> {
    await this.press('Control+p');
    await (await this.sees('.quick-input-box input')).fill(file);
    await this.sees('.quick-input-list .monaco-list-row.focused', path.basename(file));
    await this.press('Enter');
    await this.sees('.tab.active', path.basename(file));
  }

  /** Puts the cursor on the line of a text, which may end in a line break. */
  async find(text: string): Promise<void> {
    const pattern = new RegExp(text.replace(/ /g, '\\s').replace('\n', '$'));
    await (await this.sees('.editor-instance .view-line', pattern)).click();
  }

  /** Takes the focused completion, once it has this label. */
  async accept(label: RegExp): Promise<void> {
    const item = this.page.locator(`${SUGGESTED}:visible`, { hasText: label });
    // Keys that come faster than any hand's may all fall into one request, which then opens no list.
    await this.retry(() =>
      item.waitFor({ timeout: 3000 }).catch(async (error: unknown) => {
        await this.press('Escape', 'Control+Space');
        throw error;
      }),
    );
    await this.press('Enter');
    await this.page.locator('.suggest-widget').waitFor({ state: 'hidden' });
  }

  /** Asks for completions at the end of the line under a text, and takes the one with this label. */
  async fillIn(text: string, label: RegExp): Promise<void> {
    await this.find(text);
    await this.press('ArrowDown', 'End', 'Control+Space');
    await (await this.sees('.suggest-widget .monaco-list-row', label)).click();
    await this.page.locator('.suggest-widget').waitFor({ state: 'hidden' });
  }

  async save(name: string, pattern: RegExp): Promise<void> {
    await this.press('Control+s');
    await this.retry(() => this.holds(name, pattern));
  }

  /** Keeps a picture of this moment, if pictures are wanted. */
  async keep(name: string): Promise<void> {
    if (process.env.EXPRESS_SCREENSHOTS) await this.screenshot(path.join(process.env.EXPRESS_SCREENSHOTS, `${name}.png`));
  }

  /** Answers the dialog that asks for a folder. */
  async chooseFolder(folder: string, button: string): Promise<void> {
    const confirm = await this.sees('.quick-input-widget .monaco-button', button);
    await this.sees('.quick-input-list .monaco-list-row', '..');
    await (await this.sees('.quick-input-box input')).fill(folder);
    await this.sees('.quick-input-list .monaco-list-row', path.basename(folder));
    await confirm.click();
  }

  /** Opens the hover at the cursor, once it has this text. */
  async hover(text: string | RegExp): Promise<Locator> {
    const hover = this.page.locator('.monaco-hover:visible', { hasText: text }).first();
    // An edit or a new diagnostic closes a hover, so it may take another try.
    await this.retry(async () => {
      await this.press('Escape', 'Control+k', 'Control+i');
      await hover.waitFor({ timeout: 3000 });
    });
    return hover;
  }

  async quickFix(title: RegExp): Promise<void> {
    await this.retry(async () => {
      await this.press('Escape', 'Control+.');
      await this.page.locator('.action-widget .monaco-list-row.focused', { hasText: title }).waitFor({ timeout: 3000 });
    });
    await this.press('Enter');
  }

  /** Waits for a row of the Problems view. */
  async problem(text: string | RegExp): Promise<void> {
    if (!(await this.page.locator('.markers-panel').isVisible())) await this.press('Control+Shift+m');
    await this.sees('.markers-panel .monaco-list-row', text);
  }

  /** Waits until two words on the screen have different colours, which plain text has not. */
  async coloursDiffer(within: string, first: string, second: string): Promise<void> {
    const colour = (word: string): Promise<string> =>
      this.page
        .locator(`${within} span[class*=mtk]`, { hasText: word })
        .first()
        .evaluate(span => getComputedStyle(span).color);
    await this.retry(async () => {
      if ((await colour(first)) === (await colour(second))) throw new Error(`${first} has the colour of ${second}`);
    });
  }

  /** Does something that opens a new window, and goes on in that one. */
  async inNewWindow(action: () => Promise<void>): Promise<void> {
    [this.current] = await Promise.all([this.page.context().waitForEvent('page'), action()]);
  }

  async retry(attempt: () => Promise<void>): Promise<void> {
    for (const deadline = Date.now() + TIMEOUT; ; ) {
      try {
        return await attempt();
      } catch (error) {
        if (Date.now() > deadline || this.page.isClosed()) throw error;
        await this.page.waitForTimeout(POLL_INTERVAL);
      }
    }
  }

  async screenshot(file: string): Promise<void> {
    await this.current?.screenshot({ path: file, animations: 'disabled' });
  }
}

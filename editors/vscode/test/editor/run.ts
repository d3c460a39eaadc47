// Runs the scenarios in a real VS Code: run.ts CODE_SERVER VSIX [PART OF A NAME]
// A screenshot of each goes to EXPRESS_SCREENSHOTS, or else with the logs, which a failure keeps.

import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { setTimeout } from 'node:timers/promises';

import { Editor } from './driver';
import { scenarios } from './scenarios';
import { TIMEOUT, Workbench } from './workbench';

const SCHEMAS = path.resolve(__dirname, '../../../../schemas');

/** Keys, the mouse and scripts in the page have no time limit of their own. */
async function deadline(): Promise<never> {
  await setTimeout(2 * TIMEOUT);
  throw new Error(`the scenario did not end in ${(2 * TIMEOUT) / 1000} s`);
}

async function main([codeServer, vsix, filter = '']: string[]): Promise<boolean> {
  if (!codeServer || !vsix) throw new Error('usage: run.ts CODE_SERVER VSIX [PART OF A NAME]');
  const chosen = Object.entries(scenarios).filter(([name]) => name.includes(filter));
  if (chosen.length === 0) throw new Error(`no scenario has "${filter}" in its name`);
  const home = fs.mkdtempSync(path.join(os.tmpdir(), 'vsc-'));
  const screenshots = process.env.EXPRESS_SCREENSHOTS ?? home;
  const workbench = await Workbench.start(codeServer, vsix, home);

  let failed = 0;
  for (const [index, [name, scenario]] of chosen.entries()) {
    const editor = new Editor(workbench, path.join(home, `work ${index}`));
    fs.cpSync(SCHEMAS, path.join(editor.root, 'schemas'), { recursive: true });
    const started = Date.now();
    try {
      await Promise.race([scenario(editor), deadline()]);
      console.log(`ok    VS Code: ${name} (${((Date.now() - started) / 1000).toFixed(1)} s)`);
    } catch (error) {
      failed += 1;
      console.log(`FAIL  VS Code: ${name}\n`, error);
    }
    await editor.screenshot(path.join(screenshots, `${name.replace(/\W+/g, '-')}.png`));
    await workbench.reset();
  }
  await workbench.stop();

  console.log(`VS Code: ${chosen.length - failed} passed, ${failed} failed`);
  if (failed > 0) console.log(`Logs are in ${home}, screenshots in ${screenshots}`);
  else process.once('exit', () => fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
  return failed === 0;
}

// Leaving by `exit` ends the workbench too.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
main(process.argv.slice(2)).then(
  passed => process.exit(passed ? 0 : 1),
  (error: unknown) => {
    console.error(error);
    process.exit(1);
  },
);

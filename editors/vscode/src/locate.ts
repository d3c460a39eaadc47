// Which program is the server. Knows nothing of VS Code, so that any platform's rules can be tested anywhere.

import * as path from 'node:path';

export interface Machine {
  platform: NodeJS.Platform;
  home: string;
  /** The value of PATH. */
  searchPath: string;
  isProgram(file: string): boolean;
}

export type Located = { command: string } | { problem: string };

const NAME = 'express-lsp';

/** The setting, else the server in the extension's folder, else the one on PATH. */
export function locateServer(setting: string, extensionFolder: string, machine: Machine): Located {
  const windows = machine.platform === 'win32';
  const paths = windows ? path.win32 : path.posix;
  const firstProgram = (files: string[]): string | undefined =>
    files
      .map(file => (windows && !/\.exe$/i.test(file) ? `${file}.exe` : file))
      .find(file => machine.isProgram(file));
  // A relative entry would run a program from whichever folder is open.
  const folders = machine.searchPath.split(paths.delimiter).map(unquote).filter(it => paths.isAbsolute(it));
  const onPath = (name: string): string[] => folders.map(folder => paths.join(folder, name));

  const wanted = unquote(setting).replace(/^~(?=[/\\])/, () => machine.home);
  if (wanted === '') {
    const command = firstProgram([paths.join(extensionFolder, 'server', NAME), ...onPath(NAME)]);
    const problem =
      `This extension has no ${NAME} for your system, and there is none on PATH. ` +
      'Install the .vsix for your system, or set express.server.path.';
    return command ? { command } : { problem };
  }

  const refuse = (reason: string): Located => ({
    problem: `The setting express.server.path is "${wanted}", which ${reason}. Correct it, or clear it to use the built-in server.`,
  });
  if (paths.isAbsolute(wanted)) {
    const command = firstProgram([paths.normalize(wanted), paths.join(wanted, NAME)]);
    return command ? { command } : refuse('is no program');
  }
  if (paths.basename(wanted) !== wanted) return refuse('is not a full path');
  const command = firstProgram(onPath(wanted));
  return command ? { command } : refuse('is not on PATH');
}

/** Explorer's "Copy as path" adds quotes, and so do some installers in PATH. */
function unquote(text: string): string {
  return text.trim().replace(/^"(.*)"$/, '$1');
}

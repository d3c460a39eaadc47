import assert from 'node:assert/strict';
import { test } from 'node:test';

import { locateServer } from '../../src/locate';
import type { Located } from '../../src/locate';

function linux(setting: string, ...programs: string[]): Located {
  const isProgram = (file: string): boolean => programs.includes(file);
  return locateServer(setting, '/ext', { platform: 'linux', home: '/home/u', searchPath: '.::/a:/b', isProgram });
}

function windows(setting: string, ...programs: string[]): Located {
  const isProgram = (file: string): boolean => programs.includes(file);
  const searchPath = 'C:\\Windows;"D:\\My Tools";;';
  return locateServer(setting, 'c:\\ext', { platform: 'win32', home: 'C:\\Users\\u', searchPath, isProgram });
}

function problem(found: Located): string {
  assert.ok('problem' in found, `found ${JSON.stringify(found)}`);
  return found.problem;
}

test('the setting comes first, then the built-in server, then PATH in order', () => {
  const programs = ['/opt/lsp', '/ext/server/express-lsp', '/a/express-lsp', '/b/express-lsp'];
  assert.deepEqual(linux('/opt/lsp', ...programs), { command: '/opt/lsp' });
  for (const at of [1, 2, 3]) assert.deepEqual(linux('', ...programs.slice(at)), { command: programs[at] });
});

test('the setting may be a name on PATH, a folder, or start at home', () => {
  assert.deepEqual(linux('express-lsp', '/ext/server/express-lsp', '/b/express-lsp'), { command: '/b/express-lsp' });
  assert.deepEqual(linux('/opt', '/opt/express-lsp'), { command: '/opt/express-lsp' });
  assert.deepEqual(linux('~/bin/lsp', '/home/u/bin/lsp'), { command: '/home/u/bin/lsp' });
});

test('a wrong setting is reported, not passed over', () => {
  assert.match(problem(linux('/gone', '/ext/server/express-lsp')), /"\/gone", which is no program.*clear it/);
  assert.match(problem(linux('gone', '/ext/server/express-lsp')), /not on PATH/);
  assert.match(problem(linux('bin/lsp', 'bin/lsp')), /not a full path/);
});

test('the working folder is never searched', () => {
  assert.match(problem(linux('', 'express-lsp', './express-lsp')), /Install the \.vsix.*express\.server\.path/);
});

test('Windows adds .exe, and splits PATH at semicolons', () => {
  for (const command of ['c:\\ext\\server\\express-lsp.exe', 'D:\\My Tools\\express-lsp.exe']) {
    assert.deepEqual(windows('', command), { command });
  }
  assert.match(problem(windows('', 'c:\\ext\\server\\express-lsp')), /no express-lsp for your system/);
});

test('Windows takes a path as users paste it', () => {
  const command = 'C:\\Users\\u\\My Tools\\express-lsp.exe';
  const settings = [command, ` "${command}"`, 'C:/Users/u/My Tools/express-lsp', '~\\My Tools'];
  for (const setting of settings) assert.deepEqual(windows(setting, command), { command }, setting);
  for (const command of ['\\\\host\\share\\lsp.exe', 'C:\\LSP.EXE']) assert.deepEqual(windows(command, command), { command });
});

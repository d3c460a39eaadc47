// Builds a .vsix with the server inside: npm run package -- [--target PLATFORM] [--out FILE]
// EXPRESS_LSP names a server that is already built; without it, cargo builds one.

import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { parseArgs } from 'node:util';
import { createVSIX } from '@vscode/vsce';
import { build } from 'esbuild';

import manifest from '../package.json';

const EXTENSION = path.resolve(__dirname, '..');
const REPOSITORY = path.resolve(EXTENSION, '../..');
const HOST = `${process.platform}-${process.arch}`;
const ASSETS = ['README.md', 'language-configuration.json', 'data-configuration.json', 'module-configuration.json', 'syntaxes'];

/** npm runs a script in the package's folder, but the user means the one that they are in. */
function fromCaller(file: string): string {
  return path.resolve(process.env.INIT_CWD ?? '.', file);
}

function server(target: string): string {
  if (process.env.EXPRESS_LSP) {
    const given = fromCaller(process.env.EXPRESS_LSP);
    if (fs.statSync(given, { throwIfNoEntry: false })?.isFile()) return given;
    throw new Error(`EXPRESS_LSP is ${given}, which is no file`);
  }
  if (target !== HOST) throw new Error(`set EXPRESS_LSP to a server built for ${target}; this machine is ${HOST}`);
  const messages = execFileSync('cargo', ['build', '--release', '--locked', '--message-format=json-render-diagnostics'], {
    cwd: REPOSITORY,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    maxBuffer: Infinity,
  });
  const artifacts = messages.trim().split('\n').map(line => JSON.parse(line) as { executable?: string | null });
  const built = artifacts.find(it => it.executable)?.executable;
  if (!built) throw new Error('cargo built no program');
  return built;
}

/** Returns the licences of the packages that went into the bundle, which have to go with it. */
async function bundle(outfile: string): Promise<string> {
  const { metafile } = await build({
    absWorkingDir: EXTENSION,
    entryPoints: ['src/extension.ts'],
    outfile,
    bundle: true,
    metafile: true,
    platform: 'node',
    target: 'node18',
    external: ['vscode'],
  });
  const folders = Object.keys(metafile.inputs).flatMap(file => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  const notice = (folder: string): string => {
    const licence = fs.readdirSync(path.join(EXTENSION, folder)).find(name => /^licen[cs]e/i.test(name));
    if (!licence) throw new Error(`${folder} has no licence file`);
    return `${path.basename(folder)}\n\n${fs.readFileSync(path.join(EXTENSION, folder, licence), 'utf8')}`;
  };
  return [...new Set(folders)].sort().map(notice).join('\n\n');
}

async function main(stage: string): Promise<void> {
  const { values } = parseArgs({ options: { target: { type: 'string' }, out: { type: 'string' } } });
  const target = values.target ?? HOST;
  const packagePath = values.out ? fromCaller(values.out) : path.join(EXTENSION, `${manifest.name}-${target}.vsix`);

  const program = path.join(stage, 'server', target.startsWith('win32') ? 'express-lsp.exe' : 'express-lsp');
  fs.cpSync(server(target), program, { dereference: true });
  fs.chmodSync(program, 0o755);
  for (const name of ASSETS) fs.cpSync(path.join(EXTENSION, name), path.join(stage, name), { recursive: true });
  for (const name of ['LICENSE', 'schemas']) {
    fs.cpSync(path.join(REPOSITORY, name), path.join(stage, name), { recursive: true });
  }
  fs.writeFileSync(path.join(stage, 'NOTICES.txt'), await bundle(path.join(stage, manifest.main)));
  await build({
    absWorkingDir: EXTENSION,
    entryPoints: ['src/preview/page.ts', 'src/preview/page.css'],
    outdir: path.join(stage, 'dist'),
    bundle: true,
  });
  const shipped = { ...manifest, scripts: undefined, dependencies: undefined, devDependencies: undefined };
  fs.writeFileSync(path.join(stage, 'package.json'), JSON.stringify(shipped, null, 2));
  fs.writeFileSync(path.join(stage, '.vscodeignore'), '');
  await createVSIX({ cwd: stage, packagePath, target, dependencies: false, allowMissingRepository: true });
}

const stage = fs.mkdtempSync(path.join(os.tmpdir(), 'express-vsix-'));
main(stage)
  .catch((error: unknown) => {
    console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = 1;
  })
  .finally(() => fs.rmSync(stage, { recursive: true, force: true }));

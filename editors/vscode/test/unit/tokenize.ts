// Runs the grammars that package.json lists, with the engine of VS Code.

import * as fs from 'node:fs';
import * as path from 'node:path';
import * as oniguruma from 'vscode-oniguruma';
import { INITIAL, Registry, parseRawGrammar } from 'vscode-textmate';

import manifest from '../../package.json';

export interface Token {
  text: string;
  scopes: string[];
}

const registry = new Registry({
  onigLib: oniguruma.loadWASM(fs.readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm'))).then(() => oniguruma),
  loadGrammar(scope) {
    const entry = manifest.contributes.grammars.find(it => it.scopeName === scope);
    const file = entry && path.resolve(__dirname, '../..', entry.path);
    return Promise.resolve(file ? parseRawGrammar(fs.readFileSync(file, 'utf8'), file) : null);
  },
});

/** The tokens that are not blank, trimmed. */
export async function tokenize(scope: string, source: string): Promise<Token[]> {
  const grammar = await registry.loadGrammar(scope);
  if (!grammar) throw new Error(`no grammar has the scope ${scope}`);
  let state = INITIAL;
  return source.split('\n').flatMap(line => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(it => ({ text: line.slice(it.startIndex, it.endIndex).trim(), scopes: it.scopes })).filter(it => it.text);
  });
}

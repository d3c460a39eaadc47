import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { test } from 'node:test';

import { tokenize } from './tokenize';

const REPOSITORY = path.resolve(__dirname, '../../../..');
const PLAIN = 'source';

/** `expected` gives, for a piece of the source, how its innermost scope starts. */
async function check(source: string, expected: Record<string, string>, scope = 'source.express'): Promise<void> {
  const tokens = await tokenize(scope, source);
  for (const [text, start] of Object.entries(expected)) {
    const token = tokens.find(it => it.text === text) ?? tokens.find(it => it.text.includes(text));
    const found = token?.scopes.at(-1);
    assert.ok(found?.startsWith(start), `${text} is ${found}, not ${start}`);
  }
}

test('remarks nest', () =>
  check("(* a (* b\n*) it's ENTITY *) TYPE t", { ENTITY: 'comment.block', TYPE: 'storage.type' }));

test('remarks have tags', () =>
  check('(*"s.e.wr:WR1" one *)\n--"s.e" two (*\nEND_ENTITY;', {
    '"s.e.wr:WR1"': 'entity.name.tag',
    '"s.e"': 'entity.name.tag',
    one: 'comment.block',
    two: 'comment.line',
    END_ENTITY: 'storage.type',
  }));

test('strings hide remarks and may hold quotes', () =>
  check("'a''b (* --' + '' + \"0000004A\" OR %01 + 1.5E-3", {
    '(* --': 'string',
    "''": 'constant.character.escape',
    '"0000004A"': 'string',
    OR: 'keyword.operator',
    '%01': 'constant.numeric',
    '1.5E-3': 'constant.numeric',
  }));

test('declarations, in any case', () =>
  check('Entity bolt subtype OF (part, tool);\n size : optional entity_size;\nwhere wr1: f(SELF\\kit.id);', {
    Entity: 'storage.type',
    bolt: 'entity.name.type',
    tool: 'entity.name.type',
    size: 'variable',
    optional: 'storage.modifier',
    entity_size: PLAIN,
    f: 'entity.name.function',
    kit: 'entity.name.type',
    id: 'variable.other.property',
  }));

test('every word that the parser reserves is coloured, in either case', async () => {
  const grammar = fs.readFileSync(path.join(REPOSITORY, 'tree-sitter-express/grammar.js'), 'utf8');
  const words = [...grammar.matchAll(/= words\(`([^`]+)`/g)].flatMap(list => list[1]?.match(/\w+/g) ?? []);
  assert.ok(words.length > 100);
  for (const word of [...words, ...words.map(it => it.toLowerCase())]) {
    const [token] = await tokenize('source.express', word);
    assert.equal(token?.scopes.length, 2, word);
  }
});

test('no bundled schema leaves a remark or a string open', async () => {
  const folder = path.join(REPOSITORY, 'schemas');
  const files = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(name => name.endsWith('.exp'));
  assert.ok(files.length >= 10);
  for (const name of files) {
    await check(`${fs.readFileSync(path.join(folder, name), 'utf8')}\nthe_end`, { the_end: PLAIN, END_SCHEMA: 'storage' });
  }
});

test('reference paths', () =>
  check(
    "#1: kit.holds[i] -> part {part.tint = .RED.} {part.name = 'x -- y'} /SUBTYPE(Kit)/ -- why",
    {
      '#1:': 'entity.name.tag',
      kit: 'entity.name.type',
      holds: 'variable.other.property',
      i: 'constant.numeric',
      '->': 'keyword',
      '.RED.': 'constant.language',
      'x -- y': 'string',
      SUBTYPE: 'support.function',
      why: 'comment',
    },
    'source.express-path',
  ));

test('a Markdown fence takes its own grammar, and ends an open remark', () =>
  check(
    '```EXPRESS\nENTITY (* open\n```\nprose\n~~~express-path\nkit -> part\n~~~\n```expression\nTYPE\n```',
    { ENTITY: 'storage.type', open: 'comment', prose: 'markdown', '->': 'keyword.control', TYPE: 'markdown' },
    'markdown.express.codeblock',
  ));

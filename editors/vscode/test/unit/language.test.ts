import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { test } from 'node:test';

import configuration from '../../language-configuration.json';
import snippets from '../../snippets.json';

test('the indentation rules restore the layout of published schemas', () => {
  const source = `SCHEMA s;
entity e
  SUBTYPE OF (d);
  end_date : REAL;
  type_name : STRING;
  where_used : STRING;
WHERE
  WR1: TRUE;
end_entity;
TYPE t = REAL; END_TYPE;
FUNCTION f : REAL;
  IF a THEN
    CASE b OF
      1 : BEGIN
        SKIP;
      END;
    END_CASE;
  ELSE
    RETURN (1);
  END_IF;
END_FUNCTION;
END_SCHEMA;`;
  const { increaseIndentPattern: more, decreaseIndentPattern: less } = configuration.indentationRules;
  let depth = 0;
  const indented = source.split('\n').map(line => {
    if (new RegExp(less.pattern, less.flags).test(line)) depth -= 1;
    const result = '  '.repeat(depth) + line.trim();
    if (new RegExp(more.pattern, more.flags).test(line)) depth += 1;
    return result;
  });
  assert.equal(indented.join('\n'), source);
});

test('every snippet is EXPRESS as it stands', { skip: !process.env.EXPRESS_LSP && 'needs EXPRESS_LSP' }, context => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'snippets-'));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  for (const { prefix, body } of Object.values(snippets)) {
    const statement = ['if', 'repeat'].includes(prefix);
    let text = body.join('\n').replace(/\$\{\d:([^}]*)\}/g, '$1').replace('$0', statement ? 'SKIP;' : '');
    if (prefix === 'query') text = `RETURN (${text});`;
    if (statement || prefix === 'query') text = `FUNCTION f : REAL;\n${text}\nEND_FUNCTION;`;
    if (prefix !== 'schema') text = `SCHEMA s;\n${text}\nEND_SCHEMA;`;
    fs.writeFileSync(path.join(folder, `${prefix}.exp`), text);
  }
  // The placeholders name nothing, so only the findings on syntax count.
  const { stdout } = spawnSync(process.env.EXPRESS_LSP ?? '', ['check', '--format', 'json', folder], { encoding: 'utf8' });
  const report = JSON.parse(stdout) as { files: number; diagnostics: { code: string }[] };
  assert.equal(report.files, Object.keys(snippets).length);
  assert.deepEqual(report.diagnostics.filter(it => it.code.startsWith('syntax')), []);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';

import configuration from '../../language-configuration.json';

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

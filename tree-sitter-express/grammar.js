/**
 * @file EXPRESS, after annex A of ISO 10303-11:2004.
 * @license MIT
 */

// Clause 12, table 10. Comparisons, `**` and the unary operators do not
// associate, so their rules name their operands instead of a precedence.
const PREC = { addition: 1, multiplication: 2 };

const BUILT_IN_FUNCTIONS = words(`
  ABS ACOS ASIN ATAN BLENGTH COS EXISTS EXP FORMAT HIBOUND HIINDEX LENGTH
  LOBOUND LOG LOG10 LOG2 LOINDEX NVL ODD ROLESOF SIN SIZEOF SQRT TAN TYPEOF
  USEDIN VALUE VALUE_IN VALUE_UNIQUE`);

const KEYWORDS = words(`
  ABSTRACT AGGREGATE ALIAS AND ANDOR ARRAY AS BAG BASED_ON BEGIN BINARY BOOLEAN
  BY CASE CONSTANT CONST_E DERIVE DIV ELSE END END_ALIAS END_CASE END_CONSTANT
  END_ENTITY END_FUNCTION END_IF END_LOCAL END_PROCEDURE END_REPEAT END_RULE
  END_SCHEMA END_SUBTYPE_CONSTRAINT END_TYPE ENTITY ENUMERATION ESCAPE
  EXTENSIBLE FALSE FIXED FOR FROM FUNCTION GENERIC GENERIC_ENTITY IF IN INSERT
  INTEGER INVERSE LIKE LIST LOCAL LOGICAL MOD NOT NUMBER OF ONEOF OPTIONAL OR
  OTHERWISE PI PROCEDURE QUERY REAL REFERENCE REMOVE RENAMED REPEAT RETURN RULE
  SCHEMA SELECT SELF SET SKIP STRING SUBTYPE SUBTYPE_CONSTRAINT SUPERTYPE THEN
  TO TOTAL_OVER TRUE TYPE UNIQUE UNKNOWN UNTIL USE VAR WHERE WHILE WITH XOR`);

export default grammar({
  name: 'express',

  word: $ => $.identifier,

  reserved: { global: _ => [...KEYWORDS, ...BUILT_IN_FUNCTIONS].map(anyCase) },

  externals: $ => [$.remark_tag, $._embedded_text, $._tail_text, $._recovering],

  extras: $ => [/[ \t\r\n\f\v]/, $.embedded_remark, $.tail_remark],

  supertypes: $ => [$.declaration, $.type, $.statement, $.expression],

  inline: $ => [$._simple_expression, $._simple_factor, $._primary, $._qualifiable, $._literal],

  rules: {
    // The parts of a schema may stand alone, so that an excerpt parses and a
    // tool can parse a file one declaration at a time.
    source_file: $ => repeat(choice(
      $.schema_declaration,
      $._interface,
      $.constant_block,
      $.declaration,
      $.rule_declaration,
    )),

    // Schemas and interfaces (9.3, 11)

    schema_declaration: $ => seq(
      kw('SCHEMA'),
      field('name', $.identifier),
      optional(field('version', choice($.string_literal, $.encoded_string_literal))),
      ';',
      repeat($._interface),
      optional($.constant_block),
      repeat(choice($.declaration, $.rule_declaration)),
      end('SCHEMA'),
    ),

    _interface: $ => choice($.use_clause, $.reference_clause),

    use_clause: $ => seq(kw('USE'), $._interface_source),

    reference_clause: $ => seq(kw('REFERENCE'), $._interface_source),

    _interface_source: $ => seq(
      kw('FROM'),
      field('schema', $.identifier),
      optional(list(field('item', $.interface_item))),
      ';',
    ),

    interface_item: $ => seq(
      field('name', $.identifier),
      optional(seq(kw('AS'), field('alias', $.identifier))),
    ),

    constant_block: $ => seq(kw('CONSTANT'), repeat1($.constant_declaration), end('CONSTANT')),

    constant_declaration: $ => seq(
      field('name', $.identifier), ':', field('type', $.type), ':=', field('value', $.expression), ';',
    ),

    declaration: $ => choice(
      $.type_declaration,
      $.entity_declaration,
      $.subtype_constraint_declaration,
      $.function_declaration,
      $.procedure_declaration,
    ),

    // Types (8, 9.1)

    type_declaration: $ => seq(
      kw('TYPE'),
      field('name', $.identifier),
      '=',
      field('type', choice($.type, $.enumeration_type, $.select_type)),
      ';',
      optional($.where_clause),
      end('TYPE'),
    ),

    enumeration_type: $ => seq(
      optional(kw('EXTENSIBLE')),
      kw('ENUMERATION'),
      optional(choice(seq(kw('OF'), $._items), $._extension)),
    ),

    select_type: $ => seq(
      optional(seq(kw('EXTENSIBLE'), optional(kw('GENERIC_ENTITY')))),
      kw('SELECT'),
      optional(choice($._items, $._extension)),
    ),

    _extension: $ => seq(kw('BASED_ON'), field('base', $.identifier), optional(seq(kw('WITH'), $._items))),

    _items: $ => list(field('item', $.identifier)),

    // Generalized types parse wherever a type does; where they may stand is
    // left to a checker, which can say why.
    type: $ => choice($.named_type, $.simple_type, $.aggregation_type, $.generic_type),

    named_type: $ => field('name', $.identifier),

    simple_type: $ => choice(
      field('kind', kws('BOOLEAN INTEGER LOGICAL NUMBER')),
      seq(field('kind', kw('REAL')), optional(seq('(', field('precision', $._simple_expression), ')'))),
      seq(
        field('kind', kws('BINARY STRING')),
        optional(seq('(', field('width', $._simple_expression), ')', optional(kw('FIXED')))),
      ),
    ),

    aggregation_type: $ => {
      const bounds = optional(field('bounds', $.bounds));
      return seq(
        choice(
          seq(field('kind', kw('ARRAY')), bounds, kw('OF'), optional(kw('OPTIONAL')), optional(kw('UNIQUE'))),
          seq(field('kind', kw('LIST')), bounds, kw('OF'), optional(kw('UNIQUE'))),
          seq(field('kind', kws('BAG SET')), bounds, kw('OF')),
          seq(field('kind', kw('AGGREGATE')), optional($._type_label), kw('OF')),
        ),
        field('element', $.type),
      );
    },

    bounds: $ => seq('[', field('lower', $._simple_expression), ':', field('upper', $._simple_expression), ']'),

    generic_type: $ => seq(field('kind', kws('GENERIC GENERIC_ENTITY')), optional($._type_label)),

    _type_label: $ => seq(':', field('label', $.identifier)),

    // Entities (9.2) and subtype constraints (9.7)

    entity_declaration: $ => seq(
      kw('ENTITY'),
      field('name', $.identifier),
      optional($.supertype_clause),
      optional($.subtype_clause),
      ';',
      repeat($.explicit_attribute),
      optional($.derive_clause),
      optional($.inverse_clause),
      optional($.unique_clause),
      optional($.where_clause),
      end('ENTITY'),
    ),

    supertype_clause: $ => {
      const subtypes = seq(kw('OF'), '(', field('subtypes', $._supertype_expression), ')');
      return choice(
        seq(kw('ABSTRACT'), optional(seq(kw('SUPERTYPE'), optional(subtypes)))),
        seq(kw('SUPERTYPE'), subtypes),
      );
    },

    subtype_clause: $ => seq(kw('SUBTYPE'), kw('OF'), list(field('supertype', $.identifier))),

    _supertype_expression: $ => choice(
      $.identifier,
      $.one_of,
      $.supertype_combination,
      $.supertype_group,
    ),

    one_of: $ => seq(kw('ONEOF'), list($._supertype_expression)),

    supertype_combination: $ => choice(
      prec.left(PREC.addition, infix($._supertype_expression, kw('ANDOR'))),
      prec.left(PREC.multiplication, infix($._supertype_expression, kw('AND'))),
    ),

    supertype_group: $ => seq('(', $._supertype_expression, ')'),

    explicit_attribute: $ => seq(
      commaSeparated($._attribute_name), ':', optional(kw('OPTIONAL')), field('type', $.type), ';',
    ),

    _attribute_name: $ => field('name', choice($.identifier, $.redeclared_attribute)),

    redeclared_attribute: $ => seq(
      $._qualified_attribute,
      optional(seq(kw('RENAMED'), field('alias', $.identifier))),
    ),

    qualified_attribute: $ => $._qualified_attribute,

    _qualified_attribute: $ => seq(
      kw('SELF'), '\\', field('entity', $.identifier), '.', field('attribute', $.identifier),
    ),

    derive_clause: $ => seq(kw('DERIVE'), repeat1($.derived_attribute)),

    derived_attribute: $ => seq(
      $._attribute_name, ':', field('type', $.type), ':=', field('value', $.expression), ';',
    ),

    inverse_clause: $ => seq(kw('INVERSE'), repeat1($.inverse_attribute)),

    inverse_attribute: $ => seq(
      $._attribute_name,
      ':',
      field('type', choice($.named_type, alias($._inverse_aggregation, $.aggregation_type))),
      kw('FOR'),
      optional(seq(field('entity', $.identifier), '.')),
      field('attribute', $.identifier),
      ';',
    ),

    _inverse_aggregation: $ => seq(
      field('kind', kws('BAG SET')), optional(field('bounds', $.bounds)), kw('OF'), field('element', $.named_type),
    ),

    unique_clause: $ => seq(kw('UNIQUE'), repeat1($.unique_rule)),

    unique_rule: $ => seq(
      optional(seq(field('label', $.identifier), ':')),
      commaSeparated(field('attribute', choice($.identifier, $.qualified_attribute))),
      ';',
    ),

    where_clause: $ => seq(kw('WHERE'), repeat1($.domain_rule)),

    domain_rule: $ => seq(
      optional(seq(field('label', $.identifier), ':')), field('condition', $.expression), ';',
    ),

    subtype_constraint_declaration: $ => seq(
      kw('SUBTYPE_CONSTRAINT'),
      field('name', $.identifier),
      kw('FOR'),
      field('entity', $.identifier),
      ';',
      optional(seq(kw('ABSTRACT'), kw('SUPERTYPE'), ';')),
      optional($.total_over),
      optional(seq(field('subtypes', $._supertype_expression), ';')),
      end('SUBTYPE_CONSTRAINT'),
    ),

    total_over: $ => seq(kw('TOTAL_OVER'), list(field('entity', $.identifier)), ';'),

    // Algorithms (9.5) and rules (9.6)

    function_declaration: $ => seq(
      kw('FUNCTION'),
      field('name', $.identifier),
      optional(field('parameters', $.parameter_list)),
      ':',
      field('result', $.type),
      ';',
      algorithmHead($),
      field('body', $.block),
      end('FUNCTION'),
    ),

    procedure_declaration: $ => seq(
      kw('PROCEDURE'),
      field('name', $.identifier),
      optional(field('parameters', alias($._procedure_parameters, $.parameter_list))),
      ';',
      algorithmHead($),
      optional(field('body', $.block)),
      end('PROCEDURE'),
    ),

    rule_declaration: $ => seq(
      kw('RULE'),
      field('name', $.identifier),
      kw('FOR'),
      list(field('entity', $.identifier)),
      ';',
      algorithmHead($),
      optional(field('body', $.block)),
      $.where_clause,
      end('RULE'),
    ),

    parameter_list: $ => seq('(', separated($.parameter, ';'), ')'),

    parameter: $ => $._typed_names,

    _procedure_parameters: $ => seq('(', separated(choice($.parameter, $.var_parameter), ';'), ')'),

    var_parameter: $ => seq(kw('VAR'), $._typed_names),

    local_block: $ => seq(kw('LOCAL'), repeat1($.local_variable), end('LOCAL')),

    local_variable: $ => seq($._typed_names, optional(seq(':=', field('value', $.expression))), ';'),

    _typed_names: $ => seq(commaSeparated(field('name', $.identifier)), ':', field('type', $.type)),

    // Statements (13)

    block: $ => repeat1($.statement),

    statement: $ => choice(
      $.alias_statement,
      $.assignment_statement,
      $.case_statement,
      $.compound_statement,
      $.escape_statement,
      $.if_statement,
      $.null_statement,
      $.call_statement,
      $.repeat_statement,
      $.return_statement,
      $.skip_statement,
    ),

    alias_statement: $ => seq(
      kw('ALIAS'),
      field('variable', $.identifier),
      kw('FOR'),
      field('target', $._place),
      ';',
      field('body', $.block),
      end('ALIAS'),
    ),

    assignment_statement: $ => seq(field('target', $._place), ':=', field('value', $.expression), ';'),

    // A variable or a part of one: unlike an expression, it cannot start with a call.
    _place: $ => choice(
      $.identifier,
      alias($._attribute_place, $.attribute_expression),
      alias($._group_place, $.group_expression),
      alias($._index_place, $.index_expression),
    ),

    _attribute_place: $ => attributeOf($, $._place),

    _group_place: $ => groupOf($, $._place),

    _index_place: $ => indexOf($, $._place),

    case_statement: $ => seq(
      kw('CASE'),
      field('selector', $.expression),
      kw('OF'),
      repeat($.case_action),
      optional($.otherwise_action),
      end('CASE'),
    ),

    case_action: $ => seq(commaSeparated(field('label', $.expression)), ':', field('body', $.statement)),

    otherwise_action: $ => seq(kw('OTHERWISE'), ':', field('body', $.statement)),

    compound_statement: $ => seq(kw('BEGIN'), field('body', $.block), kw('END'), ';'),

    escape_statement: _ => seq(kw('ESCAPE'), ';'),

    if_statement: $ => seq(
      kw('IF'),
      field('condition', $.expression),
      kw('THEN'),
      field('consequence', $.block),
      optional(seq(kw('ELSE'), field('alternative', $.block))),
      end('IF'),
    ),

    null_statement: _ => ';',

    call_statement: $ => seq(
      field('procedure', choice($.identifier, $.built_in_procedure)),
      optional(field('arguments', alias($._some_arguments, $.argument_list))),
      ';',
    ),

    _some_arguments: $ => list($.expression),

    repeat_statement: $ => seq(
      kw('REPEAT'),
      optional($.increment_control),
      optional(seq(kw('WHILE'), field('while', $.expression))),
      optional(seq(kw('UNTIL'), field('until', $.expression))),
      ';',
      field('body', $.block),
      end('REPEAT'),
    ),

    increment_control: $ => seq(
      field('variable', $.identifier),
      ':=',
      field('from', $._simple_expression),
      kw('TO'),
      field('to', $._simple_expression),
      optional(seq(kw('BY'), field('step', $._simple_expression))),
    ),

    return_statement: $ => seq(kw('RETURN'), optional(seq('(', field('value', $.expression), ')')), ';'),

    skip_statement: _ => seq(kw('SKIP'), ';'),

    // Expressions (12)

    expression: $ => choice($._simple_expression, alias($._comparison, $.binary_expression)),

    _comparison: $ => infix(
      $._simple_expression,
      choice('<', '>', '<=', '>=', '<>', '=', ':<>:', ':=:', kws('IN LIKE')),
    ),

    _simple_expression: $ => choice($.binary_expression, $._simple_factor),

    binary_expression: $ => choice(
      prec.left(PREC.addition, infix($._simple_expression, choice('+', '-', kws('OR XOR')))),
      prec.left(PREC.multiplication, infix($._simple_expression, choice('*', '/', '||', kws('DIV MOD AND')))),
      infix($._simple_factor, '**'),
    ),

    _simple_factor: $ => choice(
      $._primary,
      $.unary_expression,
      $.aggregate_initializer,
      $.interval,
      $.query_expression,
    ),

    unary_expression: $ => seq(field('operator', choice('+', '-', kw('NOT'))), field('operand', $._primary)),

    _primary: $ => choice($._literal, $._qualifiable, $.parenthesized_expression),

    parenthesized_expression: $ => seq('(', $.expression, ')'),

    _qualifiable: $ => choice(
      $.identifier,
      $.built_in_constant,
      $.call_expression,
      $.attribute_expression,
      $.group_expression,
      $.index_expression,
    ),

    // A function call or an entity constructor: only the name's declaration tells which.
    call_expression: $ => seq(
      field('function', choice($.identifier, $.built_in_function)),
      field('arguments', $.argument_list),
    ),

    argument_list: $ => seq('(', optional(commaSeparated($.expression)), ')'),

    // Also an enumeration reference, `type.item`.
    attribute_expression: $ => attributeOf($, $._qualifiable),

    group_expression: $ => groupOf($, $._qualifiable),

    index_expression: $ => indexOf($, $._qualifiable),

    aggregate_initializer: $ => seq('[', optional(commaSeparated(choice($.expression, $.repeated_element))), ']'),

    repeated_element: $ => seq(field('value', $.expression), ':', field('count', $._simple_expression)),

    interval: $ => seq(
      '{',
      field('low', $._simple_expression),
      choice('<', '<='),
      field('item', $._simple_expression),
      choice('<', '<='),
      field('high', $._simple_expression),
      '}',
    ),

    query_expression: $ => seq(
      kw('QUERY'),
      '(',
      field('variable', $.identifier),
      '<*',
      field('source', $._simple_expression),
      '|',
      field('condition', $.expression),
      ')',
    ),

    // Tokens (7)

    built_in_constant: _ => choice('?', kws('CONST_E PI SELF')),

    built_in_function: _ => choice(...BUILT_IN_FUNCTIONS.map(kw)),

    built_in_procedure: _ => kws('INSERT REMOVE'),

    _literal: $ => choice(
      $.binary_literal,
      $.integer_literal,
      $.real_literal,
      $.logical_literal,
      $.string_literal,
      $.encoded_string_literal,
    ),

    binary_literal: _ => /%[01]+/,

    integer_literal: _ => /[0-9]+/,

    real_literal: _ => /[0-9]+\.[0-9]*([eE][+-]?[0-9]+)?/,

    logical_literal: _ => kws('FALSE TRUE UNKNOWN'),

    string_literal: _ => /'([^']|'')*'/,

    encoded_string_literal: _ => /"([0-9a-fA-F]{8})+"/,

    identifier: _ => /[a-zA-Z][a-zA-Z0-9_]*/,

    embedded_remark: $ => seq('(*', optional(field('tag', $.remark_tag)), $._embedded_text),

    tail_remark: $ => seq('--', optional(field('tag', $.remark_tag)), $._tail_text),
  },
});

/** @param {string} text */
function words(text) {
  return text.trim().split(/\s+/);
}

/** @param {string} word */
function anyCase(word) {
  return new RegExp(word.replace(/[A-Z]/g, letter => `[${letter.toLowerCase()}${letter}]`));
}

/**
 * A keyword in any letter case, which trees and queries show in upper case.
 *
 * @param {string} word
 */
function kw(word) {
  return alias(anyCase(word), word);
}

/** @param {string} alternatives keywords, separated by spaces */
function kws(alternatives) {
  return choice(...words(alternatives).map(kw));
}

/** @param {string} opener */
function end(opener) {
  return seq(kw(`END_${opener}`), ';');
}

/**
 * @param {RuleOrLiteral} item
 * @param {string} separator
 */
function separated(item, separator) {
  return seq(item, repeat(seq(separator, item)));
}

/** @param {RuleOrLiteral} item */
function commaSeparated(item) {
  return separated(item, ',');
}

/** @param {RuleOrLiteral} item */
function list(item) {
  return seq('(', commaSeparated(item), ')');
}

/**
 * @param {RuleOrLiteral} operand
 * @param {RuleOrLiteral} operator
 */
function infix(operand, operator) {
  return seq(field('left', operand), field('operator', operator), field('right', operand));
}

/** @param {GrammarSymbols<string>} $ */
function algorithmHead($) {
  return seq(repeat($.declaration), optional($.constant_block), optional($.local_block));
}

/**
 * @param {GrammarSymbols<string>} $
 * @param {RuleOrLiteral} base
 */
function attributeOf($, base) {
  return seq(field('base', base), '.', field('attribute', $.identifier));
}

/**
 * @param {GrammarSymbols<string>} $
 * @param {RuleOrLiteral} base
 */
function groupOf($, base) {
  return seq(field('base', base), '\\', field('entity', $.identifier));
}

/**
 * @param {GrammarSymbols<string>} $
 * @param {RuleOrLiteral} base
 */
function indexOf($, base) {
  return seq(
    field('base', base),
    '[',
    field('index', $._simple_expression),
    optional(seq(':', field('end', $._simple_expression))),
    ']',
  );
}

; A later pattern overrides an earlier one.

(identifier) @variable

(schema_declaration name: (identifier) @module)
(use_clause schema: (identifier) @module)
(reference_clause schema: (identifier) @module)

(entity_declaration name: (identifier) @type.definition)
(type_declaration name: (identifier) @type.definition)
(subtype_constraint_declaration name: (identifier) @type.definition)

(interface_item (identifier) @type)
(named_type (identifier) @type)
(select_type (identifier) @type)
(enumeration_type base: (identifier) @type)
(subtype_clause (identifier) @type)
(one_of (identifier) @type)
(supertype_combination (identifier) @type)
(supertype_group (identifier) @type)
(_ subtypes: (identifier) @type)
(_ entity: (identifier) @type)

(constant_declaration name: (identifier) @constant)
(enumeration_type item: (identifier) @constant)

(explicit_attribute name: (identifier) @variable.member)
(derived_attribute name: (identifier) @variable.member)
(inverse_attribute name: (identifier) @variable.member)
(redeclared_attribute alias: (identifier) @variable.member)
(_ attribute: (identifier) @variable.member)

(function_declaration name: (identifier) @function)
(procedure_declaration name: (identifier) @function)
(rule_declaration name: (identifier) @function)
(call_expression function: (identifier) @function.call)
(call_statement procedure: (identifier) @function.call)
(parameter name: (identifier) @variable.parameter)
(var_parameter name: (identifier) @variable.parameter)

(domain_rule label: (identifier) @label)
(unique_rule label: (identifier) @label)
(generic_type label: (identifier) @label)
(aggregation_type label: (identifier) @label)

[(built_in_function) (built_in_procedure) "QUERY"] @function.builtin
["?" "CONST_E" "PI"] @constant.builtin
"SELF" @variable.builtin

(logical_literal) @boolean
[(integer_literal) (binary_literal)] @number
(real_literal) @number.float
[(string_literal) (encoded_string_literal)] @string

[(embedded_remark) (tail_remark)] @comment
(remark_tag) @attribute

[
  "AGGREGATE" "ARRAY" "BAG" "BINARY" "BOOLEAN" "ENUMERATION" "GENERIC" "GENERIC_ENTITY"
  "INTEGER" "LIST" "LOGICAL" "NUMBER" "REAL" "SELECT" "SET" "STRING"
] @type.builtin

[
  "ALIAS" "END_ALIAS" "BASED_ON" "BEGIN" "END" "CONSTANT" "END_CONSTANT" "DERIVE" "FOR" "INVERSE"
  "LOCAL" "END_LOCAL" "OF" "RENAMED" "SCHEMA" "END_SCHEMA" "SUBTYPE" "SUPERTYPE" "TOTAL_OVER"
  "UNIQUE" "WHERE" "WITH"
] @keyword

["USE" "REFERENCE" "FROM" "AS"] @keyword.import
["ENTITY" "END_ENTITY" "TYPE" "END_TYPE" "SUBTYPE_CONSTRAINT" "END_SUBTYPE_CONSTRAINT"] @keyword.type
["FUNCTION" "END_FUNCTION" "PROCEDURE" "END_PROCEDURE" "RULE" "END_RULE"] @keyword.function
["ABSTRACT" "EXTENSIBLE" "FIXED" "OPTIONAL" "VAR"] @keyword.modifier
["IF" "THEN" "ELSE" "END_IF" "CASE" "OTHERWISE" "END_CASE"] @keyword.conditional
["REPEAT" "END_REPEAT" "TO" "BY" "WHILE" "UNTIL" "ESCAPE" "SKIP"] @keyword.repeat
["AND" "ANDOR" "DIV" "IN" "LIKE" "MOD" "NOT" "ONEOF" "OR" "XOR"] @keyword.operator
"RETURN" @keyword.return

["+" "-" "*" "/" "**" "||" "|" "=" "<>" "<" "<=" ">" ">=" ":=:" ":<>:" ":=" "<*"] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
[";" "," ":" "." "\\"] @punctuation.delimiter

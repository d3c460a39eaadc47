; The style of published modules: declarations start at the margin, and an
; entity's clause keywords line up with ENTITY.

[
  (use_clause)
  (reference_clause)
  (constant_block)
  (type_declaration)
  (entity_declaration)
  (subtype_constraint_declaration)
  (function_declaration)
  (procedure_declaration)
  (rule_declaration)
  (local_block)
  (alias_statement)
  (case_statement)
  (compound_statement)
  (if_statement)
  (repeat_statement)
  (domain_rule)
  (derived_attribute)
  (assignment_statement)
  (argument_list)
  (aggregate_initializer)
  (one_of)
  (query_expression)
] @indent.begin

(derive_clause "DERIVE" @indent.branch)
(inverse_clause "INVERSE" @indent.branch)
(unique_clause "UNIQUE" @indent.branch)
(where_clause "WHERE" @indent.branch)

[
  "ELSE" "END" "END_ALIAS" "END_CASE" "END_CONSTANT" "END_ENTITY" "END_FUNCTION" "END_IF"
  "END_LOCAL" "END_PROCEDURE" "END_REPEAT" "END_RULE" "END_SUBTYPE_CONSTRAINT" "END_TYPE"
] @indent.branch

[(embedded_remark) (string_literal)] @indent.auto

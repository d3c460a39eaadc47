; The scopes of ISO 10303-11, clause 10.

[
  (schema_declaration)
  (type_declaration)
  (entity_declaration)
  (function_declaration)
  (procedure_declaration)
  (rule_declaration)
  (alias_statement)
  (repeat_statement)
  (query_expression)
] @local.scope

(constant_declaration name: (identifier) @local.definition)
(explicit_attribute name: (identifier) @local.definition)
(derived_attribute name: (identifier) @local.definition)
(inverse_attribute name: (identifier) @local.definition)
(redeclared_attribute alias: (identifier) @local.definition)
(parameter name: (identifier) @local.definition)
(var_parameter name: (identifier) @local.definition)
(local_variable name: (identifier) @local.definition)
(_ variable: (identifier) @local.definition)

(identifier) @local.reference

(schema_declaration name: (identifier) @name) @definition.module
(entity_declaration name: (identifier) @name) @definition.class
(type_declaration name: (identifier) @name) @definition.type
(subtype_constraint_declaration name: (identifier) @name) @definition.constraint
(constant_declaration name: (identifier) @name) @definition.constant
(function_declaration name: (identifier) @name) @definition.function
(procedure_declaration name: (identifier) @name) @definition.function
(rule_declaration name: (identifier) @name) @definition.function

(use_clause schema: (identifier) @name) @reference.module
(reference_clause schema: (identifier) @name) @reference.module
(subtype_clause supertype: (identifier) @name) @reference.class
(named_type name: (identifier) @name) @reference.type
(call_expression function: (identifier) @name) @reference.call
(call_statement procedure: (identifier) @name) @reference.call

//! Lowers declarations, with the attributes and rules of entities.

use std::sync::OnceLock;

use super::{Lowering, lower_each, without_spare_room};
use crate::syntax::Span;
use crate::syntax::ast::*;
use crate::syntax::tree::Node;

impl Lowering<'_> {
    /// Adds a declaration and those nested in it to the piece, or each constant of a block.
    pub(super) fn declaration(&mut self, node: Node, parent: Option<u32>) {
        if node.kind() == "constant_block" {
            for constant in node.named_children() {
                self.declaration(constant, parent);
            }
            return;
        }

        let kind = self.declaration_kind(node);
        let where_clause = node.child_of_kind("where_clause");
        let rules = match where_clause {
            Some(clause) => lower_each(clause.named_children(), |rule| self.domain_rule(rule)),
            None => Vec::new(),
        };
        let decl = Decl { name: self.name(node.required("name")), span: node.span(), parent, kind, rules };

        // Other pieces see neither what follows the header of an algorithm nor the domain rules.
        let body_start = match decl.algorithm() {
            Some(algorithm) => Some(algorithm.header.end),
            None => where_clause.map(|clause| clause.span().start),
        };
        if let Some(start) = body_start {
            self.bodies.push(Span { start, end: self.text.len() as u32 });
        }

        let index = self.piece.decls.len() as u32;
        self.piece.decls.push(decl);
        for child in node.named_children() {
            if child.kind().ends_with("_declaration") || child.kind() == "constant_block" {
                self.declaration(child, Some(index));
            }
        }
    }

    fn declaration_kind(&mut self, node: Node) -> DeclKind {
        match node.kind() {
            "constant_declaration" => DeclKind::Constant {
                ty: self.instantiable_type(node.required("type")),
                value: self.required_expression(node, "value"),
            },
            "type_declaration" => DeclKind::Type(self.underlying_type(node.required("type"))),
            "entity_declaration" => DeclKind::Entity(self.entity(node)),
            "subtype_constraint_declaration" => DeclKind::SubtypeConstraint(self.subtype_constraint(node)),
            "function_declaration" => DeclKind::Function(self.algorithm(node)),
            "procedure_declaration" => DeclKind::Procedure(self.algorithm(node)),
            _ => DeclKind::Rule(self.algorithm(node)),
        }
    }

    fn domain_rule(&mut self, node: Node) -> DomainRule {
        let condition = self.required_expression(node, "condition");
        DomainRule { label: self.optional_name(node, "label"), span: node.span(), condition }
    }

    fn underlying_type(&mut self, node: Node) -> Underlying {
        match node.kind() {
            "enumeration_type" => Underlying::Enumeration(self.constructed_type(node)),
            "select_type" => Underlying::Select(self.constructed_type(node)),
            _ => Underlying::Concrete(self.instantiable_type(node)),
        }
    }

    fn constructed_type(&self, node: Node) -> Constructed {
        Constructed {
            extensible: node.has_keyword("EXTENSIBLE"),
            generic_entity: node.has_keyword("GENERIC_ENTITY"),
            base: self.optional_name(node, "base"),
            items: self.names(node, "item"),
            item_set: OnceLock::new(),
        }
    }

    fn entity(&mut self, node: Node) -> Entity {
        let mut entity = Entity::default();
        for part in node.named_children() {
            match part.kind() {
                "supertype_clause" => {
                    entity.is_abstract = part.has_keyword("ABSTRACT");
                    if let Some(subtypes) = part.field("subtypes") {
                        self.supertype_expression(subtypes, &mut entity.subtypes, &mut entity.groupings);
                    }
                }
                "subtype_clause" => entity.supertypes = self.names(part, "supertype"),
                "explicit_attribute" => self.attributes(part, &mut entity.attributes),
                "derive_clause" | "inverse_clause" => {
                    for attribute in part.named_children() {
                        self.attributes(attribute, &mut entity.attributes);
                    }
                }
                "unique_clause" => {
                    entity.unique = part.named_children().map(|rule| self.unique_rule(rule)).collect()
                }
                _ => {}
            }
        }

        entity.attributes = without_spare_room(entity.attributes);
        entity
    }

    /// Adds the names in a supertype expression to `names`, and the operands of each ONEOF and AND to `groupings`.
    fn supertype_expression(&self, node: Node, names: &mut Vec<Name>, groupings: &mut Groupings) {
        if node.kind() == "identifier" {
            names.push(self.name(node));
            return;
        }

        let mut operands = Vec::new();
        for operand in node.named_children() {
            let start = names.len();
            self.supertype_expression(operand, names, groupings);
            operands.push(start..names.len());
        }

        if node.kind() == "one_of" {
            groupings.one_ofs.push(operands);
        } else if node.field("operator").is_some_and(|it| it.kind() == "AND") {
            groupings.ands.push(operands);
        }
    }

    /// Lowers one attribute, or several that share their type, as in `a, b : REAL;`.
    fn attributes(&mut self, node: Node, attributes: &mut Vec<Attribute>) {
        let ty = self.ty(node.required("type"));
        let optional = node.has_keyword("OPTIONAL");
        let kind = match node.kind() {
            "derived_attribute" => {
                let value = node.required("value");
                self.bodies.push(value.span());
                AttributeKind::Derived(self.expression(value))
            }
            "inverse_attribute" => AttributeKind::Inverse(self.attribute_ref(node)),
            _ => AttributeKind::Explicit,
        };

        for declared in node.fields("name") {
            let (name, redeclares) = if declared.kind() == "redeclared_attribute" {
                let original = self.attribute_ref(declared);
                (self.optional_name(declared, "alias").unwrap_or(original.attribute), Some(original))
            } else {
                (self.name(declared), None)
            };
            attributes.push(Attribute { name, span: node.span(), redeclares, ty, optional, kind });
        }
    }

    /// Lowers a plain name, or a node with the field `attribute` and perhaps the field `entity`.
    fn attribute_ref(&self, node: Node) -> AttributeRef {
        let attribute = self.name(node.field("attribute").unwrap_or(node));
        AttributeRef { entity: self.optional_name(node, "entity"), attribute }
    }

    fn unique_rule(&self, node: Node) -> UniqueRule {
        let attributes = node.fields("attribute").map(|attribute| self.attribute_ref(attribute)).collect();
        UniqueRule { label: self.optional_name(node, "label"), span: node.span(), attributes }
    }

    fn subtype_constraint(&self, node: Node) -> SubtypeConstraint {
        let mut constraint = SubtypeConstraint {
            entity: self.name(node.required("entity")),
            is_abstract: node.has_keyword("ABSTRACT"),
            total_over: node
                .child_of_kind("total_over")
                .map_or_else(Vec::new, |list| self.names(list, "entity")),
            subtypes: Vec::new(),
            groupings: Groupings::default(),
        };
        if let Some(subtypes) = node.field("subtypes") {
            self.supertype_expression(subtypes, &mut constraint.subtypes, &mut constraint.groupings);
        }
        constraint
    }
}

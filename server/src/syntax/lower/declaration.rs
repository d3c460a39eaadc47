use std::sync::OnceLock;

use super::{Lowering, lower_each, without_spare_room};
use crate::syntax::ast::*;
use crate::syntax::tree::Node;

impl Lowering<'_> {
    pub(super) fn declaration(&mut self, node: Node, parent: Option<u32>) {
        if node.kind() == "constant_block" {
            return node.parts().for_each(|constant| self.declaration(constant, parent));
        }
        let kind = match node.kind() {
            "constant_declaration" => DeclKind::Constant {
                ty: self.instantiable_type(node.required("type")),
                value: self.expression(node.required("value")),
            },
            "type_declaration" => DeclKind::Type(self.underlying(node.required("type"))),
            "entity_declaration" => DeclKind::Entity(self.entity(node)),
            "subtype_constraint_declaration" => DeclKind::SubtypeConstraint(self.subtype_constraint(node)),
            "function_declaration" => DeclKind::Function(self.algorithm(node)),
            "procedure_declaration" => DeclKind::Procedure(self.algorithm(node)),
            _ => DeclKind::Rule(self.algorithm(node)),
        };
        let clause = node.child("where_clause");
        let rules = clause.map_or_else(Vec::new, |it| lower_each(it.parts(), |rule| self.domain_rule(rule)));
        let decl = Decl { name: self.name(node.required("name")), span: node.span(), parent, kind, rules };
        if let Some(start) = decl.algorithm().map(|it| it.header.end).or(clause.map(|it| it.span().start)) {
            self.body_from(start);
        }
        let index = self.piece.decls.len() as u32;
        self.piece.decls.push(decl);
        for nested in
            node.parts().filter(|it| it.kind().ends_with("_declaration") || it.kind() == "constant_block")
        {
            self.declaration(nested, Some(index));
        }
    }

    fn domain_rule(&mut self, node: Node) -> DomainRule {
        let condition = self.expression(node.required("condition"));
        DomainRule { label: self.optional_name(node, "label"), span: node.span(), condition }
    }

    fn underlying(&mut self, node: Node) -> Underlying {
        let constructed = || Constructed {
            extensible: node.has("EXTENSIBLE"),
            generic_entity: node.has("GENERIC_ENTITY"),
            base: self.optional_name(node, "base"),
            items: self.names(node, "item"),
            item_set: OnceLock::new(),
        };
        match node.kind() {
            "enumeration_type" => Underlying::Enumeration(constructed()),
            "select_type" => Underlying::Select(constructed()),
            _ => Underlying::Concrete(self.instantiable_type(node)),
        }
    }

    fn entity(&mut self, node: Node) -> Entity {
        let mut entity = Entity::default();
        for part in node.parts() {
            match part.kind() {
                "supertype_clause" => {
                    entity.is_abstract = part.has("ABSTRACT");
                    if let Some(subtypes) = part.field("subtypes") {
                        self.subtypes(subtypes, &mut entity.subtypes, &mut entity.groupings);
                    }
                }
                "subtype_clause" => entity.supertypes = self.names(part, "supertype"),
                "explicit_attribute" => self.attributes(part, &mut entity.attributes),
                "derive_clause" | "inverse_clause" => {
                    part.parts().for_each(|attribute| self.attributes(attribute, &mut entity.attributes));
                }
                "unique_clause" => entity.unique = part.parts().map(|rule| self.unique_rule(rule)).collect(),
                _ => {}
            }
        }
        entity.attributes = without_spare_room(entity.attributes);
        entity
    }

    fn subtypes(&self, node: Node, names: &mut Vec<Name>, groupings: &mut Groupings) {
        if node.kind() == "identifier" {
            return names.push(self.name(node));
        }
        let operand = |part: Node| {
            let start = names.len();
            self.subtypes(part, names, groupings);
            start..names.len()
        };
        let operands = node.parts().map(operand).collect();
        if node.kind() == "one_of" {
            groupings.one_ofs.push(operands);
        } else if node.field("operator").is_some_and(|it| it.kind() == "AND") {
            groupings.ands.push(operands);
        }
    }

    fn attributes(&mut self, node: Node, attributes: &mut Vec<Attribute>) {
        let ty = self.ty(node.required("type"));
        let kind = match node.kind() {
            "derived_attribute" => {
                self.bodies.push(node.required("value").span());
                AttributeKind::Derived(self.expression(node.required("value")))
            }
            "inverse_attribute" => AttributeKind::Inverse(self.attribute_ref(node)),
            _ => AttributeKind::Explicit,
        };
        for declared in node.fields("name") {
            let redeclares =
                (declared.kind() == "redeclared_attribute").then(|| self.attribute_ref(declared));
            let name = match redeclares {
                Some(original) => self.optional_name(declared, "alias").unwrap_or(original.attribute),
                None => self.name(declared),
            };
            let optional = node.has("OPTIONAL");
            attributes.push(Attribute { name, span: node.span(), redeclares, ty, optional, kind });
        }
    }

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
            is_abstract: node.has("ABSTRACT"),
            total_over: node.child("total_over").map_or_else(Vec::new, |list| self.names(list, "entity")),
            subtypes: Vec::new(),
            groupings: Groupings::default(),
        };
        if let Some(subtypes) = node.field("subtypes") {
            self.subtypes(subtypes, &mut constraint.subtypes, &mut constraint.groupings);
        }
        constraint
    }
}

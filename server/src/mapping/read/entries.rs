//! Makes the entries of a table from the tree of keyed values.

use super::Node;
use crate::mapping::table::ConstraintMapping;
use crate::mapping::{Alternative, AttributeMapping, Clause, EntityMapping, Text};

/// Reads an `ae` entry. Returns `None` if it names no entity.
pub fn read_entity(node: &Node) -> Option<EntityMapping> {
    Some(EntityMapping {
        span: node.span,
        entity: node.text("entity")?,
        original_module: node.text("original_module"),
        clause: read_clause_with_alternatives(node),
        attributes: node.all("aa").filter_map(read_attribute).collect(),
    })
}

fn read_attribute(node: &Node) -> Option<AttributeMapping> {
    Some(AttributeMapping {
        span: node.span,
        attribute: node.text("attribute")?,
        assertion_to: node.text("assertion_to"),
        inherited_from_module: node.text("inherited_from_module"),
        inherited_from_entity: node.text("inherited_from_entity"),
        clause: read_clause_with_alternatives(node),
    })
}

fn read_clause_with_alternatives(node: &Node) -> Clause {
    let mut clause = read_clause(node);

    // Beside a `refpath`, a `refpath_extend` is one more path.
    if let Some(extension) = read_extension(node)
        && node.text("refpath").is_some()
    {
        clause.alternatives.push(Alternative { id: None, included: None, clause: extension });
    }
    clause.alternatives.extend(node.all("alt_map").map(read_alternative));
    clause
}

fn read_alternative(node: &Node) -> Alternative {
    let mut clause = read_clause(node);

    // ELF 5006 gives an alternative as a bare MIM element.
    if node.entries.is_empty() {
        clause.element = node.text.clone();
    }
    Alternative { id: node.text("id"), included: node.text("alt_map_inc"), clause }
}

/// Returns the `refpath_extend` of an entry as a clause of its own.
fn read_extension(entry: &Node) -> Option<Clause> {
    let node = entry.all("refpath_extend").next()?;
    Some(Clause {
        span: node.span,
        path: node.content().cloned(),
        extended_select: node.text("extended_select"),
        ..Clause::default()
    })
}

fn read_clause(node: &Node) -> Clause {
    let mut clause = Clause {
        span: node.span,
        description: node.text("description").or_else(|| node.text("alt")),
        element: node.text("aimelt"),
        source: node.text("source"),
        rules: node.all("rules").filter_map(Node::content).cloned().collect(),
        path: node.text("refpath"),
        extended_select: None,
        alternatives: Vec::new(),
        places: node.places(),
    };

    if clause.path.is_none()
        && let Some(extension) = read_extension(node)
    {
        clause.path = extension.path;
        clause.extended_select = extension.extended_select;
    }
    clause
}

/// Reads an `sc` entry.
pub fn read_constraint(node: &Node) -> ConstraintMapping {
    // In XML, `constraint` is first an attribute with the ARM's name, and then an element with the MIM's.
    let mut constraints = constraint_texts(node, "constraint");
    ConstraintMapping {
        span: node.span,
        constraint: constraints.next(),
        entity: node.text("entity"),
        original_module: node.text("original_module"),
        rules: constraint_texts(node, "rules").collect(),
        statements: constraints.collect(),
    }
}

/// Returns the texts under a key of an `sc` entry, and then those of its alternatives.
fn constraint_texts(node: &Node, key: &'static str) -> impl Iterator<Item = Text> {
    let in_alternatives = node.all("alt_scmap").flat_map(move |it| it.all(key));
    node.all(key).chain(in_alternatives).filter_map(Node::content).cloned()
}

//! The style: what stands between two neighbouring nodes, and how the children of a node break into lines.

use super::printer::Group;
use crate::syntax::tree::Node;

#[derive(Clone, Copy)]
pub enum Separator {
    Nothing,
    Space,
    /// A space, or a new line if the group does not fit.
    Break,
    /// A space, or a new line whenever what follows does not fit.
    EagerBreak,
    /// A new line at the level of the parent.
    Line,
    /// A new line one level deeper than the parent.
    IndentedLine,
}

/// Returns what stands between two neighbouring children of `parent`. The first rule that fits decides.
pub fn separator(parent: Node, before: Node, after: Node) -> Separator {
    line_for_structure(parent, before, after)
        .or_else(|| separator_at_punctuation(parent, before, after))
        .or_else(|| line_for_member(parent, before))
        .unwrap_or_else(|| separator_inside_line(parent, before, after))
}

/// Returns the new line before a section, a statement or the end of a block.
fn line_for_structure(parent: Node, before: Node, after: Node) -> Option<Separator> {
    let next = after.kind();
    if matches!(next, "END" | "ELSE")
        || next.starts_with("END_")
        || is_section(next)
        || parent.kind() == "block"
    {
        return Some(Separator::Line);
    }

    let is_always_indented = matches!(
        next,
        "supertype_clause"
            | "subtype_clause"
            | "block"
            | "case_action"
            | "otherwise_action"
            | "constant_block"
    );
    let is_indented_here = match parent.kind() {
        "local_block" | "constant_block" => next != ";",
        kind if is_section(kind) => next != ";",
        // A simple statement stays on the line of its label.
        "case_action" | "otherwise_action" => {
            before.kind() == ":" && (after.child_of_kind("block").is_some() || next == "case_statement")
        }
        _ => false,
    };
    (is_always_indented || is_indented_here).then_some(Separator::IndentedLine)
}

fn is_section(kind: &str) -> bool {
    matches!(kind, "derive_clause" | "inverse_clause" | "unique_clause" | "where_clause")
}

fn separator_at_punctuation(parent: Node, before: Node, after: Node) -> Option<Separator> {
    match (before.kind(), after.kind()) {
        (_, ";" | "," | ")" | "]" | "}" | "." | "\\") => Some(Separator::Nothing),
        ("(" | "[" | "{" | "." | "\\", _) => Some(Separator::Nothing),
        (_, "(") if has_one_item_per_line(parent) => Some(Separator::IndentedLine),
        (",", _) => Some(Separator::Break),
        (";", _) if parent.kind() == "parameter_list" => Some(Separator::Break),
        _ => None,
    }
}

/// Returns the new line after the head of a declaration, and after each of its members.
fn line_for_member(parent: Node, before: Node) -> Option<Separator> {
    if !parent.kind().ends_with("_declaration") {
        return None;
    }

    let previous = before.kind();
    let ends_with_semicolon = previous.ends_with("_declaration")
        || matches!(previous, ";" | "explicit_attribute" | "total_over" | "constant_block" | "local_block");
    ends_with_semicolon.then_some(Separator::IndentedLine)
}

fn separator_inside_line(parent: Node, before: Node, after: Node) -> Separator {
    match (parent.kind(), before.kind(), after.kind()) {
        ("domain_rule" | "unique_rule", _, ":") => Separator::Nothing,
        ("bounds" | "index_expression", _, _) => Separator::Nothing,
        (_, _, "argument_list" | "parameter_list") => Separator::Nothing,
        ("simple_type" | "query_expression", _, "(") => Separator::Nothing,
        ("unary_expression", "+" | "-", _) => Separator::Nothing,

        // In `SIZEOF(…) = 0`, the number would say nothing on a line of its own. The call breaks instead.
        ("binary_expression", _, "integer_literal" | "real_literal") if left_operand_is_call(parent) => {
            Separator::Space
        }
        // A line breaks after an operator, and not before it.
        ("binary_expression" | "supertype_combination" | "interval", _, _) if !before.is_named() => {
            Separator::Break
        }
        (_, "|", _) => Separator::EagerBreak,
        (_, ":=" | "<*", _) => Separator::Break,

        ("inverse_attribute", _, "FOR") => Separator::Break,
        ("repeat_statement", _, "WHILE" | "UNTIL") => Separator::Break,
        ("select_type" | "enumeration_type", _, "BASED_ON") => Separator::Break,
        ("schema_declaration", _, _) => Separator::Break,
        ("explicit_attribute" | "derived_attribute" | "inverse_attribute", ":", _) => Separator::Break,
        ("function_declaration", ":", _) => Separator::Break,
        _ => Separator::Space,
    }
}

fn left_operand_is_call(node: Node) -> bool {
    node.field("left").is_some_and(|left| left.kind() == "call_expression")
}

/// Says whether the node is an interface, a select or an enumeration with several items.
fn has_one_item_per_line(node: Node) -> bool {
    node.fields("item").nth(1).is_some() && node.kind() != "interval"
}

/// Returns the group for all children of a node.
pub fn group_of(node: Node) -> Group {
    match operator(node) {
        Some("AND" | "OR" | "XOR" | "ANDOR" | "||") => Group::Together,
        _ => Group::Filled,
    }
}

/// Returns the group for the node's list in parentheses, if the items of that list line up under the first one.
pub fn group_of_list(node: Node) -> Option<Group> {
    if has_one_item_per_line(node) {
        return Some(Group::Column);
    }
    match node.kind() {
        "one_of" | "parameter_list" | "subtype_clause" | "total_over" | "rule_declaration" => {
            Some(Group::Aligned)
        }
        _ => None,
    }
}

/// Says whether the first child of a node has the same operator, as `a AND b` has in `a AND b AND c`.
pub fn continues_chain(node: Node, first_child: Node) -> bool {
    first_child.kind() == node.kind() && operator(node).is_some() && operator(first_child) == operator(node)
}

fn operator(node: Node) -> Option<&'static str> {
    node.field("operator").map(Node::kind)
}

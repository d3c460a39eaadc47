//! The style: what stands between each two tokens, and where a line may break.

use super::line_breaks;
use super::printer::{Group, Item};
use crate::syntax::lexer::{Kind, Lexer};
use crate::syntax::tree::Node;
use crate::syntax::{Span, parser};

pub fn items<'a>(text: &'a str, root: Node) -> Vec<Item<'a>> {
    let mut layout = Layout { text, items: Vec::new(), at: 0 };
    root.children().for_each(|node| layout.node(node, 0, false));
    layout.items
}

struct Layout<'a> {
    text: &'a str,
    items: Vec<Item<'a>>,
    /// How far the text has been laid out.
    at: u32,
}

enum Gap {
    Nothing,
    Space,
    /// A space, or a new line if the group does not fit.
    Break,
    /// The same, but a new line whenever what follows does not fit.
    Wide,
    /// A new line, this many levels in from the parent's.
    Line(usize),
}

/// The lists of imports, selects and enumerations have an item a line.
fn is_column(node: Node) -> bool {
    node.fields("item").nth(1).is_some() && node.kind() != "interval"
}

fn gap(parent: Node, before: Node, after: Node) -> Gap {
    let (kind, a, b) = (parent.kind(), before.kind(), after.kind());
    match (kind, a, b) {
        (_, _, "END" | "ELSE" | "derive_clause" | "inverse_clause" | "unique_clause" | "where_clause")
        | ("block", ..) => Gap::Line(0),
        _ if b.starts_with("END_") => Gap::Line(0),
        (
            _,
            _,
            "supertype_clause" | "subtype_clause" | "block" | "case_action" | "otherwise_action"
            | "constant_block",
        ) => Gap::Line(1),
        (
            "derive_clause" | "inverse_clause" | "unique_clause" | "where_clause" | "local_block"
            | "constant_block",
            ..,
        ) if b != ";" => Gap::Line(1),
        ("case_action" | "otherwise_action", ":", _)
            if after.child("block").is_some() || b == "case_statement" =>
        {
            Gap::Line(1)
        }
        (_, _, ";" | "," | ")" | "]" | "}" | "." | "\\") | (_, "(" | "[" | "{" | "." | "\\", _) => {
            Gap::Nothing
        }
        (_, _, "(") if is_column(parent) => Gap::Line(1),
        (_, ",", _) | ("parameter_list", ";", _) => Gap::Break,
        _ if kind.ends_with("_declaration") && (a == ";" || a.ends_with("_declaration") || ends_line(a)) => {
            Gap::Line(1)
        }
        ("domain_rule" | "unique_rule", _, ":") | ("bounds" | "index_expression", ..) => Gap::Nothing,
        (_, _, "argument_list" | "parameter_list") | ("simple_type" | "query_expression", _, "(") => {
            Gap::Nothing
        }
        ("unary_expression", "+" | "-", _) => Gap::Nothing,
        // A number alone on a line says nothing; what it is compared with breaks instead.
        ("binary_expression", _, "integer_literal" | "real_literal")
            if parent.field("left").is_some_and(|it| it.kind() == "call_expression") =>
        {
            Gap::Space
        }
        ("binary_expression" | "supertype_combination" | "interval", ..) if !is_operand(before) => Gap::Break,
        (_, "|", _) => Gap::Wide,
        (_, ":=" | "<*", _)
        | ("inverse_attribute", _, "FOR")
        | ("repeat_statement", _, "WHILE" | "UNTIL") => Gap::Break,
        ("select_type" | "enumeration_type", _, "BASED_ON") | ("schema_declaration", ..) => Gap::Break,
        (
            "explicit_attribute" | "derived_attribute" | "inverse_attribute" | "function_declaration",
            ":",
            _,
        ) => Gap::Break,
        _ => Gap::Space,
    }
}

/// Members of a declaration that hold their own `;`.
fn ends_line(kind: &str) -> bool {
    matches!(kind, "explicit_attribute" | "total_over" | "constant_block" | "local_block")
}

fn is_operand(node: Node) -> bool {
    node.kind().starts_with(|c: char| c.is_ascii_lowercase())
}

fn operator(node: Node) -> &'static str {
    node.field("operator").map_or("", Node::kind)
}

impl<'a> Layout<'a> {
    /// `chained` says that the node goes on in its parent's group, as `a AND b` does in `a AND b AND c`.
    fn node(&mut self, node: Node, level: usize, chained: bool) {
        let mut children = node.children().filter(|it| it.span().end as usize <= self.text.len()).peekable();
        if children.peek().is_none() {
            return self.token(node);
        }
        let children: Vec<Node> = children.collect();
        let together = matches!(operator(node), "AND" | "OR" | "XOR" | "ANDOR" | "||");
        let group = if together { Group::Together } else { Group::Filled };
        self.items.extend((!chained).then_some(Item::Open(group)));
        let (mut inner, is_column) = (level, is_column(node));
        for (index, &child) in children.iter().enumerate() {
            let gap = index.checked_sub(1).map_or(Gap::Nothing, |before| gap(node, children[before], child));
            match gap {
                Gap::Nothing => {}
                Gap::Space => self.items.push(Item::Space),
                Gap::Break => self.items.push(Item::Break),
                Gap::Wide => self.items.push(Item::WideBreak),
                Gap::Line(deeper) => {
                    inner = level + deeper;
                    self.items.push(Item::Line {
                        level: inner,
                        blank: !child.kind().starts_with("END") && self.blank_line_follows(),
                    });
                }
            }
            // These lists line up under their first item.
            let aligned = match node.kind() {
                _ if is_column => Some(Group::Column),
                "one_of" | "parameter_list" | "subtype_clause" | "total_over" | "rule_declaration" => {
                    Some(Group::Aligned)
                }
                _ => None,
            };
            let chained = index == 0
                && !operator(node).is_empty()
                && child.kind() == node.kind()
                && operator(child) == operator(node);
            self.items.extend(aligned.filter(|_| child.kind() == ")").map(|_| Item::Close));
            let written = self.items.len();
            self.node(child, inner, chained);
            // Before any remark after the bracket, so that the items line up with the bracket.
            if let Some(group) = aligned.filter(|_| child.kind() == "(") {
                let bracket = self.items[written..].iter().position(|it| matches!(it, Item::Text(_)));
                self.items.insert(written + bracket.map_or(0, |at| at + 1), Item::Open(group));
            }
        }
        self.items.extend((!chained).then_some(Item::Close));
    }

    fn blank_line_follows(&self) -> bool {
        let rest = &self.text[self.at as usize..];
        line_breaks(&rest[..rest.len() - rest.trim_start().len()]) > 1
    }

    /// A token, with the remarks on lines of their own before it and those after it on its line.
    fn token(&mut self, node: Node) {
        let span = node.span();
        for remark in Lexer::new(&self.text[..span.start as usize], self.at) {
            self.items.push(Item::Remark { text: remark.span.of(self.text), own_line: true });
        }
        let spelt = if parser::is_keyword(node.kind()) { node.kind() } else { span.of(self.text) };
        self.items.push(Item::Text(spelt));
        self.at = span.end;
        for remark in Lexer::new(self.text, span.end).take_while(|token| token.kind == Kind::Remark) {
            if line_breaks(Span { start: self.at, end: remark.span.start }.of(self.text)) > 0 {
                break;
            }
            self.items.push(Item::Remark { text: remark.span.of(self.text), own_line: false });
            self.at = remark.span.end;
        }
    }
}

//! Turns the tree of a piece into the items that the printer takes, and puts the remarks back among them.

use super::count_line_breaks;
use super::printer::{Group, Item};
use super::style::{self, Separator};
use crate::syntax::lexer::{Lexer, TokenKind};
use crate::syntax::tree::Node;
use crate::syntax::{Span, parser};

pub fn items<'a>(text: &'a str, root: Node) -> Vec<Item<'a>> {
    let mut layout = Layout { text, items: Vec::new(), offset: 0 };
    for node in root.children() {
        layout.add_node(node, 0);
    }
    layout.items
}

struct Layout<'a> {
    text: &'a str,
    items: Vec<Item<'a>>,
    /// The text before this offset has been laid out.
    offset: u32,
}

impl Layout<'_> {
    /// Adds a token, or a group with the children of the node. `level` is the indentation of the node's line.
    fn add_node(&mut self, node: Node, level: usize) {
        if self.written_children(node).next().is_none() {
            self.add_token(node);
            return;
        }

        self.items.push(Item::Open(style::group_of(node)));
        self.add_children(node, level);
        self.items.push(Item::Close);
    }

    /// Leaves out the `END_SCHEMA;` that was added to parse the head of a schema.
    fn written_children<'t>(&self, node: Node<'t>) -> impl Iterator<Item = Node<'t>> + use<'t> {
        let text_end = self.text.len() as u32;
        node.children().filter(move |child| child.span().end <= text_end)
    }

    fn add_children(&mut self, node: Node, level: usize) {
        let list_group = style::group_of_list(node);
        let mut child_level = level;
        let mut previous = None;

        for child in self.written_children(node) {
            if let Some(previous) = previous {
                match style::separator(node, previous, child) {
                    Separator::Nothing => {}
                    Separator::Space => self.items.push(Item::Space),
                    Separator::Break => self.items.push(Item::Break),
                    Separator::EagerBreak => self.items.push(Item::EagerBreak),
                    Separator::Line => {
                        child_level = level;
                        self.add_line_before(child, child_level);
                    }
                    Separator::IndentedLine => {
                        child_level = level + 1;
                        self.add_line_before(child, child_level);
                    }
                }
            }

            match (child.kind(), list_group) {
                ("(", Some(group)) => self.open_list(child, group),
                (")", Some(_)) => {
                    self.items.push(Item::Close);
                    self.add_token(child);
                }
                // A chain of one operator is a single group.
                _ if previous.is_none() && style::continues_chain(node, child) => {
                    self.add_children(child, child_level);
                }
                _ => self.add_node(child, child_level),
            }
            previous = Some(child);
        }
    }

    /// Starts a line. A blank line in the text is kept, except before the end of a block.
    fn add_line_before(&mut self, node: Node, level: usize) {
        let rest = &self.text[self.offset as usize..];
        let space = &rest[..rest.len() - rest.trim_start().len()];
        let after_blank_line = !node.kind().starts_with("END") && count_line_breaks(space) > 1;
        self.items.push(Item::Line { level, after_blank_line });
    }

    /// The group opens before any remark after the parenthesis, so that the items line up with the parenthesis.
    fn open_list(&mut self, parenthesis: Node, group: Group) {
        self.add_remarks_and_text(parenthesis);
        self.items.push(Item::Open(group));
        self.add_trailing_remarks();
    }

    fn add_token(&mut self, token: Node) {
        self.add_remarks_and_text(token);
        self.add_trailing_remarks();
    }

    /// Adds the remarks before a token, each on a line of its own, and then the token.
    fn add_remarks_and_text(&mut self, token: Node) {
        let span = token.span();
        for remark in Lexer::new(&self.text[..span.start as usize], self.offset) {
            self.items.push(Item::Remark { text: remark.span.of(self.text), own_line: true });
        }

        let spelling = if parser::is_keyword(token.kind()) { token.kind() } else { span.of(self.text) };
        self.items.push(Item::Text(spelling));
        self.offset = span.end;
    }

    /// Adds the remarks that follow the last token on its line.
    fn add_trailing_remarks(&mut self) {
        for remark in Lexer::new(self.text, self.offset).take_while(|token| token.kind == TokenKind::Remark) {
            let space = Span { start: self.offset, end: remark.span.start };
            if count_line_breaks(space.of(self.text)) > 0 {
                break;
            }
            self.items.push(Item::Remark { text: remark.span.of(self.text), own_line: false });
            self.offset = remark.span.end;
        }
    }
}

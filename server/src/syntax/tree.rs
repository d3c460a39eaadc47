//! A tree-sitter tree copied into one array, which is far cheaper to walk again and again.

use tree_sitter::Tree;

use super::Span;
use super::parser::{FIELDS, KINDS, is_keyword};

/// Everything later recurses on the tree, so this bounds the stack. Each operator of `a + b + …`
/// is a level.
pub const MAX_DEPTH: usize = 2000;

struct Entry {
    kind: &'static str,
    field: &'static str,
    span: Span,
    /// The index after its last descendant.
    end: usize,
}

pub struct FlatTree(Vec<Entry>);

impl FlatTree {
    /// Leaves out remarks, and punctuation other than operators. Fails with a node that lies too deep.
    pub fn new(tree: &Tree, span_of: impl Fn(tree_sitter::Node) -> Span) -> Result<FlatTree, Span> {
        FlatTree::build(tree, span_of, false)
    }

    pub fn with_punctuation(tree: &Tree) -> Result<FlatTree, Span> {
        FlatTree::build(tree, |node| Span::new(node.start_byte(), node.end_byte()), true)
    }

    fn build(
        tree: &Tree,
        span_of: impl Fn(tree_sitter::Node) -> Span,
        punctuation: bool,
    ) -> Result<FlatTree, Span> {
        let (kinds, fields) = (&**KINDS, &**FIELDS);
        let (mut entries, mut parents) = (Vec::<Entry>::new(), Vec::new());
        entries.reserve(tree.root_node().descendant_count());
        let mut cursor = tree.walk();
        loop {
            let node = cursor.node();
            let kind = kinds[node.kind_id() as usize];
            let named = kind.starts_with(|c: char| c.is_ascii_lowercase());
            let kept = if named {
                !node.is_extra()
            } else {
                punctuation || !matches!(kind, ";" | "," | "(" | ")" | ":" | ".")
            };
            if kept {
                let field = cursor.field_id().map_or("", |id| fields[id.get() as usize]);
                entries.push(Entry { kind, field, span: span_of(node), end: entries.len() + 1 });
                if parents.len() > MAX_DEPTH {
                    return Err(span_of(node));
                }
                if named && kind != "identifier" && cursor.goto_first_child() {
                    parents.push(entries.len() - 1);
                    continue;
                }
            }
            while !cursor.goto_next_sibling() {
                let Some(parent) = parents.pop() else { return Ok(FlatTree(entries)) };
                entries[parent].end = entries.len();
                cursor.goto_parent();
            }
        }
    }

    pub fn root(&self) -> Node<'_> {
        Node { entries: &self.0, at: 0 }
    }
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    entries: &'a [Entry],
    at: usize,
}

impl<'a> Node<'a> {
    pub fn kind(self) -> &'static str {
        self.entries[self.at].kind
    }

    pub fn span(self) -> Span {
        self.entries[self.at].span
    }

    pub fn children(self) -> impl Iterator<Item = Node<'a>> {
        let (mut at, end) = (self.at + 1, self.entries[self.at].end);
        std::iter::from_fn(move || {
            let child = (at < end).then_some(Node { at, ..self })?;
            at = self.entries[at].end;
            Some(child)
        })
    }

    /// The children that are neither keywords nor punctuation.
    pub fn parts(self) -> impl Iterator<Item = Node<'a>> {
        self.children().filter(|child| child.kind().starts_with(|c: char| c.is_ascii_lowercase()))
    }

    pub fn fields(self, field: &'static str) -> impl Iterator<Item = Node<'a>> {
        self.children().filter(move |child| child.entries[child.at].field == field)
    }

    pub fn field(self, field: &'static str) -> Option<Node<'a>> {
        self.fields(field).next()
    }

    /// A field that the grammar requires: only trees without errors are lowered.
    pub fn required(self, field: &'static str) -> Node<'a> {
        self.field(field).unwrap_or_else(|| panic!("the grammar gives {} a {field}", self.kind()))
    }

    pub fn child(self, kind: &str) -> Option<Node<'a>> {
        self.children().find(|child| child.kind() == kind)
    }

    pub fn has(self, keyword: &str) -> bool {
        debug_assert!(is_keyword(keyword));
        self.child(keyword).is_some()
    }

    /// The one token inside a node such as `built_in_function`.
    pub fn token(self) -> &'static str {
        self.children().next().map_or("", Node::kind)
    }
}

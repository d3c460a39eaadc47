//! A tree-sitter tree copied into one array, which is far cheaper to walk again and again.
//!
//! Each node is followed by its descendants, and knows where they end. This is `-a + b`:
//!
//! ```text
//! index  kind                 field     end
//! 0      binary_expression              6
//! 1        unary_expression   left      4
//! 2          -                operator  3
//! 3          identifier       operand   4
//! 4        +                  operator  5
//! 5        identifier         right     6
//! ```
//!
//! So a node's first child is the next entry, and its next sibling is the entry at its `end`.

use std::iter::Peekable;

use tree_sitter::Tree;

use super::Span;
use super::parser::{self, FIELDS, KIND_IDS, KINDS, is_keyword};
use super::placeholder::Placeholder;

/// All later steps recurse on the tree, so this bounds their stack. Each operator of `a + b + …` is a level.
pub const MAX_DEPTH: usize = 2000;

/// The reason why some text has no tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ParseFailure {
    /// The grammar refuses it.
    Invalid,
    /// The node with this span lies deeper than [`MAX_DEPTH`].
    TooDeep(Span),
}

#[derive(Clone, Debug, PartialEq)]
pub struct FlatTree {
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Entry {
    /// An index into [`KINDS`].
    kind: u16,
    field: Field,
    span: Span,
    /// The index after its last descendant.
    end: u32,
}

/// Says which field of its parent a node is. It is an index into [`FIELDS`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field(u16);

impl Field {
    pub const NONE: Field = Field(0);
}

/// What the spans of a tree count.
#[derive(Clone, Copy, PartialEq)]
enum SpanUnit {
    Bytes,
    Tokens,
}

impl FlatTree {
    /// Has tree-sitter parse the text itself. The tree has all tokens, but no remarks.
    pub fn parse(text: &str) -> Result<FlatTree, ParseFailure> {
        let tree = parser::parse(text).ok_or(ParseFailure::Invalid)?;
        FlatTree::flatten(&tree, SpanUnit::Bytes).map_err(ParseFailure::TooDeep)
    }

    /// Copies the tree of a text without remarks. The spans of the copy count tokens, and it has no punctuation other
    /// than operators. The error is the span of a node that lies too deep.
    pub fn with_token_spans(tree: &Tree) -> Result<FlatTree, Span> {
        FlatTree::flatten(tree, SpanUnit::Tokens)
    }

    fn flatten(source: &Tree, unit: SpanUnit) -> Result<FlatTree, Span> {
        let kinds = &**KINDS;
        let mut tree = FlatTree::with_capacity(source.root_node().descendant_count());
        let mut ancestors = Vec::new();
        let mut tokens_passed = 0;
        let mut cursor = source.walk();

        loop {
            let node = cursor.node();
            let kind_id = node.kind_id();
            let kind = kinds[usize::from(kind_id)];
            let is_kept = match unit {
                SpanUnit::Bytes => !node.is_extra(),
                SpanUnit::Tokens => !is_punctuation(kind),
            };

            if is_kept {
                let field = cursor.field_id().map_or(Field::NONE, |id| Field(id.get()));
                let span = match unit {
                    SpanUnit::Bytes => Span::new(node.start_byte(), node.end_byte()),
                    SpanUnit::Tokens => Span::new(tokens_passed, tokens_passed + 1),
                };
                if ancestors.len() > MAX_DEPTH {
                    return Err(span);
                }

                let index = tree.push(kind_id, field, span);
                if is_named(kind) && kind != "identifier" && cursor.goto_first_child() {
                    ancestors.push(index);
                    continue;
                }
            }

            // The node was a token. Close each ancestor that ends with it.
            tokens_passed += 1;
            while !cursor.goto_next_sibling() {
                let Some(parent) = ancestors.pop() else { return Ok(tree) };
                tree.close(parent);
                if unit == SpanUnit::Tokens {
                    tree.entries[parent].span.end = tokens_passed as u32;
                }
                cursor.goto_parent();
            }
        }
    }

    pub fn with_capacity(nodes: usize) -> FlatTree {
        FlatTree { entries: Vec::with_capacity(nodes) }
    }

    /// Appends a node, and returns its index. It has no children unless [`FlatTree::close`] is called for it.
    pub fn push(&mut self, kind: u16, field: Field, span: Span) -> usize {
        let index = self.entries.len();
        self.entries.push(Entry { kind, field, span, end: index as u32 + 1 });
        index
    }

    /// Makes all nodes that were appended after the one at `index` its descendants.
    pub fn close(&mut self, index: usize) {
        self.entries[index].end = self.entries.len() as u32;
    }

    pub fn root(&self) -> Node<'_> {
        Node { entries: &self.entries, index: 0 }
    }

    pub fn node(&self, index: usize) -> Option<Node<'_>> {
        (index < self.entries.len()).then_some(Node { entries: &self.entries, index })
    }

    pub fn map_spans(mut self, change: impl Fn(Span) -> Span) -> FlatTree {
        for entry in &mut self.entries {
            entry.span = change(entry.span);
        }
        self
    }

    /// Returns the innermost node with exactly this span, as a tree whose spans count from the start of that node.
    pub fn subtree(&self, span: Span) -> Option<FlatTree> {
        let root = self.entries.iter().rposition(|entry| entry.span == span)?;
        let mut entries = self.entries[root..self.entries[root].end as usize].to_vec();
        for entry in &mut entries {
            entry.span.start -= span.start;
            entry.span.end -= span.start;
            entry.end -= root as u32;
        }
        Some(FlatTree { entries })
    }

    /// Returns a copy with the punctuation among `tokens` put back, each mark into the innermost node around it.
    pub fn with_punctuation(&self, tokens: &[Placeholder]) -> FlatTree {
        let mut marks = tokens.iter().copied().filter(|token| is_punctuation(token.text)).peekable();
        let mut tree = FlatTree::with_capacity(self.entries.len() * 3 / 2);
        tree.copy_with_marks(self.root(), &mut marks);
        tree
    }

    fn copy_with_marks(&mut self, node: Node, marks: &mut Peekable<impl Iterator<Item = Placeholder>>) {
        let index = self.push(node.kind_id(), node.field_id(), node.span());
        for child in node.children() {
            self.push_marks_before(child.span().start, marks);
            self.copy_with_marks(child, marks);
        }
        self.push_marks_before(node.span().end, marks);
        self.close(index);
    }

    fn push_marks_before(&mut self, offset: u32, marks: &mut Peekable<impl Iterator<Item = Placeholder>>) {
        while let Some(mark) = marks.next_if(|mark| mark.span.start < offset) {
            self.push(KIND_IDS[mark.text], Field::NONE, mark.span);
        }
    }
}

/// Says whether this kind of token only separates others, so that lowering does not need it.
fn is_punctuation(kind: &str) -> bool {
    matches!(kind.as_bytes(), [b';' | b',' | b'(' | b')' | b':' | b'.'])
}

fn is_named(kind: &str) -> bool {
    kind.as_bytes().first().is_some_and(u8::is_ascii_lowercase)
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    entries: &'a [Entry],
    index: usize,
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.entries[self.index]
    }

    pub fn kind_id(self) -> u16 {
        self.entry().kind
    }

    /// Returns the name of its rule in the grammar. For a keyword or punctuation, that is the token itself.
    pub fn kind(self) -> &'static str {
        KINDS[usize::from(self.kind_id())]
    }

    /// Says whether it is neither a keyword nor punctuation.
    pub fn is_named(self) -> bool {
        is_named(self.kind())
    }

    pub fn field_id(self) -> Field {
        self.entry().field
    }

    /// Returns the name of the field that it is in its parent, or the empty string.
    fn field_name(self) -> &'static str {
        FIELDS[usize::from(self.field_id().0)]
    }

    pub fn span(self) -> Span {
        self.entry().span
    }

    pub fn descendant_count(self) -> usize {
        self.entry().end as usize - self.index - 1
    }

    pub fn children(self) -> impl Iterator<Item = Node<'a>> + Clone {
        let end = self.entry().end as usize;
        let mut next = self.index + 1;
        std::iter::from_fn(move || {
            if next >= end {
                return None;
            }
            let child = Node { entries: self.entries, index: next };
            next = child.entry().end as usize;
            Some(child)
        })
    }

    /// Returns the children that are neither keywords nor punctuation.
    pub fn named_children(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.children().filter(|child| child.is_named())
    }

    /// Returns all children in this field.
    #[inline(always)]
    pub fn fields(self, field: &'static str) -> impl Iterator<Item = Node<'a>> + Clone {
        self.children().filter(move |child| child.field_name() == field)
    }

    /// Returns the first child in this field.
    #[inline(always)]
    pub fn field(self, field: &'static str) -> Option<Node<'a>> {
        self.fields(field).next()
    }

    /// Returns a field that the grammar requires. It is there, since only trees without errors are lowered.
    pub fn required(self, field: &'static str) -> Node<'a> {
        self.field(field).unwrap_or_else(|| panic!("the grammar gives {} a {field}", self.kind()))
    }

    pub fn child_of_kind(self, kind: &str) -> Option<Node<'a>> {
        self.children().find(|child| child.kind() == kind)
    }

    pub fn has_keyword(self, keyword: &str) -> bool {
        debug_assert!(is_keyword(keyword));
        self.child_of_kind(keyword).is_some()
    }

    /// Returns the only token inside a node such as `built_in_function`, or the empty string if it has no child.
    pub fn only_token(self) -> &'static str {
        self.children().next().map_or("", Node::kind)
    }
}

//! A tree-sitter tree copied into one array, which is far cheaper to walk again and again.

use std::iter::Peekable;

use tree_sitter::Tree;

use super::Span;
use super::parser::{FIELDS, KIND_IDS, KINDS, is_keyword};

/// Everything later recurses on the tree, so this bounds the stack. Each operator of `a + b + …`
/// is a level.
pub const MAX_DEPTH: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Entry {
    /// An index into [`KINDS`].
    kind: u16,
    field: Field,
    span: Span,
    /// The index after its last descendant.
    end: u32,
}

/// Which field of its parent a node is, as an index into [`FIELDS`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field(u16);

impl Field {
    pub const NONE: Field = Field(0);
}

#[derive(Clone, Debug, PartialEq)]
pub struct FlatTree(Vec<Entry>);

pub enum Placing {
    At(Span),
    Replaced,
}

/// The nodes whose children are being copied: where each ends in its shape, and where its copy is.
pub type Open = Vec<(u32, usize)>;

impl FlatTree {
    /// Leaves out remarks. Fails with a node that lies too deep.
    pub fn new(tree: &Tree) -> Result<FlatTree, Span> {
        FlatTree::build(tree, false)
    }

    /// For a text without remarks. Its spans count tokens, and it has no punctuation but operators.
    pub fn of_tokens(tree: &Tree) -> Result<FlatTree, Span> {
        FlatTree::build(tree, true)
    }

    fn build(tree: &Tree, of_tokens: bool) -> Result<FlatTree, Span> {
        let kinds = &**KINDS;
        let (mut entries, mut parents) =
            (Vec::<Entry>::with_capacity(tree.root_node().descendant_count()), Vec::new());
        let (mut cursor, mut tokens) = (tree.walk(), 0);
        loop {
            let node = cursor.node();
            let kind_id = node.kind_id();
            let kind = kinds[usize::from(kind_id)];
            let kept = if of_tokens { !is_punctuation(kind) } else { !node.is_extra() };
            if kept {
                let field = cursor.field_id().map_or(Field::NONE, |id| Field(id.get()));
                let span = if of_tokens {
                    Span::new(tokens, tokens + 1)
                } else {
                    Span::new(node.start_byte(), node.end_byte())
                };
                entries.push(Entry { kind: kind_id, field, span, end: entries.len() as u32 + 1 });
                if parents.len() > MAX_DEPTH {
                    return Err(span);
                }
                if is_named(kind) && kind != "identifier" && cursor.goto_first_child() {
                    parents.push(entries.len() - 1);
                    continue;
                }
            }
            tokens += 1;
            while !cursor.goto_next_sibling() {
                let Some(parent) = parents.pop() else { return Ok(FlatTree(entries)) };
                entries[parent].end = entries.len() as u32;
                if of_tokens {
                    entries[parent].span.end = tokens as u32;
                }
                cursor.goto_parent();
            }
        }
    }

    pub fn with_spans(&self, change: impl Fn(Span) -> Span) -> FlatTree {
        FlatTree(self.0.iter().map(|entry| Entry { span: change(entry.span), ..*entry }).collect())
    }

    /// With the punctuation among its `tokens` put back, each mark in the innermost node around it.
    pub fn punctuated(&self, tokens: impl Iterator<Item = (&'static str, Span)>) -> FlatTree {
        let mut tree = FlatTree::with_capacity(self.0.len() * 3 / 2);
        tree.copy(self.root(), &mut tokens.filter(|it| is_punctuation(it.0)).peekable());
        tree
    }

    fn copy(&mut self, node: Node, marks: &mut Peekable<impl Iterator<Item = (&'static str, Span)>>) {
        let own = self.0.len();
        self.0.push(node.entries[node.at]);
        for child in node.children().map(Some).chain([None]) {
            while let Some((kind, span)) =
                marks.next_if(|it| it.1.start < child.map_or(node.span().end, |it| it.span().start))
            {
                self.push(KIND_IDS[kind], Field::NONE, span);
            }
            if let Some(child) = child {
                self.copy(child, marks);
            }
        }
        self.0[own].end = self.0.len() as u32;
    }

    /// Adds a node that has no children so far.
    fn push(&mut self, kind: u16, field: Field, span: Span) {
        self.0.push(Entry { kind, field, span, end: self.0.len() as u32 + 1 });
    }

    /// The innermost node with exactly this span, as a tree whose spans count from its start.
    pub fn part(&self, span: Span) -> Option<FlatTree> {
        let at = self.0.iter().rposition(|entry| entry.span == span)?;
        let moved = |entry: &Entry| Entry {
            span: Span { start: entry.span.start - span.start, end: entry.span.end - span.start },
            end: entry.end - at as u32,
            ..*entry
        };
        Some(FlatTree(self.0[at..self.0[at].end as usize].iter().map(moved).collect()))
    }

    pub fn with_capacity(nodes: usize) -> FlatTree {
        FlatTree(Vec::with_capacity(nodes))
    }

    /// Adds a copy of `shape` as the field `field`, at the depth `open.len()`. For each node, `place` gives its
    /// span, or adds something else in its stead.
    pub fn graft(
        &mut self,
        shape: &FlatTree,
        field: Field,
        open: &mut Open,
        mut place: impl FnMut(&mut FlatTree, Node, Field, &mut Open) -> Option<Placing>,
    ) -> Option<()> {
        let (outer, mut at) = (open.len(), 0);
        while let Some(entry) = shape.0.get(at) {
            let field = if at == 0 { field } else { entry.field };
            if open.len() > MAX_DEPTH {
                return None;
            }
            match place(self, Node { entries: &shape.0, at }, field, open)? {
                Placing::Replaced => at = entry.end as usize,
                Placing::At(span) => {
                    at += 1;
                    if entry.end as usize > at {
                        open.push((entry.end, self.0.len()));
                    }
                    self.push(entry.kind, field, span);
                }
            }
            while open.len() > outer
                && let Some((_, copy)) = open.pop_if(|(end, _)| *end as usize == at)
            {
                self.0[copy].end = self.0.len() as u32;
            }
        }
        Some(())
    }

    pub fn root(&self) -> Node<'_> {
        Node { entries: &self.0, at: 0 }
    }
}

fn is_punctuation(kind: &str) -> bool {
    matches!(kind.as_bytes(), [b';' | b',' | b'(' | b')' | b':' | b'.'])
}

/// Neither a keyword nor punctuation.
fn is_named(kind: &str) -> bool {
    kind.as_bytes().first().is_some_and(u8::is_ascii_lowercase)
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    entries: &'a [Entry],
    at: usize,
}

impl<'a> Node<'a> {
    pub fn kind(self) -> &'static str {
        KINDS[usize::from(self.entries[self.at].kind)]
    }

    /// Which field of its parent it is, if any.
    pub fn field_name(self) -> &'static str {
        FIELDS[usize::from(self.entries[self.at].field.0)]
    }

    pub fn span(self) -> Span {
        self.entries[self.at].span
    }

    /// Returns the number of nodes below it.
    pub fn descendant_count(self) -> usize {
        self.entries[self.at].end as usize - self.at - 1
    }

    pub fn children(self) -> impl Iterator<Item = Node<'a>> + Clone {
        let (mut at, end) = (self.at + 1, self.entries[self.at].end as usize);
        std::iter::from_fn(move || {
            let child = (at < end).then_some(Node { at, ..self })?;
            at = self.entries[at].end as usize;
            Some(child)
        })
    }

    /// The children that are neither keywords nor punctuation.
    pub fn parts(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.children().filter(|child| is_named(child.kind()))
    }

    #[inline(always)]
    pub fn fields(self, field: &'static str) -> impl Iterator<Item = Node<'a>> + Clone {
        self.children().filter(move |child| child.field_name() == field)
    }

    #[inline(always)]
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

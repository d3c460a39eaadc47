//! Builds the typed tree of a piece from a parse tree without errors.
//!
//! Each method of [`Lowering`] is named after what it lowers. Expressions, types and variables go into the arenas of
//! the piece, and the methods return their ids.

mod algorithm;
mod declaration;
mod expression;
mod types;

use rustc_hash::FxHashMap;

use super::ast::{Decl, DeclKind, Interface, InterfaceItem, InterfaceKind, Name, Piece, SchemaHead};
use super::tree::Node;
use super::{Span, Sym};

#[derive(Default)]
pub struct Lowered {
    pub piece: Piece,
    /// The parts of the text that the piece's signature leaves out, in order.
    pub bodies: Vec<Span>,
}

pub fn lower(root: Node, text: &str) -> Lowered {
    let mut lowering = Lowering { text, piece: Piece::default(), bodies: Vec::new() };
    lowering.piece.exprs.reserve(root.descendant_count() / 2);

    for node in root.named_children() {
        match node.kind() {
            "schema_declaration" => lowering.schema_head(node),
            "use_clause" => lowering.interface(node, InterfaceKind::Use),
            "reference_clause" => lowering.interface(node, InterfaceKind::Reference),
            _ => lowering.declaration(node, None),
        }
    }
    lowering.finish()
}

struct Lowering<'a> {
    text: &'a str,
    piece: Piece,
    bodies: Vec<Span>,
}

impl Lowering<'_> {
    fn finish(self) -> Lowered {
        let Lowering { mut piece, mut bodies, .. } = self;

        if piece.decls.len() > 1 {
            piece.nested = index_nested_declarations(&piece.decls);
            if piece.decls[1..].iter().all(is_private) {
                // The body of the outermost declaration holds all the others.
                bodies.truncate(1);
            } else {
                bodies.clear();
            }
        }

        piece.exprs = without_spare_room(piece.exprs);
        piece.decls = without_spare_room(piece.decls);
        piece.types = without_spare_room(piece.types);
        piece.variables = without_spare_room(piece.variables);
        Lowered { piece, bodies }
    }

    fn schema_head(&mut self, node: Node) {
        let name = self.name(node.required("name"));
        let version = node.field("version").map(Node::span);
        self.piece.head = Some(SchemaHead { name, version });
    }

    fn interface(&mut self, node: Node, kind: InterfaceKind) {
        let items = lower_each(node.fields("item"), |item| self.interface_item(item));
        let schema = self.name(node.required("schema"));
        self.piece.interface = Some(Interface { kind, schema, items });
    }

    fn interface_item(&self, node: Node) -> InterfaceItem {
        InterfaceItem { name: self.name(node.required("name")), alias: self.optional_name(node, "alias") }
    }

    fn name(&self, node: Node) -> Name {
        Name { sym: Sym::new(node.span().of(self.text)), span: node.span() }
    }

    fn optional_name(&self, node: Node, field: &'static str) -> Option<Name> {
        node.field(field).map(|name| self.name(name))
    }

    fn names(&self, node: Node, field: &'static str) -> Vec<Name> {
        lower_each(node.fields(field), |name| self.name(name))
    }
}

/// Says whether a declaration is of no concern to other pieces. Nested types and entities are of concern, since the
/// model keeps facts about them.
fn is_private(decl: &Decl) -> bool {
    decl.parent.is_some() && (decl.algorithm().is_some() || matches!(decl.kind, DeclKind::Constant { .. }))
}

/// Returns the table for [`Piece::nested`].
fn index_nested_declarations(decls: &[Decl]) -> FxHashMap<(u32, Sym), u32> {
    let mut nested = FxHashMap::default();
    // It goes backwards, so that the first of two with one name wins.
    for (index, decl) in decls.iter().enumerate().rev() {
        if let Some(parent) = decl.parent {
            nested.insert((parent, decl.name.sym), index as u32);
        }
    }
    nested
}

/// The trees of a library stay in memory, and the allocator ignores `shrink_to_fit` unless it frees half a block.
fn without_spare_room<T>(mut list: Vec<T>) -> Vec<T> {
    if list.len() == list.capacity() {
        return list;
    }
    let mut exact = Vec::with_capacity(list.len());
    exact.append(&mut list);
    exact
}

/// Lowers each of the nodes, into a list that has no spare room.
fn lower_each<'t, T>(
    nodes: impl Iterator<Item = Node<'t>> + Clone,
    lower: impl FnMut(Node<'t>) -> T,
) -> Vec<T> {
    let mut list = Vec::with_capacity(nodes.clone().count());
    list.extend(nodes.map(lower));
    list
}

//! Builds the typed tree of a piece from a parse tree without errors.

mod algorithm;
mod declaration;
mod expression;
mod types;

use super::ast::{Decl, DeclKind, Interface, InterfaceItem, InterfaceKind, Name, Piece, SchemaHead};
use super::tree::Node;
use super::{Span, Sym};

/// Also gives the spans of the piece's bodies, in order: the parts that its signature leaves out.
pub fn lower(root: Node, text: &str) -> (Piece, Vec<Span>) {
    let mut lowering = Lowering { text, piece: Piece::default(), bodies: Vec::new() };
    lowering.piece.exprs.reserve(root.descendant_count() / 2);
    for node in root.parts() {
        match node.kind() {
            "schema_declaration" => {
                let version = node.field("version").map(Node::span);
                lowering.piece.head =
                    Some(SchemaHead { name: lowering.name(node.required("name")), version });
            }
            "use_clause" => lowering.interface(node, InterfaceKind::Use),
            "reference_clause" => lowering.interface(node, InterfaceKind::Reference),
            _ => lowering.declaration(node, None),
        }
    }
    let Lowering { mut piece, mut bodies, .. } = lowering;
    // The model keeps facts about nested types too, so nothing around those is private.
    let is_private = |decl: &Decl| {
        decl.parent.is_some()
            && (decl.algorithm().is_some() || matches!(decl.kind, DeclKind::Constant { .. }))
    };
    if piece.decls.len() > 1 {
        bodies.truncate(usize::from(piece.decls[1..].iter().all(is_private)));
        let keyed = |(index, decl): (usize, &Decl)| Some(((decl.parent?, decl.name.sym), index as u32));
        piece.nested = piece.decls.iter().enumerate().rev().filter_map(keyed).collect();
    }
    piece.exprs = without_spare_room(piece.exprs);
    piece.decls = without_spare_room(piece.decls);
    piece.types = without_spare_room(piece.types);
    piece.variables = without_spare_room(piece.variables);
    (piece, bodies)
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

struct Lowering<'a> {
    text: &'a str,
    piece: Piece,
    bodies: Vec<Span>,
}

impl Lowering<'_> {
    fn name(&self, node: Node) -> Name {
        Name { sym: Sym::new(node.span().of(self.text)), span: node.span() }
    }

    fn optional_name(&self, node: Node, field: &'static str) -> Option<Name> {
        node.field(field).map(|name| self.name(name))
    }

    fn names(&self, node: Node, field: &'static str) -> Vec<Name> {
        lower_each(node.fields(field), |name| self.name(name))
    }

    /// Marks the rest of the piece as a body.
    fn body_from(&mut self, start: u32) {
        self.bodies.push(Span { start, end: self.text.len() as u32 });
    }

    fn interface(&mut self, node: Node, kind: InterfaceKind) {
        let item = |item: Node| InterfaceItem {
            name: self.name(item.required("name")),
            alias: self.optional_name(item, "alias"),
        };
        let items = lower_each(node.fields("item"), item);
        self.piece.interface = Some(Interface { kind, schema: self.name(node.required("schema")), items });
    }
}

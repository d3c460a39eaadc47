//! Builds the typed tree of a piece from a parse tree without errors.

mod algorithm;
mod declaration;
mod expression;
mod types;

use super::ast::{Decl, DeclKind, Interface, InterfaceItem, InterfaceKind, Name, Piece, SchemaHead};
use super::tree::Node;
use super::{Span, Sym};

/// Also gives the spans of the piece's bodies, in order: the parts that no other piece can see.
pub fn lower(root: Node, text: &str) -> (Piece, Vec<Span>) {
    let mut lowering = Lowering { text, piece: Piece::default(), bodies: Vec::new() };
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
    piece.exprs.shrink_to_fit();
    piece.decls.shrink_to_fit();
    piece.types.shrink_to_fit();
    (piece, bodies)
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
        node.fields(field).map(|name| self.name(name)).collect()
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
        let items = node.fields("item").map(item).collect();
        self.piece.interface = Some(Interface { kind, schema: self.name(node.required("schema")), items });
    }
}

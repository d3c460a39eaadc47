//! The typed tree of one piece. Every span counts from the start of the piece.

mod code;
mod declarations;
mod tokens;
mod types;

use std::ops::Index;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

pub use self::code::*;
pub use self::declarations::*;
pub use self::tokens::*;
pub use self::types::*;
use super::{Span, Sym, SyntaxError};

/// One top-level part of a file: a declaration, a block of constants, an interface, or a schema's
/// first or last line.
#[derive(Debug, Default)]
pub struct Piece {
    pub head: Option<SchemaHead>,
    pub interface: Option<Interface>,
    /// Each declaration comes before those nested in it.
    pub decls: Vec<Decl>,
    /// The index of each nested declaration, by its parent's index and its name. Of two with one name, the first counts.
    pub nested: FxHashMap<(u32, Sym), u32>,
    pub types: Vec<Type>,
    pub exprs: Vec<Expr>,
    pub variables: Vec<Variable>,
    pub errors: Vec<SyntaxError>,
    /// The places where the repair of a syntax error was a guess. The checks stay silent about them.
    pub damaged: Vec<Span>,
    /// Names that a syntax error kept out of the tree.
    pub lost_names: Vec<Sym>,
    /// Whether a syntax error cost it something that other pieces may rely on.
    pub is_incomplete: bool,
    /// A hash of all that other pieces can see of this one.
    pub signature: u64,
    pub(super) mentions: OnceLock<Box<[(Sym, u32)]>>,
}

impl Piece {
    /// Returns every name that it uses, whatever the name means, and how often. They are in no particular order.
    pub fn mentions(&self) -> &[(Sym, u32)] {
        self.mentions.get_or_init(|| {
            let mut counts = FxHashMap::default();
            self.visit_used_names(|name| *counts.entry(name.sym).or_default() += 1);
            counts.into_iter().collect()
        })
    }

    /// Returns the place of its kind in the order of a published schema, or `None` for a schema's first and last line.
    pub fn rank(&self) -> Option<usize> {
        let Some(decl) = self.decls.first() else {
            return if self.interface.is_some() { Some(0) } else { None };
        };
        Some(match decl.kind {
            DeclKind::Constant { .. } => 1,
            DeclKind::Type(_) => 2,
            DeclKind::Entity(_) => 3,
            DeclKind::SubtypeConstraint(_) => 4,
            DeclKind::Function(_) => 5,
            DeclKind::Rule(_) => 6,
            DeclKind::Procedure(_) => 7,
        })
    }

    /// Returns an expression and all expressions inside it, the last first.
    pub fn subexpressions(&self, expr: ExprId) -> impl Iterator<Item = ExprId> {
        // Those inside it stand directly before it in the arena.
        (0..=expr.0).rev().map(ExprId).take_while(move |&it| self[it].span.overlaps(self[expr].span))
    }

    /// Returns the expression without the parentheses around it.
    pub fn without_parentheses(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Parenthesized(inner) = self[expr].kind {
            expr = inner;
        }
        expr
    }

    /// Returns the operands of a chain such as `a OR (b OR c)`, in order, without their parentheses.
    pub fn operands(&self, expr: ExprId, operator: Operator) -> Vec<ExprId> {
        let mut operands = Vec::new();
        let mut pending = vec![expr];
        while let Some(next) = pending.pop() {
            let next = self.without_parentheses(next);
            match self[next].kind {
                ExprKind::Binary(own, left, right) if own == operator => pending.extend([right, left]),
                _ => operands.push(next),
            }
        }
        operands
    }

    fn visit_used_names(&self, mut visit: impl FnMut(Name)) {
        if let Some(interface) = &self.interface {
            for item in &interface.items {
                visit(item.name);
            }
            visit(interface.schema);
        }

        for decl in &self.decls {
            for &name in decl.name_lists().into_iter().flatten() {
                visit(name);
            }
            if let Some(base) = decl.constructed().and_then(|it| it.base) {
                visit(base);
            }
        }

        for ty in &self.types {
            if let TypeKind::Named(name) = ty.kind {
                visit(name);
            }
        }

        for expr in &self.exprs {
            match expr.kind {
                ExprKind::Name(name) | ExprKind::Call(name, _) => visit(name),
                ExprKind::Attribute(_, name) | ExprKind::Group(_, name) => visit(name),
                _ => {}
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name {
    pub sym: Sym,
    pub span: Span,
}

impl Name {
    /// Says whether the repair of a syntax error had to invent this name.
    pub fn is_missing(self) -> bool {
        self.span.is_empty()
    }
}

#[derive(Debug)]
pub struct SchemaHead {
    pub name: Name,
    pub version: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InterfaceKind {
    Use,
    Reference,
}

impl InterfaceKind {
    pub fn keyword(self) -> &'static str {
        match self {
            InterfaceKind::Use => "USE",
            InterfaceKind::Reference => "REFERENCE",
        }
    }
}

#[derive(Debug)]
pub struct Interface {
    pub kind: InterfaceKind,
    pub schema: Name,
    /// This is empty if the whole schema is interfaced.
    pub items: Vec<InterfaceItem>,
}

impl Interface {
    /// Returns what to delete from the piece's `text` to take one of several items out of the list, with a comma.
    pub fn span_to_remove(&self, position: usize, text: &str) -> Span {
        let item = self.items[position].name.span.to(self.items[position].visible().span);
        if let Some(next) = self.items.get(position + 1) {
            return Span { start: item.start, end: next.name.span.start };
        }
        if position == 0 {
            return item;
        }

        // The last item takes the comma before it along.
        let between = Span { start: self.items[position - 1].visible().span.end, end: item.start };
        let comma = between.start + between.of(text).find(',').unwrap_or(0) as u32;
        Span { start: comma, end: item.end }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct InterfaceItem {
    pub name: Name,
    pub alias: Option<Name>,
}

impl InterfaceItem {
    /// Returns the name by which the interfacing schema knows it.
    pub fn visible(self) -> Name {
        self.alias.unwrap_or(self.name)
    }
}

/// Defines the id of each arena of a piece, so that `piece[id]` gives the item.
macro_rules! arena_ids {
    ($($id:ident: $field:ident -> $item:ty),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);

        impl Index<$id> for Piece {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }
    )*};
}

arena_ids!(ExprId: exprs -> Expr, TypeId: types -> Type, VariableId: variables -> Variable);

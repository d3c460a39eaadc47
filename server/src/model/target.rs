//! Everything that a name can mean, and where each is declared.

use super::dependencies::Dependency;
use super::{AttrId, DeclId, Model, PieceId, SchemaId};
use crate::syntax::Span;
use crate::syntax::ast::{Name, TypeId, VariableId};
use crate::workspace::FileId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    Schema(SchemaId),
    Decl(DeclId),
    Attribute(AttrId),
    /// An enumeration item, by its index in the type that lists it.
    Item(DeclId, u32),
    /// A rule after WHERE, by its index in the declaration.
    DomainRule(DeclId, u32),
    /// A rule after UNIQUE, by its index in the entity.
    UniqueRule(DeclId, u32),
    Variable(PieceId, VariableId),
    /// A type label, by the generalized type that introduces it.
    TypeLabel(PieceId, TypeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub file: FileId,
    pub span: Span,
}

impl Model {
    /// Returns the piece that declares `target`, with the spans there of its name and of its whole declaration.
    pub fn declared_at(&self, target: Target) -> (PieceId, Span, Span) {
        match target {
            Target::Schema(schema) => {
                let piece = self.schema(schema).head();
                let name = self.piece(piece).head.as_ref().map_or(Span::default(), |head| head.name.span);
                (piece, name, Span::new(0, self.text(piece).len()))
            }
            Target::Decl(id) => {
                let decl = self.decl(id);
                (self.piece_of(id), decl.name.span, decl.span)
            }
            Target::Attribute(id) => {
                let attribute = self.attribute(id);
                (self.piece_of(id.entity), attribute.name.span, attribute.span)
            }
            Target::Item(ty, index) => {
                let enumeration = self.decl(ty).enumeration();
                let name = enumeration.map_or(Span::default(), |it| it.items[index as usize].span);
                (self.piece_of(ty), name, name)
            }
            Target::DomainRule(decl, index) => {
                let rule = &self.decl(decl).rules[index as usize];
                (self.piece_of(decl), label_span(rule.label, rule.span), rule.span)
            }
            Target::UniqueRule(decl, index) => {
                let rule = &self.decl(decl).unique_rules()[index as usize];
                (self.piece_of(decl), label_span(rule.label, rule.span), rule.span)
            }
            Target::Variable(piece, id) => {
                let tree = self.piece(piece);
                let name = tree[id].name.span;
                let whole = tree[id].ty.map_or(name, |ty| name.to(tree[ty].span));
                (piece, name, whole)
            }
            Target::TypeLabel(piece, id) => {
                let ty = &self.piece(piece)[id];
                (piece, ty.kind.label().map_or(ty.span, |label| label.span), ty.span)
            }
        }
    }

    /// Returns the innermost declaration that `target` is a part of.
    pub fn owner(&self, target: Target) -> Option<DeclId> {
        match target {
            Target::Schema(_) => None,
            Target::Decl(decl) => self.parent(decl),
            Target::Attribute(id) => Some(id.entity),
            Target::Item(decl, _) | Target::DomainRule(decl, _) | Target::UniqueRule(decl, _) => Some(decl),
            Target::Variable(piece, _) | Target::TypeLabel(piece, _) => {
                let (_, name, _) = self.declared_at(target);
                self.decls_in(piece).filter(|&decl| self.decl(decl).span.overlaps(name)).last()
            }
        }
    }

    /// Returns the name of a target as its declaration spells it.
    pub fn name_of(&self, target: Target) -> &str {
        let (piece, name, _) = self.declared_at(target);
        name.of(self.text(piece))
    }

    /// Returns where the name of a target stands in its declaration.
    pub fn location(&self, target: Target) -> Location {
        let (piece, name, _) = self.declared_at(target);
        self.locate(piece, name)
    }

    /// Returns where a span of a piece is in its file. Any edit of that file may move it.
    pub fn locate(&self, piece: PieceId, span: Span) -> Location {
        Dependency::Text(self.file_of(piece)).record();
        Location { file: self.file_of(piece), span: span.shifted(self.placed(piece).span.start) }
    }

    /// Returns what the standard calls this kind of target.
    pub fn noun(&self, target: Target) -> &'static str {
        match target {
            Target::Schema(_) => "schema",
            Target::Decl(decl) => self.decl(decl).noun(),
            Target::Attribute(_) => "attribute",
            Target::Item(..) => "enumeration item",
            Target::DomainRule(..) => "domain rule",
            Target::UniqueRule(..) => "uniqueness rule",
            Target::Variable(piece, id) => self.piece(piece)[id].kind.noun(),
            Target::TypeLabel(..) => "type label",
        }
    }

    /// Returns `entity.attribute`, as their declarations spell them.
    pub fn qualified_name(&self, id: AttrId) -> String {
        format!("{}.{}", self.decl_name(id.entity), self.name_of(Target::Attribute(id)))
    }
}

/// Returns the span of a rule's label, or an empty span at the start of a rule that has none.
fn label_span(label: Option<Name>, rule: Span) -> Span {
    label.map_or(Span::empty(rule.start), |it| it.span)
}

//! What the names mean in the declarations that a long form is made of.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::effective::EffectiveSchema;
use crate::model::{DeclId, Model, PieceId, Reference, Resolution};
use crate::syntax::Span;
use crate::syntax::ast::{ExprKind, SimpleType};

pub struct ResolvedPieces(FxHashMap<PieceId, Resolved>);

impl ResolvedPieces {
    pub fn new(schema: &EffectiveSchema) -> ResolvedPieces {
        let model = schema.model;
        let pieces: FxHashSet<PieceId> = schema.declarations().map(|decl| model.piece_of(decl)).collect();
        ResolvedPieces(pieces.into_par_iter().map(|piece| (piece, Resolved::new(model, piece))).collect())
    }

    /// `decl` must be one of [`EffectiveSchema::declarations`].
    pub fn of(&self, model: &Model, decl: DeclId) -> &Resolved {
        &self.0[&model.piece_of(decl)]
    }
}

pub struct Resolved {
    /// Its references are sorted by their place in the text.
    pub resolution: Resolution,
    /// The string literals, in the order of the text.
    strings: Vec<Span>,
}

impl Resolved {
    fn new(model: &Model, piece: PieceId) -> Resolved {
        let mut resolution = model.resolve(piece);
        resolution.references.sort_by_key(|reference| reference.span);

        let mut strings = Vec::new();
        for expr in &model.piece(piece).exprs {
            if matches!(expr.kind, ExprKind::Literal(SimpleType::String)) {
                strings.push(expr.span);
            }
        }
        strings.sort();
        Resolved { resolution, strings }
    }

    pub fn is_in_string(&self, span: Span) -> bool {
        let next = self.strings.partition_point(|string| string.end <= span.start);
        self.strings.get(next).is_some_and(|string| string.start < span.start)
    }

    /// Returns the references that start within a span.
    pub fn references(&self, within: Span) -> &[Reference] {
        let all = &self.resolution.references;
        let start = all.partition_point(|reference| reference.span.start < within.start);
        let end = all.partition_point(|reference| reference.span.start < within.end);
        &all[start..end]
    }
}

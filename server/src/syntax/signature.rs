//! The signature of a piece: a hash of all that the checks of other pieces can see of it.
//!
//! It leaves out the *bodies*, which are rules, derived values and all that follows an algorithm's header. So typing
//! there leaves the rest of the model standing. But a body can decide what a name outside it means:
//!
//! ```text
//! FUNCTION f(items : LIST [1 : most] OF REAL) : REAL;
//!   CONSTANT most : INTEGER := half * 2; half : INTEGER := 1; other : INTEGER := 5; END_CONSTANT;
//! ```
//!
//! A caller sees the bound, so `most` and `half` count, and `other` does not. A variable called `most` would count too,
//! since it hides the constant.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};

use super::ast::{DeclKind, ExprId, ExprKind, Piece, TypeKind};
use super::{Span, Sym};

/// Returns the signature of a piece. `bodies` are in the order of the text.
pub fn signature(text: &str, bodies: &[Span], piece: &Piece) -> u64 {
    let mut hasher = FxHasher::default();
    (piece.decls.len(), piece.is_incomplete).hash(&mut hasher);
    for decl in &piece.decls {
        decl.attributes().len().hash(&mut hasher);
    }
    // A type with a domain rule may have fewer values than its underlying type.
    piece.decls.first().map(|it| it.rules.is_empty()).hash(&mut hasher);

    if bodies.is_empty() || has_error_that_others_see(text, bodies, piece) {
        text.hash(&mut hasher);
    } else {
        hash_text_outside(text, bodies, &mut hasher);
        hash_local_meanings(text, bodies, piece, &mut hasher);
    }
    hasher.finish()
}

/// What follows a syntax error in a body may read differently, unless nothing follows.
fn has_error_that_others_see(text: &str, bodies: &[Span], piece: &Piece) -> bool {
    if piece.is_incomplete {
        return true;
    }
    match bodies.last() {
        Some(last) if last.end as usize == text.len() => {
            piece.errors.iter().any(|it| it.span.start < last.start)
        }
        _ => !piece.errors.is_empty(),
    }
}

fn hash_text_outside(text: &str, bodies: &[Span], hasher: &mut FxHasher) {
    let mut from = 0;
    for body in bodies {
        text[from..body.start as usize].hash(hasher);
        from = body.end as usize;
    }
    text[from..].hash(hasher);
}

/// Hashes what the bodies declare under the names that are used outside them.
fn hash_local_meanings(text: &str, bodies: &[Span], piece: &Piece, hasher: &mut FxHasher) {
    if piece.variables.is_empty() && piece.nested.is_empty() {
        return;
    }

    let mut pending = names_outside(bodies, piece);
    let mut seen = FxHashSet::default();
    while let Some(name) = pending.pop() {
        if !seen.insert(name) {
            continue;
        }
        piece.variables.iter().any(|it| it.name.sym == name).hash(hasher);

        // A piece with bodies has one outermost declaration, which comes first.
        let nested = piece.nested.get(&(0, name)).map(|&index| (index, &piece.decls[index as usize]));
        nested.map(|(index, decl)| (index, decl.noun())).hash(hasher);
        if let Some((_, decl)) = nested
            && let DeclKind::Constant { value, .. } = decl.kind
        {
            decl.span.of(text).hash(hasher);
            pending.extend(names_in(piece, value));
        }
    }
}

/// Returns the names in the types that stand outside the bodies, with those in their bounds and widths.
fn names_outside(bodies: &[Span], piece: &Piece) -> Vec<Sym> {
    let mut names = Vec::new();
    for ty in &piece.types {
        let next_body = bodies.get(bodies.partition_point(|body| body.end <= ty.span.start));
        if next_body.is_some_and(|body| body.start <= ty.span.start) {
            continue;
        }

        match &ty.kind {
            TypeKind::Named(name) => names.push(name.sym),
            TypeKind::Simple(_, Some(width)) => names.extend(names_in(piece, *width)),
            TypeKind::Aggregation(aggregation) => {
                names.extend(aggregation.bounds.iter().flatten().flat_map(|&bound| names_in(piece, bound)));
            }
            TypeKind::Simple(_, None) | TypeKind::Generic { .. } => {}
        }
    }
    names
}

fn names_in(piece: &Piece, expr: ExprId) -> impl Iterator<Item = Sym> {
    piece.subexpressions(expr).filter_map(|it| match piece[it].kind {
        ExprKind::Name(name) | ExprKind::Call(name, _) => Some(name.sym),
        _ => None,
    })
}

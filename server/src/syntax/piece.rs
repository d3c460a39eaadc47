//! Parses one piece, repairing it if it has errors.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::ast::Piece;
use super::cut::Part;
use super::repair::{self, Repaired};
use super::tree::{FlatTree, MAX_DEPTH};
use super::{Span, SyntaxError, SyntaxErrorKind, lower, parser};

pub fn parse(part: Part, text: &str) -> Piece {
    let whole = Span::new(0, text.len());
    let sound = match part {
        Part::SchemaEnd => return schema_end(text),
        Part::Stray => None,
        Part::SchemaHead => parser::parse(&format!("{text} END_SCHEMA;")),
        _ => parser::parse(text),
    };
    let (tree, mut repaired) = match sound {
        Some(tree) => {
            let span_of = |node: tree_sitter::Node| Span::new(node.start_byte(), node.end_byte());
            (Some(FlatTree::new(&tree, span_of)), Repaired::default())
        }
        None => repair::repair(part, text),
    };
    let (mut piece, bodies) = match tree {
        Some(Ok(tree)) => lower::lower(tree.root(), text),
        unusable => {
            if let Some(Err(span)) = unusable {
                let message =
                    format!("this nests more than {MAX_DEPTH} levels deep; split it into smaller parts");
                repaired.errors.push(SyntaxError::new(SyntaxErrorKind::TooDeep, span, message));
            }
            repaired.dropped = vec![whole];
            Default::default()
        }
    };
    piece.errors.append(&mut repaired.errors);
    piece.damaged = repaired.damaged;
    piece.lost = repaired.dropped.iter().flat_map(|span| repair::names_in(span.of(text))).collect();
    piece.lossy = repaired.dropped.iter().any(|span| !bodies.iter().any(|body| body.touches(span.start)));
    piece.signature = signature(text, &bodies, &piece);
    piece
}

fn schema_end(text: &str) -> Piece {
    let mut piece = Piece::default();
    if !text.ends_with(';') {
        let span = Span::new(0, text.len());
        let error = SyntaxError::grammar(span, format!("expected `;` after `{text}`"));
        piece.errors.push(error.fixed_by(Span::empty(span.end), ";"));
    }
    piece
}

/// Hashes the text outside `bodies`, so that typing in a rule leaves the rest of the model standing.
fn signature(text: &str, bodies: &[Span], piece: &Piece) -> u64 {
    let mut hasher = FxHasher::default();
    (piece.decls.len(), piece.lossy).hash(&mut hasher);
    let mut from = 0;
    // What follows a syntax error in a body may read differently, unless nothing follows.
    let all_count = piece.lossy || (!piece.errors.is_empty() && bodies.len() > 1);
    for body in bodies.iter().filter(|_| !all_count) {
        text[from..body.start as usize].hash(&mut hasher);
        from = body.end as usize;
    }
    text[from..].hash(&mut hasher);
    piece.decls.iter().for_each(|decl| decl.attributes().len().hash(&mut hasher));
    hasher.finish()
}

//! Parses one piece, repairing it if it has errors.

use super::ast::Piece;
use super::part::Part;
use super::repair::{self, Repaired};
use super::signature::signature;
use super::stand_in::{self, Tok};
use super::tree::{FlatTree, MAX_DEPTH};
use super::{Span, SyntaxError, SyntaxErrorKind, lower, parser, phrases};

pub fn parse(part: Part, text: &str) -> Piece {
    let whole = Span::new(0, text.len());
    let sound = match part {
        Part::SchemaEnd => return schema_end(text),
        Part::Stray => None,
        _ => sound_tree(part, text),
    };
    let (tree, mut repaired) =
        sound.map_or_else(|| repair::repair(part, text), |tree| (Some(tree), Repaired::default()));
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

/// `None` if the piece has errors.
fn sound_tree(part: Part, text: &str) -> Option<Result<FlatTree, Span>> {
    let closer: &[&str] = if part == Part::SchemaHead { &["END_SCHEMA", ";"] } else { &[] };
    let Some(mut tokens) = stand_in::read(text) else {
        // The scan may suspect a string that spans lines wrongly, so the grammar reads the text itself.
        return Some(FlatTree::new(&parser::parse(&format!("{text} {}", closer.concat()))?));
    };
    tokens.extend(closer.iter().map(|it| Tok::invented(it, text.len() as u32)));
    phrases::parse(&tokens)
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

//! Parses one piece, and repairs it if it has errors.

use super::ast::Piece;
use super::lower::{self, Lowered};
use super::piece_kind::PieceKind;
use super::repair::{self, Report};
use super::signature::signature;
use super::tree::{FlatTree, MAX_DEPTH, ParseFailure};
use super::{Span, SyntaxError, SyntaxErrorKind, phrases, placeholder};

pub fn parse(kind: PieceKind, text: &str) -> Piece {
    let first_attempt = match kind {
        PieceKind::SchemaEnd => return parse_schema_end(text),
        PieceKind::Stray => Err(ParseFailure::Invalid),
        _ => parse_without_repair(kind, text),
    };
    let (tree, mut report) = match first_attempt {
        Err(ParseFailure::Invalid) => repair::repair(kind, text),
        tree => (tree, Report::default()),
    };

    let Lowered { mut piece, bodies } = match tree {
        Ok(tree) => lower::lower(tree.root(), text),
        Err(failure) => {
            if let ParseFailure::TooDeep(span) = failure {
                report.errors.push(too_deep_error(span));
            }
            report.dropped = vec![Span::new(0, text.len())];
            Lowered::default()
        }
    };

    piece.errors.append(&mut report.errors);
    piece.damaged = report.damaged;
    piece.lost_names = report.dropped.iter().flat_map(|span| repair::names_in(span.of(text))).collect();

    // Other pieces cannot see into a body, so they miss nothing that was dropped there.
    let is_in_body = |span: &Span| bodies.iter().any(|body| body.touches(span.start));
    piece.is_incomplete = !report.dropped.iter().all(is_in_body);

    piece.signature = signature(text, &bodies, &piece);
    piece
}

/// The grammar has no rule for the head of a schema alone, so a head is parsed with an invented end.
fn parse_without_repair(kind: PieceKind, text: &str) -> Result<FlatTree, ParseFailure> {
    let is_schema_head = kind == PieceKind::SchemaHead;

    let Some(mut tokens) = placeholder::read(text) else {
        // The lexer may wrongly suspect a string that spans lines, so the grammar reads the text itself.
        let schema_end = if is_schema_head { "END_SCHEMA;" } else { "" };
        return FlatTree::parse(&format!("{text} {schema_end}"));
    };

    if is_schema_head {
        tokens.extend(placeholder::schema_end(text.len() as u32));
    }
    phrases::parse(&tokens)
}

fn parse_schema_end(text: &str) -> Piece {
    let mut piece = Piece::default();
    if !text.ends_with(';') {
        let span = Span::new(0, text.len());
        let error = SyntaxError::grammar(span, format!("expected `;` after `{text}`"));
        piece.errors.push(error.fixed_by(Span::empty(span.end), ";"));
    }
    piece
}

fn too_deep_error(span: Span) -> SyntaxError {
    let message = format!("this nests more than {MAX_DEPTH} levels deep; split it into smaller parts");
    SyntaxError::new(SyntaxErrorKind::TooDeep, span, message)
}

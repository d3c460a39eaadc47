//! Checks the order of a schema's pieces against rules 295 and 296 of the syntax: the head, the interfaces, at most one
//! block of constants, the other declarations, and the end.

use super::lexer::is_word_character;
use super::piece_kind::PieceKind;
use super::{PlacedPiece, Span, SyntaxError, SyntaxErrorKind};

/// Returns the errors in the pieces of one schema, or in a run of pieces outside all schemas.
pub fn errors(text: &str, pieces: &[PlacedPiece]) -> Vec<SyntaxError> {
    let (Some(first), Some(last)) = (pieces.first(), pieces.last()) else { return Vec::new() };
    match first.kind {
        PieceKind::SchemaHead => {}
        // Stray text has its error already, and may be the broken head.
        PieceKind::Stray => return Vec::new(),
        _ => return vec![outside_schema_error(text, first)],
    }

    let mut errors = misplaced_piece_errors(text, pieces);
    if last.kind != PieceKind::SchemaEnd && last.has_valid_syntax() {
        errors.push(missing_end_error(text, first, last));
    }
    errors
}

fn outside_schema_error(text: &str, placed: &PlacedPiece) -> SyntaxError {
    let keyword = first_word(text, placed);
    let message = format!("`{}` stands outside a schema; expected `SCHEMA name;`", keyword.of(text));
    SyntaxError::grammar(keyword, message)
}

fn misplaced_piece_errors(text: &str, pieces: &[PlacedPiece]) -> Vec<SyntaxError> {
    let mut errors = Vec::new();
    let mut has_constants = false;
    let mut has_declarations = false;

    for placed in pieces {
        let problem = match placed.kind {
            PieceKind::Interface if has_declarations || has_constants => {
                Some("must come before the schema's constants and declarations")
            }
            PieceKind::Constants if has_constants => Some("may stand once in a schema; merge the two blocks"),
            PieceKind::Constants if has_declarations => {
                Some("must come before the schema's other declarations")
            }
            _ => None,
        };
        if let Some(problem) = problem {
            let keyword = first_word(text, placed);
            let message = format!("`{}` {problem}", keyword.of(text));
            errors.push(SyntaxError::new(SyntaxErrorKind::Order, keyword, message));
        }

        has_constants |= placed.kind == PieceKind::Constants;
        has_declarations |= placed.kind == PieceKind::Declaration;
    }
    errors
}

/// Returns an error on the last line of the schema's `last` piece.
fn missing_end_error(text: &str, first: &PlacedPiece, last: &PlacedPiece) -> SyntaxError {
    let last_line = last.span.of(text).rsplit(['\n', '\r']).next().unwrap_or_default().trim_start();
    let span = Span { start: last.span.end - last_line.len() as u32, end: last.span.end };

    let name = first.piece.head.as_ref().map_or("", |head| head.name.span.of(first.span.of(text)));
    let message = format!("expected `END_SCHEMA;` after this, to close `{name}`");
    SyntaxError::grammar(span, message).fixed_by(Span::empty(span.end), "\n\nEND_SCHEMA;")
}

fn first_word(text: &str, placed: &PlacedPiece) -> Span {
    match placed.span.of(text).find(|it: char| !is_word_character(it)) {
        Some(length) => Span::new(0, length).shifted(placed.span.start),
        None => placed.span,
    }
}

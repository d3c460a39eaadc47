//! Says whether a cursor is in code, in a string or in a remark.

use super::lexer::{Fault, Lexer, TokenKind};
use super::{ParsedFile, Span};

/// What the text at a cursor is part of.
pub enum Surroundings {
    Code,
    /// The span reaches from the opening quote to the cursor.
    String(Span),
    /// The span reaches from the opening `(*` or `--` to the cursor.
    Remark(Span),
}

pub fn surroundings(text: &str, file: &ParsedFile, offset: u32) -> Surroundings {
    let up_to_cursor = |span: Span| Span { start: span.start, end: offset };

    // The lexer sees only the text before the cursor, so a string around the cursor is an unclosed one.
    let pieces_before = &file.pieces[..file.pieces.partition_point(|it| it.span.start < offset)];
    let start = pieces_before.last().map_or(0, |it| it.span.start);
    let last_token = Lexer::new(&text[..offset as usize], start).last().filter(|it| !it.span.is_empty());

    if let Some(token) = last_token {
        let span = up_to_cursor(token.span);
        if token.kind == TokenKind::Fault(Fault::UnclosedString) && !span.of(text).contains(['\n', '\r']) {
            return Surroundings::String(span);
        }
        if token.kind == TokenKind::Remark && token.span.end == offset && span.of(text).starts_with("--") {
            return Surroundings::Remark(span);
        }
    }

    let remarks_before = &file.remarks[..file.remarks.partition_point(|it| it.span.start < offset)];
    if let Some(remark) = remarks_before.last()
        && offset < remark.span.end
    {
        return Surroundings::Remark(up_to_cursor(remark.span));
    }

    match last_token {
        Some(token) if token.kind == TokenKind::Fault(Fault::UnclosedRemark) => {
            Surroundings::Remark(up_to_cursor(token.span))
        }
        _ => Surroundings::Code,
    }
}

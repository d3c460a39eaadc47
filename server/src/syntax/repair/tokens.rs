//! Reads the placeholder tokens of a broken piece.

use super::Report;
use super::fault_messages::fault_error;
use crate::syntax::lexer::{self, Fault, Lexer, TokenKind};
use crate::syntax::placeholder::{self, NAME, Placeholder, STRAY, STRING, UNCLOSED_STRING};
use crate::syntax::{Span, Sym, parser, spelling};

/// At most this many names of a dropped text are recorded.
const MAX_LOST_NAMES: usize = 10_000;

pub fn read(text: &str, report: &mut Report) -> Vec<Placeholder> {
    let mut tokens = Vec::new();
    for token in Lexer::new(text, 0).without_remarks() {
        let placeholder = match token.kind {
            TokenKind::Fault(fault) => read_fault(fault, text, token.span, report),
            kind => Some(placeholder::for_token(kind, token.span.of(text)).unwrap_or(STRAY)),
        };
        if let Some(placeholder) = placeholder {
            tokens.push(Placeholder { text: placeholder, span: token.span });
        }
    }
    tokens
}

/// Returns the placeholder that stands for a fault, or `None` if the fault is left out.
///
/// A fault whose meaning is clear is reported here, and becomes the token that was meant. The others become tokens
/// that the grammar refuses, and are reported when the parser gets stuck at them.
fn read_fault(fault: Fault, text: &str, span: Span, report: &mut Report) -> Option<&'static str> {
    if !matches!(fault, Fault::Character | Fault::UnclosedString) {
        report.errors.push(fault_error(fault, text, span));
    }

    let written = span.of(text);
    match fault {
        Fault::Word => Some(parser::keyword(&spelling::latinized(written)).unwrap_or(NAME)),
        Fault::TypographicString | Fault::EncodedString => Some(STRING),
        Fault::Escaped => Some(lexer::unescaped_operator(written).map_or(STRAY, |(operator, _)| operator)),
        Fault::Character => Some(STRAY),
        Fault::UnclosedString => Some(UNCLOSED_STRING),
        Fault::UnclosedRemark => {
            report.dropped.push(span);
            report.damaged.push(Span::new(0, text.len()));
            report.has_unclosed_remark = true;
            None
        }
        Fault::Space => None,
    }
}

/// Returns the words of `text` that could be names.
pub fn names_in(text: &str) -> impl Iterator<Item = Sym> {
    let words = text.split(|it: char| !lexer::is_word_character(it));
    words.filter(|word| word.starts_with(char::is_alphabetic)).take(MAX_LOST_NAMES).map(Sym::new)
}

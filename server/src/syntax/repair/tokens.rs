//! The tokens of a broken piece, each reduced to a stand-in of its kind.

use super::{Repaired, messages};
use crate::syntax::lexer::{self, Fault, Kind, Lexer};
use crate::syntax::stand_in::{self, NAME, STRAY, STRING, Tok, UNCLOSED_STRING};
use crate::syntax::{Span, Sym, parser, spelling};

/// Faults whose meaning is plain are reported and mended here; the others stop the parser later.
pub fn read(text: &str) -> (Vec<Tok>, Repaired) {
    let (mut tokens, mut found) = (Vec::new(), Repaired::default());
    for token in Lexer::new(text, 0).code() {
        let spelt = token.span.of(text);
        if let Kind::Fault(fault) = token.kind
            && !matches!(fault, Fault::Character | Fault::UnclosedString)
        {
            found.errors.push(messages::fault(fault, text, token.span));
        }
        let text = match token.kind {
            Kind::Fault(Fault::Word) => parser::keyword(&spelling::latinized(spelt)).unwrap_or(NAME),
            Kind::Fault(Fault::TypographicString | Fault::EncodedString) => STRING,
            Kind::Fault(Fault::Escaped) => lexer::unescaped(spelt).map_or(STRAY, |(operator, _)| operator),
            Kind::Fault(Fault::Character) => STRAY,
            Kind::Fault(Fault::UnclosedString) => UNCLOSED_STRING,
            Kind::Fault(Fault::UnclosedRemark) => {
                found.dropped.push(token.span);
                found.swallowed = true;
                found.damaged.push(Span::new(0, text.len()));
                continue;
            }
            Kind::Remark | Kind::Fault(Fault::Space) => continue,
            sound => stand_in::of_token(sound, spelt).unwrap_or(STRAY),
        };
        tokens.push(Tok { text, span: token.span });
    }
    (tokens, found)
}

/// Every word of `text` that could be a name.
pub fn names_in(text: &str) -> impl Iterator<Item = Sym> {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.filter(|word| word.starts_with(char::is_alphabetic)).take(10_000).map(Sym::new)
}

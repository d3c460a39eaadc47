//! Tokens as short stand-ins, such as `x` for any name. Lowering reads the real spelling from the span.
//!
//! So tree-sitter reads a third of the text, much of a schema turns out to be the same text, and a repair
//! can make tokens up.

use super::lexer::{Kind, Lexer, PUNCTUATION};
use super::{Span, parser};

/// The grammar takes neither of these.
pub const STRAY: &str = "#";
pub const UNCLOSED_STRING: &str = "$";
pub const NAME: &str = "x";
pub const STRING: &str = "''";
pub const INTEGER: &str = "1";
const REAL: &str = "1.";
const BINARY: &str = "%1";

#[derive(Clone, Copy, Debug)]
pub struct Tok {
    pub text: &'static str,
    /// Empty for a token that a repair made up.
    pub span: Span,
}

impl Tok {
    pub fn invented(text: &'static str, at: u32) -> Tok {
        Tok { text, span: Span::empty(at) }
    }

    pub fn is_word(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_alphabetic())
    }

    pub fn ends_block(&self) -> bool {
        self.text.starts_with("END") || matches!(self.text, "ELSE" | "OTHERWISE")
    }
}

/// `None` for a remark or a fault.
pub fn of_token(kind: Kind, spelt: &str) -> Option<&'static str> {
    Some(match kind {
        Kind::Word => parser::keyword(spelt).unwrap_or(NAME),
        Kind::Integer => INTEGER,
        Kind::Real => REAL,
        Kind::Binary => BINARY,
        Kind::String => STRING,
        Kind::Punctuation => punctuation(spelt)?,
        Kind::Remark | Kind::Fault(_) => return None,
    })
}

/// The same by the grammar's name for a token.
pub fn of_kind(kind: &'static str) -> Option<&'static str> {
    match kind {
        "identifier" => Some(NAME),
        "integer_literal" => Some(INTEGER),
        "real_literal" => Some(REAL),
        "binary_literal" => Some(BINARY),
        "string_literal" => Some(STRING),
        _ => parser::is_keyword(kind).then_some(kind).or(punctuation(kind)),
    }
}

fn punctuation(spelt: &str) -> Option<&'static str> {
    match spelt {
        "(" => Some("("),
        ")" => Some(")"),
        ";" => Some(";"),
        "," => Some(","),
        "." => Some("."),
        ":" => Some(":"),
        _ => PUNCTUATION.into_iter().find(|it| it.len() == spelt.len() && it.bytes().eq(spelt.bytes())),
    }
}

/// `None` if the text has a fault.
pub fn read(text: &str) -> Option<Vec<Tok>> {
    let mut tokens = Vec::with_capacity(text.len() / 6 + 2);
    for token in Lexer::new(text, 0).code() {
        tokens.push(Tok { text: of_token(token.kind, token.span.of(text))?, span: token.span });
    }
    Some(tokens)
}

/// Adds tokens to a text, with a space wherever two might read as another.
pub fn write(text: &mut String, tokens: impl Iterator<Item = &'static str>) {
    let stands_alone = |token: &str| matches!(token.as_bytes(), [b';' | b',' | b')' | b'[' | b']' | b'\\']);
    let mut last = ";";
    for token in tokens {
        let is_tight = matches!((last, token), (_, "(") | (NAME, "." | ":") | ("." | ":", NAME))
            || (last == "(" && !token.starts_with('*'));
        if !(is_tight || stands_alone(last) || stands_alone(token)) {
            text.push(' ');
        }
        text.push_str(token);
        last = token;
    }
}

//! Placeholder tokens: the shortest spelling of each kind of token, such as `x` for any name.
//!
//! tree-sitter is given `x:x>1;` in place of `wr1 : diameter > 20;`. So it reads a third of the text, much of a schema
//! turns out to be the same text, and a repair can invent tokens. Lowering reads the real spelling from the span.

use super::lexer::{Lexer, PUNCTUATION, TokenKind};
use super::{Span, parser};

pub const NAME: &str = "x";
pub const STRING: &str = "''";
pub const INTEGER: &str = "1";
const REAL: &str = "1.";
const BINARY: &str = "%1";

// The grammar refuses these two everywhere.
pub const STRAY: &str = "#";
pub const UNCLOSED_STRING: &str = "$";

#[derive(Clone, Copy, Debug)]
pub struct Placeholder {
    /// A keyword in upper case, punctuation, or one of the constants of this module.
    pub text: &'static str,
    /// The place of the real token. It is empty for an invented one.
    pub span: Span,
}

impl Placeholder {
    pub fn invented(text: &'static str, at: u32) -> Placeholder {
        Placeholder { text, span: Span::empty(at) }
    }

    pub fn is_invented(&self) -> bool {
        self.span.is_empty()
    }

    /// Says whether it is a name or a keyword.
    pub fn is_word(&self) -> bool {
        self.text.starts_with(|it: char| it.is_ascii_alphabetic())
    }

    pub fn ends_block(&self) -> bool {
        self.text.starts_with("END") || matches!(self.text, "ELSE" | "OTHERWISE")
    }
}

/// Returns the placeholder for a token of the lexer, or `None` for a remark or a fault.
pub fn for_token(kind: TokenKind, spelling: &str) -> Option<&'static str> {
    match kind {
        TokenKind::Word => Some(parser::keyword(spelling).unwrap_or(NAME)),
        TokenKind::Integer => Some(INTEGER),
        TokenKind::Real => Some(REAL),
        TokenKind::Binary => Some(BINARY),
        TokenKind::String => Some(STRING),
        TokenKind::Punctuation => for_punctuation(spelling),
        TokenKind::Remark | TokenKind::Fault(_) => None,
    }
}

/// Returns the placeholder for the token that the grammar calls `kind`.
pub fn for_node_kind(kind: &'static str) -> Option<&'static str> {
    match kind {
        "identifier" => Some(NAME),
        "integer_literal" => Some(INTEGER),
        "real_literal" => Some(REAL),
        "binary_literal" => Some(BINARY),
        "string_literal" => Some(STRING),
        _ if parser::is_keyword(kind) => Some(kind),
        _ => for_punctuation(kind),
    }
}

fn for_punctuation(spelling: &str) -> Option<&'static str> {
    match spelling {
        // These arms only spare the most frequent punctuation the search.
        "(" => Some("("),
        ")" => Some(")"),
        ";" => Some(";"),
        "," => Some(","),
        "." => Some("."),
        ":" => Some(":"),
        _ => PUNCTUATION.into_iter().find(|it| it.len() == spelling.len() && it.bytes().eq(spelling.bytes())),
    }
}

/// Returns the placeholders for all tokens of a text, or `None` if the lexer finds a fault in it.
pub fn read(text: &str) -> Option<Vec<Placeholder>> {
    let mut tokens = Vec::with_capacity(text.len() / 6 + 2);
    for token in Lexer::new(text, 0).without_remarks() {
        let placeholder = for_token(token.kind, token.span.of(text))?;
        tokens.push(Placeholder { text: placeholder, span: token.span });
    }
    Some(tokens)
}

/// Returns the tokens that make a whole schema of a schema's head, whose text ends at `at`.
pub fn schema_end(at: u32) -> [Placeholder; 2] {
    [Placeholder::invented("END_SCHEMA", at), Placeholder::invented(";", at)]
}

/// Appends placeholders to a text for tree-sitter.
pub fn write(text: &mut String, tokens: impl Iterator<Item = &'static str>) {
    let mut previous = ";";
    for token in tokens {
        if needs_space_between(previous, token) {
            text.push(' ');
        }
        text.push_str(token);
        previous = token;
    }
}

/// Says whether two placeholders might read as something else if they touched.
fn needs_space_between(left: &str, right: &str) -> bool {
    let never_joins = |token: &str| matches!(token.as_bytes(), [b';' | b',' | b')' | b'[' | b']' | b'\\']);

    match (left, right) {
        (_, "(") | (NAME, "." | ":") | ("." | ":", NAME) => false,
        // `(*` would open a remark.
        ("(", _) => right.starts_with('*'),
        _ => !never_joins(left) && !never_joins(right),
    }
}

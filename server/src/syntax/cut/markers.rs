//! Markers are the keywords at which a file may be cut. This file decides whether a word is one.

use crate::syntax::lexer::{Fault, Token, TokenKind};
use crate::syntax::piece_kind::PieceKind;
use crate::syntax::{Span, parser, spelling};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Marker {
    pub kind: MarkerKind,
    /// The keyword. For one that closes, this includes the `;` after it.
    pub span: Span,
    /// The offset where the token before it ends.
    pub previous_end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkerKind {
    Open(Block),
    Close(Block),
    /// The start of a schema's head or of an interface, which the first `;` ends.
    Clause(PieceKind),
    SchemaEnd,
    FileEnd,
}

impl MarkerKind {
    pub fn is_closer(self) -> bool {
        matches!(self, MarkerKind::Close(_) | MarkerKind::SchemaEnd)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Block {
    /// An entity, a type or a subtype constraint.
    Leaf,
    Constants,
    /// A function or a procedure.
    Algorithm,
    Rule,
}

impl Block {
    pub fn can_hold_declarations(self) -> bool {
        matches!(self, Block::Algorithm | Block::Rule)
    }

    pub fn piece_kind(self) -> PieceKind {
        if self == Block::Constants { PieceKind::Constants } else { PieceKind::Declaration }
    }
}

const KEYWORDS: [(&str, MarkerKind); 18] = [
    ("ENTITY", MarkerKind::Open(Block::Leaf)),
    ("TYPE", MarkerKind::Open(Block::Leaf)),
    ("SUBTYPE_CONSTRAINT", MarkerKind::Open(Block::Leaf)),
    ("CONSTANT", MarkerKind::Open(Block::Constants)),
    ("FUNCTION", MarkerKind::Open(Block::Algorithm)),
    ("PROCEDURE", MarkerKind::Open(Block::Algorithm)),
    ("RULE", MarkerKind::Open(Block::Rule)),
    ("SCHEMA", MarkerKind::Clause(PieceKind::SchemaHead)),
    ("USE", MarkerKind::Clause(PieceKind::Interface)),
    ("REFERENCE", MarkerKind::Clause(PieceKind::Interface)),
    ("END_ENTITY", MarkerKind::Close(Block::Leaf)),
    ("END_TYPE", MarkerKind::Close(Block::Leaf)),
    ("END_SUBTYPE_CONSTRAINT", MarkerKind::Close(Block::Leaf)),
    ("END_CONSTANT", MarkerKind::Close(Block::Constants)),
    ("END_FUNCTION", MarkerKind::Close(Block::Algorithm)),
    ("END_PROCEDURE", MarkerKind::Close(Block::Algorithm)),
    ("END_RULE", MarkerKind::Close(Block::Rule)),
    ("END_SCHEMA", MarkerKind::SchemaEnd),
];

/// For each first letter, this has a bit for the length of each keyword. It rules out most words at once.
const KEYWORD_LENGTHS: [u32; 32] = {
    let mut lengths = [0; 32];
    let mut index = 0;
    while index < KEYWORDS.len() {
        let keyword = KEYWORDS[index].0.as_bytes();
        lengths[parser::letter_number(keyword[0])] |= 1 << keyword.len();
        index += 1;
    }
    lengths
};

/// A token with its neighbours.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub previous: Span,
    pub token: Token,
    pub next: Option<Token>,
    /// Whether the previous token ended a declaration, an interface or the head of a schema.
    pub is_between_declarations: bool,
}

impl Candidate {
    /// Returns the marker that the token is, if it is one.
    #[inline]
    pub fn marker(self, text: &str) -> Option<Marker> {
        if !is_word(self.token) {
            return None;
        }

        let kind = match exact_keyword(self.token.span.of(text)) {
            Some(kind) if kind.is_closer() || self.is_placed_like_an_opener(text) => kind,
            None if self.is_between_declarations => self.misspelt_opener(text)?,
            _ => return None,
        };

        let span = match self.next {
            Some(next) if kind.is_closer() && next.span.of(text) == ";" => self.token.span.to(next.span),
            _ => self.token.span,
        };
        Some(Marker { kind, span, previous_end: self.previous.end })
    }

    /// Tells `TYPE label = …` from `type : label;`, which misuses a reserved word and opens nothing.
    fn is_placed_like_an_opener(self, text: &str) -> bool {
        let previous = self.previous.of(text);
        let gap = Span { start: self.previous.end, end: self.token.span.start };
        let stands_first = previous.is_empty() || previous == ";" || gap.of(text).contains(['\n', '\r']);
        if stands_first {
            let next = self.next.map_or("", |next| next.span.of(text));
            return !matches!(next, ":" | "," | ")" | "." | ":=");
        }

        // Inside a line, it opens something only if a `;` seems to be missing before it.
        previous.ends_with(|it: char| it.is_alphanumeric() || it == ')') && self.precedes_name(text)
    }

    /// Recognizes a head such as `ENTTY part`.
    fn misspelt_opener(self, text: &str) -> Option<MarkerKind> {
        let word = self.token.span.of(text);
        if !self.precedes_name(text) || parser::keyword(word).is_some() {
            return None;
        }

        let word = spelling::latinized(word);
        let mut openers = KEYWORDS.iter().filter(|(_, kind)| !kind.is_closer());
        openers.find(|(keyword, _)| spelling::is_typo(&word, keyword)).map(|&(_, kind)| kind)
    }

    /// Says whether a name follows, or the `FROM` of an interface.
    fn precedes_name(self, text: &str) -> bool {
        let Some(next) = self.next else { return false };
        is_word(next) && parser::keyword(next.span.of(text)).is_none_or(|keyword| keyword == "FROM")
    }
}

fn is_word(token: Token) -> bool {
    matches!(token.kind, TokenKind::Word | TokenKind::Fault(Fault::Word))
}

/// Returns the kind of marker for a word that is one of the [`KEYWORDS`].
fn exact_keyword(word: &str) -> Option<MarkerKind> {
    let lengths = KEYWORD_LENGTHS[parser::letter_number(word.bytes().next()?)];
    if word.len() >= 32 || lengths & (1 << word.len()) == 0 {
        return None;
    }
    KEYWORDS.iter().find(|(keyword, _)| keyword.eq_ignore_ascii_case(word)).map(|&(_, kind)| kind)
}

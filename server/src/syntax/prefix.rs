//! The text of a piece before a cursor: its tokens, and what the grammar lets come next.

use super::lexer::{Fault, Kind, Lexer, closes_declaration};
use super::stand_in::{NAME, Tok};
use super::{ParsedFile, Span, parser, repair};

pub struct Prefix<'a> {
    text: &'a str,
    /// Where it starts in the file. Its tokens' spans count from there.
    pub start: u32,
    /// The piece that the cursor is in or continues, as an index into the file's.
    pub piece: Option<usize>,
    tokens: Vec<Tok>,
    lookahead: Vec<&'static str>,
}

/// What the text at a cursor is part of.
pub enum Surroundings {
    Code,
    /// From its opening quote to the cursor.
    String(Span),
    /// From its opening mark to the cursor.
    Remark(Span),
}

/// The piece that the cursor is in, or one before it that a syntax error leaves unfinished.
fn piece_for(text: &str, file: &ParsedFile, offset: u32) -> Option<usize> {
    let index = file.pieces.partition_point(|placed| placed.span.start < offset).checked_sub(1)?;
    let placed = &file.pieces[index];
    let mut last =
        placed.span.of(text).trim_end_matches(';').rsplit(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let is_closed = placed.span.of(text).ends_with(';')
        && (placed.piece.decls.is_empty()
            || placed.piece.errors.is_empty()
            || last.next().is_some_and(closes_declaration));
    (offset < placed.span.end || !is_closed).then_some(index)
}

pub fn surroundings(text: &str, file: &ParsedFile, offset: u32) -> Surroundings {
    let after = file.pieces.partition_point(|placed| placed.span.start < offset);
    let start = after.checked_sub(1).map_or(0, |index| file.pieces[index].span.start);
    let last = Lexer::new(&text[..offset as usize], start).last().filter(|it| !it.span.is_empty());
    match last
        .map(|token| (token.kind, Span { start: token.span.start, end: offset }, token.span.end == offset))
    {
        Some((Kind::Fault(Fault::UnclosedString), span, _)) if !span.of(text).contains(['\n', '\r']) => {
            Surroundings::String(span)
        }
        Some((Kind::Remark, span, true)) if span.of(text).starts_with("--") => Surroundings::Remark(span),
        _ => match file.remarks[..file.remarks.partition_point(|it| it.span.start < offset)].last() {
            Some(remark) if offset < remark.span.end => {
                Surroundings::Remark(Span { start: remark.span.start, end: offset })
            }
            _ => match last {
                Some(token) if token.kind == Kind::Fault(Fault::UnclosedRemark) => {
                    Surroundings::Remark(Span { start: token.span.start, end: offset })
                }
                _ => Surroundings::Code,
            },
        },
    }
}

impl<'a> Prefix<'a> {
    /// Syntax errors before `offset` are repaired first.
    pub fn new(text: &'a str, file: &ParsedFile, offset: u32) -> Prefix<'a> {
        let piece = piece_for(text, file, offset);
        let start = piece.map_or(offset, |index| file.pieces[index].span.start);
        let text = Span { start, end: offset }.of(text);
        let (tokens, lookahead) = repair::until_the_end(text);
        Prefix { text, start, piece, tokens, lookahead }
    }

    /// Its tokens from the last backwards: a keyword in upper case, punctuation, or `x` for a name.
    pub fn backwards(&self) -> impl Iterator<Item = (&'static str, Span)> + Clone {
        self.tokens.iter().rev().map(|token| (token.text, token.span))
    }

    /// The token `steps` before the cursor, from 0.
    pub fn back(&self, steps: usize) -> &'static str {
        self.backwards().nth(steps).map_or("", |(text, _)| text)
    }

    pub fn spelling(&self, steps: usize) -> &'a str {
        self.backwards().nth(steps).map_or("", |(_, span)| span.of(self.text))
    }

    pub fn first(&self) -> &'static str {
        self.tokens.first().map_or("", |token| token.text)
    }

    /// For each bracket that is open, innermost first: how many steps back it is, and the commas since.
    pub fn open_brackets(&self) -> Vec<(usize, usize)> {
        let (mut open, mut depth, mut commas) = (Vec::new(), 0, 0);
        for (steps, (token, _)) in self.backwards().enumerate() {
            match token {
                ")" | "]" | "}" => depth += 1,
                "(" | "[" | "{" if depth > 0 => depth -= 1,
                "(" | "[" | "{" => open.push((steps, std::mem::take(&mut commas))),
                "," if depth == 0 => commas += 1,
                _ => {}
            }
        }
        open
    }

    pub fn name_may_follow(&self) -> bool {
        self.may_follow(NAME)
    }

    /// Whether this keyword or mark may come next.
    pub fn may_follow(&self, kind: &str) -> bool {
        self.lookahead.contains(&kind)
    }

    /// The keywords that can come next, among those that `wanted` accepts.
    pub fn keywords(&self, wanted: impl Fn(&str) -> bool) -> Vec<&'static str> {
        self.lookahead.iter().copied().filter(|it| parser::is_keyword(it) && wanted(it)).collect()
    }
}

pub fn is_reserved(word: &str) -> bool {
    parser::keyword(word).is_some()
}

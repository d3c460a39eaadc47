//! The text of a piece before a cursor: its tokens, and what the grammar lets come next.

use std::mem;

use super::lexer::is_closing_keyword;
use super::placeholder::{NAME, Placeholder};
use super::repair::{self, RepairedPrefix};
use super::{ParsedFile, PlacedPiece, Span, parser};

pub struct Prefix<'a> {
    text: &'a str,
    /// The offset where it starts in the file. The spans of its tokens count from there.
    pub start: u32,
    /// The index of the piece that the cursor is in or continues.
    pub piece: Option<usize>,
    tokens: Vec<Placeholder>,
    lookahead: Vec<&'static str>,
}

impl<'a> Prefix<'a> {
    /// Reads the piece up to `offset`, and repairs the syntax errors in that part.
    pub fn new(text: &'a str, file: &ParsedFile, offset: u32) -> Prefix<'a> {
        let piece = piece_at_cursor(text, file, offset);
        let start = piece.map_or(offset, |index| file.pieces[index].span.start);
        let text = Span { start, end: offset }.of(text);

        let RepairedPrefix { tokens, lookahead } = repair::repair_prefix(text);
        Prefix { text, start, piece, tokens, lookahead }
    }

    /// Returns its tokens from the last backwards. Each is a placeholder: a keyword in upper case, punctuation, or
    /// `x` for a name.
    pub fn backwards(&self) -> impl Iterator<Item = (&'static str, Span)> + Clone {
        self.tokens.iter().rev().map(|token| (token.text, token.span))
    }

    /// Returns the placeholder that is `steps` tokens before the last one, or the empty string.
    pub fn token_back(&self, steps: usize) -> &'static str {
        self.backwards().nth(steps).map_or("", |(text, _)| text)
    }

    /// Returns the same token as [`Prefix::token_back`], as the user wrote it.
    pub fn spelling_back(&self, steps: usize) -> &'a str {
        self.backwards().nth(steps).map_or("", |(_, span)| span.of(self.text))
    }

    /// Returns the first placeholder of the piece, or the empty string.
    pub fn first(&self) -> &'static str {
        self.tokens.first().map_or("", |token| token.text)
    }

    /// Returns a pair for each open bracket, the innermost first: how many steps back it is, and how many commas it
    /// has so far.
    pub fn open_brackets(&self) -> Vec<(usize, usize)> {
        let mut open = Vec::new();
        let mut closed_depth = 0;
        let mut commas = 0;
        for (steps, (token, _)) in self.backwards().enumerate() {
            match token {
                ")" | "]" | "}" => closed_depth += 1,
                "(" | "[" | "{" if closed_depth > 0 => closed_depth -= 1,
                "(" | "[" | "{" => open.push((steps, mem::take(&mut commas))),
                "," if closed_depth == 0 => commas += 1,
                _ => {}
            }
        }
        open
    }

    pub fn name_may_follow(&self) -> bool {
        self.may_follow(NAME)
    }

    /// Says whether this keyword or punctuation may come next.
    pub fn may_follow(&self, token: &str) -> bool {
        self.lookahead.contains(&token)
    }

    /// Returns the keywords that can come next, among those that `wanted` accepts.
    pub fn keywords(&self, wanted: impl Fn(&str) -> bool) -> Vec<&'static str> {
        self.lookahead.iter().copied().filter(|it| parser::is_keyword(it) && wanted(it)).collect()
    }
}

/// Returns the piece that the cursor is in, or the one before it if a syntax error leaves that unfinished.
fn piece_at_cursor(text: &str, file: &ParsedFile, offset: u32) -> Option<usize> {
    let index = file.pieces.partition_point(|placed| placed.span.start < offset).checked_sub(1)?;
    let placed = &file.pieces[index];
    (offset < placed.span.end || !is_finished(text, placed)).then_some(index)
}

fn is_finished(text: &str, placed: &PlacedPiece) -> bool {
    let text = placed.span.of(text);
    if !text.ends_with(';') {
        return false;
    }
    if placed.piece.decls.is_empty() || placed.has_valid_syntax() {
        return true;
    }

    let mut words = text.trim_end_matches(';').rsplit(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    words.next().is_some_and(is_closing_keyword)
}

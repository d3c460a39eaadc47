//! The formatter. It changes only white space and the case of keywords. It leaves a piece with a syntax error as it
//! is, with the white space around it.
//!
//! `layout` turns the tree of a piece into a list of tokens, possible line breaks and groups, by the rules in `style`.
//! `printer` then decides which of those breaks it takes.

mod layout;
mod printer;
mod style;

use super::lexer::{Lexer, Token, TokenKind};
use super::piece_kind::PieceKind;
use super::tree::FlatTree;
use super::{ParsedFile, PlacedPiece, Span, cut, parser, phrases, placeholder};

/// Returns the replacements that format the pieces which touch `range`, in order. New lines end with `line_end`.
pub fn format(text: &str, file: &ParsedFile, line_end: &str, range: Span) -> Vec<(Span, String)> {
    let mut edits = Vec::new();
    let mut before = None;
    // The last round is for the gap after the last piece.
    for after in file.pieces.iter().map(Some).chain([None]) {
        let gap = Gap::between(text, before, after);
        let is_in_range = range.start <= gap.span.start && gap.span.end <= range.end;
        if is_in_range
            && gap.has_valid_neighbours()
            && let Some(formatted) = gap.format(text, line_end)
        {
            edits.push((gap.span, formatted));
        }

        if let Some(placed) = after
            && placed.has_valid_syntax()
            && placed.span.start <= range.end
            && range.start <= placed.span.end
            && let Some(formatted) = format_piece(placed.span.of(text), placed.kind, line_end)
        {
            edits.push((placed.span, formatted));
        }
        before = after;
    }

    // This is the last guard against lost text: an edit that would change a token or a remark is not made.
    edits.retain(|(span, new)| span.of(text) != new && have_same_tokens(span.of(text), new));
    edits
}

/// Formats a declaration, or a block of constants, that a generator has made. Returns `None` if it is no EXPRESS.
pub fn format_declaration(text: &str) -> Option<String> {
    let kind = if text.starts_with("CONSTANT") { PieceKind::Constants } else { PieceKind::Declaration };
    format_piece(text, kind, "\n")
}

fn format_piece(text: &str, kind: PieceKind, line_end: &str) -> Option<String> {
    let tree = match kind {
        PieceKind::SchemaEnd => return Some("END_SCHEMA;".to_owned()),
        PieceKind::SchemaHead => FlatTree::parse(&format!("{text} END_SCHEMA;")).ok()?,
        _ => match placeholder::read(text) {
            Some(tokens) => phrases::parse(&tokens).ok()?.with_punctuation(&tokens),
            None => FlatTree::parse(text).ok()?,
        },
    };
    Some(printer::print(&layout::items(text, tree.root()), line_end))
}

fn have_same_tokens(old: &str, new: &str) -> bool {
    let old_tokens = Lexer::new(old, 0).map(|token| formatted_spelling(old, token));
    let new_tokens = Lexer::new(new, 0).map(|token| formatted_spelling(new, token));
    old_tokens.eq(new_tokens)
}

/// Returns a keyword in upper case, and any other token as it is written.
fn formatted_spelling(text: &str, token: Token) -> &str {
    let written = token.span.of(text);
    if token.kind == TokenKind::Word { parser::keyword(written).unwrap_or(written) } else { written }
}

fn count_line_breaks(space: &str) -> usize {
    space.matches('\n').count().max(space.matches('\r').count())
}

/// The white space and the remarks between two pieces, or at either end of the file.
struct Gap<'a> {
    span: Span,
    before: Option<&'a PlacedPiece>,
    after: Option<&'a PlacedPiece>,
}

impl<'a> Gap<'a> {
    fn between(text: &str, before: Option<&'a PlacedPiece>, after: Option<&'a PlacedPiece>) -> Gap<'a> {
        let start = before.map_or(cut::content_start(text), |it| it.span.end);
        let end = after.map_or(text.len() as u32, |it| it.span.start);
        Gap { span: Span { start, end }, before, after }
    }

    fn has_valid_neighbours(&self) -> bool {
        self.before.is_none_or(PlacedPiece::has_valid_syntax)
            && self.after.is_none_or(PlacedPiece::has_valid_syntax)
    }

    /// A blank line separates declarations, but interfaces may stand together.
    fn needs_blank_line(&self) -> bool {
        let (Some(before), Some(after)) = (self.before, self.after) else { return false };
        before.kind != PieceKind::Interface || after.kind != PieceKind::Interface
    }

    /// Returns the formatted gap. A remark on the line of what precedes it stays there, and the others start a line.
    /// Returns `None` if the gap holds a closing NUL or Ctrl-Z, which stays where it is.
    fn format(&self, text: &str, line_end: &str) -> Option<String> {
        let mut formatted = String::new();
        let mut at = self.span.start;
        let mut is_file_start = self.before.is_none();
        // Two line breaks make a blank line. Only the first change of line has to make one.
        let mut least_breaks = if self.needs_blank_line() { 2 } else { 1 };

        for remark in Lexer::new(&text[..self.span.end as usize], at) {
            if remark.kind != TokenKind::Remark {
                return None;
            }

            let breaks = count_line_breaks(Span { start: at, end: remark.span.start }.of(text));
            if is_file_start {
                is_file_start = false;
            } else if breaks == 0 {
                formatted.push(' ');
            } else {
                formatted.push_str(&line_end.repeat(breaks.clamp(least_breaks, 2)));
                least_breaks = 1;
            }
            formatted.push_str(remark.span.of(text));
            at = remark.span.end;
        }

        if !is_file_start {
            let rest = Span { start: at, end: self.span.end }.of(text);
            let breaks = if self.after.is_some() { count_line_breaks(rest) } else { 1 };
            formatted.push_str(&line_end.repeat(breaks.clamp(least_breaks, 2)));
        }
        Some(formatted)
    }
}

#[cfg(test)]
mod tests;

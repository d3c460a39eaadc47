//! Cuts a file into pieces at its top-level declarations, also where an `END_…` is missing or a keyword is misspelt.
//!
//! ```text
//! SCHEMA s;                   Clause             a piece, up to its `;`
//! ENTITY a; id : STRING;      Open               a piece, up to the next marker, since its end is missing
//! TYPE t = REAL; END_TYPE;    Open, Close        a piece
//! some prose                                     a piece of stray text
//! END_SCHEMA;                 SchemaEnd          a piece
//! ```
//!
//! `scan` finds the *markers*, which are the keywords in the middle column. `nesting` pairs each marker that opens a
//! block with the one that closes it. This file then walks along the top-level markers.

mod markers;
mod nesting;
mod scan;

use self::markers::{Block, Marker, MarkerKind};
pub use self::scan::Scan;
use super::Span;
use super::lexer::Lexer;
use super::piece_kind::PieceKind;

pub struct Cuts {
    pub pieces: Vec<Cut>,
    pub scan: Scan,
}

/// The place of one piece, from its first token to its last.
#[derive(Clone, Copy)]
pub struct Cut {
    pub kind: PieceKind,
    pub span: Span,
}

/// With the text and the scan of an `earlier` version, only the text near the edit is scanned.
pub fn cut(text: &str, earlier: Option<(&str, &Scan)>) -> Cuts {
    let text = trim_end(text);
    let start = content_start(text);
    let scan = match earlier {
        Some((old_text, old_scan)) => Scan::after_edit(text, start, trim_end(old_text), old_scan),
        None => Scan::new(text, start),
    };

    let markers = nesting::without_misplaced_openers(text, &scan.markers);
    let closers = nesting::match_closers(&markers);
    let pieces = Cutter { text, markers, closers }.cut_from(start);
    Cuts { pieces, scan }
}

/// Returns the offset after the byte-order mark, which an editor may pass on.
pub fn content_start(text: &str) -> u32 {
    const BYTE_ORDER_MARK: &str = "\u{feff}";
    if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() as u32 } else { 0 }
}

/// Returns the text before the NUL or Ctrl-Z with which old tools close a file. Editors put a line end after that.
pub fn without_closing_marks(text: &str) -> &str {
    let is_mark = |it: char| matches!(it, '\0' | '\x1a');
    let content_end = text.trim_end_matches(|it: char| is_mark(it) || it.is_ascii_whitespace()).len();
    match text[content_end..].find(is_mark) {
        Some(distance) => &text[..content_end + distance],
        None => text,
    }
}

fn trim_end(text: &str) -> &str {
    without_closing_marks(text).trim_ascii_end()
}

struct Cutter<'a> {
    text: &'a str,
    markers: Vec<Marker>,
    /// For each marker that opens a block, the index of the marker that closes it.
    closers: Vec<Option<usize>>,
}

struct PieceEnd {
    offset: u32,
    /// The index of the first marker after the piece.
    next_marker: usize,
}

impl Cutter<'_> {
    fn cut_from(&self, start: u32) -> Vec<Cut> {
        let mut pieces = Vec::new();
        let mut previous = PieceEnd { offset: start, next_marker: 0 };
        loop {
            // A closer that closes nothing is stray text.
            let at = self.skip_closers(previous.next_marker);
            let marker = &self.markers[at];
            pieces.extend(self.stray_text_between(previous.offset, marker.previous_end));

            let ending_at = |offset| PieceEnd { offset, next_marker: at + 1 };
            let (kind, end) = match marker.kind {
                MarkerKind::Open(block) => (block.piece_kind(), self.block_end(at, block)),
                MarkerKind::Clause(kind) => (kind, ending_at(self.clause_end(at))),
                MarkerKind::SchemaEnd => (PieceKind::SchemaEnd, ending_at(marker.span.end)),
                MarkerKind::Close(_) | MarkerKind::FileEnd => return pieces,
            };
            pieces.push(Cut { kind, span: Span { start: marker.span.start, end: end.offset } });
            previous = end;
        }
    }

    fn stray_text_between(&self, start: u32, end: u32) -> Option<Cut> {
        if end <= start {
            return None;
        }
        let first = Lexer::new(&self.text[..end as usize], start).without_remarks().next()?;
        Some(Cut { kind: PieceKind::Stray, span: Span { start: first.span.start, end } })
    }

    /// Returns the index of the first marker from `from` on that is no closer.
    fn skip_closers(&self, from: usize) -> usize {
        let closers = self.markers[from..].iter().take_while(|it| matches!(it.kind, MarkerKind::Close(_)));
        from + closers.count()
    }

    /// Returns the end of the first `;` outside parentheses, or else of the last token before the next marker.
    fn clause_end(&self, at: usize) -> u32 {
        let limit = self.markers[at + 1].previous_end;
        let mut depth = 0;
        for token in Lexer::new(&self.text[..limit as usize], self.markers[at].span.start) {
            match token.span.of(self.text) {
                "(" => depth += 1,
                ")" => depth -= 1,
                ";" if depth <= 0 => return token.span.end,
                _ => {}
            }
        }
        limit
    }

    /// Returns the end of the block that the marker `at` opens.
    fn block_end(&self, at: usize, block: Block) -> PieceEnd {
        if let Some(closer) = self.closers[at] {
            return PieceEnd { offset: self.markers[closer].span.end, next_marker: closer + 1 };
        }

        // Its end is missing, so it reaches up to the next marker that is not its own.
        let next_marker = if block.can_hold_declarations() {
            self.skip_nested_declarations(at, block)
        } else {
            self.skip_closers(at + 1)
        };
        PieceEnd { offset: self.markers[next_marker].previous_end, next_marker }
    }

    /// Returns the first marker after the algorithm that opens at `at` and has no end. The declarations that follow
    /// it are its own only if they are indented further, and if more of the algorithm comes after them.
    fn skip_nested_declarations(&self, at: usize, block: Block) -> usize {
        let own_indent = self.indent(at);
        let mut first_outside = self.skip_closers(at + 1);

        let mut candidate = first_outside;
        while let Some(closer) = self.closers[candidate] {
            let is_constants = self.markers[candidate].kind == MarkerKind::Open(Block::Constants);
            if self.indent(candidate) <= own_indent && !is_constants {
                break;
            }
            candidate = self.skip_closers(closer + 1);

            // If it is the nested algorithm that lacks its end, it was paired with the end of the outer one.
            let is_outer_end =
                self.markers[closer].kind == MarkerKind::Close(block) && self.indent(closer) == own_indent;
            let code_follows = self.markers[candidate].previous_end > self.markers[closer].span.end;
            if is_outer_end || code_follows {
                first_outside = candidate;
            }
        }
        first_outside
    }

    /// Returns the indentation of a marker, or `None` if it does not begin its line.
    fn indent(&self, at: usize) -> Option<usize> {
        let before = &self.text[..self.markers[at].span.start as usize];
        let before_indent = before.trim_end_matches([' ', '\t']);
        let begins_line = before_indent.is_empty() || before_indent.ends_with(['\n', '\r']);
        begins_line.then_some(before.len() - before_indent.len())
    }
}

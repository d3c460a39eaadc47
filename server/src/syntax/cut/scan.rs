//! Finds the markers and the remarks of a file.
//!
//! After a marker such as `END_ENTITY;`, the scan goes on in the same way whatever came before. That is a *restart
//! point*. So after an edit only the text between the nearest unchanged restart points is scanned, and a large file is
//! scanned in two halves at once.

use super::markers::{Candidate, Marker, MarkerKind};
use crate::syntax::Span;
use crate::syntax::lexer::{Lexer, Token, TokenKind};

/// A longer text is scanned in two halves at once.
const PARALLEL_BYTES: usize = 256 * 1024;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Scan {
    /// The last one is the end of the file.
    pub(super) markers: Vec<Marker>,
    pub remarks: Vec<Span>,
    /// The faults that later text may yet close, such as a `(*` or a quote.
    unclosed: Vec<Span>,
}

impl Scan {
    pub(super) fn new(text: &str, start: u32) -> Scan {
        Scan::in_halves(text, start).unwrap_or_else(|| Scan::in_one_pass(text, start))
    }

    fn in_one_pass(text: &str, start: u32) -> Scan {
        let mut scan = Scan::default();
        scan.read(text, Span::empty(start), |_| false);
        scan
    }

    /// Returns `None` if the text is short, or has no restart point in its second half.
    fn in_halves(text: &str, start: u32) -> Option<Scan> {
        if text.len() <= PARALLEL_BYTES {
            return None;
        }
        let middle = guess_restart_point(text, text.len() / 2)?;

        let mut first = Scan::default();
        let mut second = Scan::default();
        let (stopped_at, _) = rayon::join(
            || first.read(text, Span::empty(start), |span| span.end as usize == middle),
            || second.read(text, Span::new(middle - 1, middle), |_| false),
        );

        // If the middle lies in a remark or a string, the first scan has not stopped there but has read all the text.
        if stopped_at.is_some() {
            first.copy_from(&second, |_| true, 0);
        }
        Some(first)
    }

    /// Scans the edited part of `text`, and copies the rest from the scan of the old text.
    pub(super) fn after_edit(text: &str, start: u32, old_text: &str, old: &Scan) -> Scan {
        let same_start = common_prefix_length(old_text.as_bytes(), text.as_bytes());
        let same_end =
            common_suffix_length(&old_text.as_bytes()[same_start..], &text.as_bytes()[same_start..]);

        // The edit may close a remark or a string that opens long before it.
        let mut unaffected_end = same_start as u32;
        if let Some(unclosed) = old.unclosed.first() {
            unaffected_end = unaffected_end.min(unclosed.start);
        }

        let mut scan = Scan::default();
        let mut previous = Span::empty(start);
        let restart =
            old.markers.iter().rfind(|it| it.span.end <= unaffected_end && is_restart_point(it, old_text));
        if let Some(restart) = restart {
            scan.copy_from(old, |span| span.start < restart.span.end, 0);
            // This is its `;`.
            previous = Span { start: restart.span.end - 1, end: restart.span.end };
        }

        let growth = (text.len() as u32).wrapping_sub(old_text.len() as u32) as i32;
        let old_span = |span: Span| moved(span, growth.wrapping_neg());
        let is_old_marker =
            |span: Span| old.markers.binary_search_by_key(&old_span(span), |it| it.span).is_ok();
        let is_after_edit = |span: Span| span.start as usize >= text.len() - same_end;

        if let Some(stopped_at) = scan.read(text, previous, |span| is_after_edit(span) && is_old_marker(span))
        {
            scan.copy_from(old, |span| span.start >= old_span(stopped_at).end, growth);
        }
        scan
    }

    /// Scans the text after the token `previous`. Stops at the first restart point that `should_stop` accepts, and
    /// returns its span. Returns `None` at the end of the text.
    fn read(&mut self, text: &str, mut previous: Span, should_stop: impl Fn(Span) -> bool) -> Option<Span> {
        let mut lexer = Lexer::new(text, previous.end);
        let mut is_between_declarations = true;
        // This is set from a marker such as `END_TYPE` or `USE` up to the `;` that ends its declaration or clause.
        let mut awaits_last_semicolon = false;

        let mut next = self.next_token(&mut lexer);
        while let Some(token) = next {
            next = self.next_token(&mut lexer);

            let candidate = Candidate { previous, token, next, is_between_declarations };
            if let Some(marker) = candidate.marker(text) {
                self.markers.push(marker);
                awaits_last_semicolon = !matches!(marker.kind, MarkerKind::Open(_));
                if is_restart_point(&marker, text) && should_stop(marker.span) {
                    return Some(marker.span);
                }
            }

            is_between_declarations = awaits_last_semicolon && token.span.of(text) == ";";
            if is_between_declarations {
                awaits_last_semicolon = false;
            }
            previous = token.span;
        }

        let end = Span::empty(text.len() as u32);
        self.markers.push(Marker { kind: MarkerKind::FileEnd, span: end, previous_end: previous.end });
        None
    }

    /// Returns the next token that is no remark, and records the remarks and the unclosed faults on the way.
    fn next_token(&mut self, lexer: &mut Lexer) -> Option<Token> {
        for token in lexer {
            match token.kind {
                TokenKind::Remark => {
                    self.remarks.push(token.span);
                    continue;
                }
                TokenKind::Fault(fault) if fault.depends_on_later_text() => self.unclosed.push(token.span),
                _ => {}
            }
            return Some(token);
        }
        None
    }

    /// Appends all of another scan whose span `is_wanted`, moved by `shift` bytes.
    fn copy_from(&mut self, other: &Scan, is_wanted: impl Fn(Span) -> bool, shift: i32) {
        for marker in other.markers.iter().filter(|it| is_wanted(it.span)) {
            self.markers.push(Marker {
                kind: marker.kind,
                span: moved(marker.span, shift),
                previous_end: marker.previous_end.wrapping_add_signed(shift),
            });
        }
        self.remarks.extend(other.remarks.iter().filter(|&&it| is_wanted(it)).map(|&it| moved(it, shift)));
        self.unclosed.extend(other.unclosed.iter().filter(|&&it| is_wanted(it)).map(|&it| moved(it, shift)));
    }
}

fn is_restart_point(marker: &Marker, text: &str) -> bool {
    matches!(marker.kind, MarkerKind::Close(_)) && marker.span.of(text).ends_with(';')
}

/// Returns the end of the first text after `from` that looks like a restart point. It may lie in a remark or a string.
fn guess_restart_point(text: &str, from: usize) -> Option<usize> {
    let rest = &text.as_bytes()[from..];
    let end_of = |closer: &str| Some(from + memchr::memmem::find(rest, closer.as_bytes())? + closer.len());
    ["END_ENTITY;", "END_FUNCTION;"].into_iter().filter_map(end_of).min()
}

fn moved(span: Span, shift: i32) -> Span {
    Span { start: span.start.wrapping_add_signed(shift), end: span.end.wrapping_add_signed(shift) }
}

/// Two texts are compared in blocks of this many bytes. That is faster, and may only miss a few common bytes.
const BLOCK: usize = 32;

fn common_prefix_length(old: &[u8], new: &[u8]) -> usize {
    BLOCK * old.chunks_exact(BLOCK).zip(new.chunks_exact(BLOCK)).take_while(|(a, b)| a == b).count()
}

fn common_suffix_length(old: &[u8], new: &[u8]) -> usize {
    BLOCK * old.rchunks_exact(BLOCK).zip(new.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_halves_read_like_the_whole() {
        let many = "ENTITY e; -- remark\nEND_ENTITY;\n".repeat(PARALLEL_BYTES / 16);
        for text in
            [many.clone(), format!("TYPE t = REAL; END_TYPE; (* {many} *) ENTITY"), format!("(* {many}")]
        {
            assert!(Scan::in_halves(&text, 0) == Some(Scan::in_one_pass(&text, 0)));
        }
    }
}

//! Cuts a file at its top-level declarations, also where an `END_…` is missing or a keyword misspelt.

use super::Span;
use super::lexer::Lexer;
use super::markers::{Block, Mark, Marker, Scan};
use super::part::Part;

pub struct Cuts {
    /// From the first token of each piece to its last.
    pub pieces: Vec<(Part, Span)>,
    pub scan: Scan,
}

pub fn cut(text: &str, earlier: Option<(&str, &Scan)>) -> Cuts {
    let text = content(text);
    // An editor may pass a byte-order mark on.
    let start = if text.starts_with('\u{feff}') { 3 } else { 0 };
    let scan = Scan::new(text, start, earlier.map(|(text, scan)| (content(text), scan)));
    let markers = without_intruders(text, &scan.markers);
    let cutter = Cutter { text, closers: match_closers(&markers), markers };
    Cuts { pieces: cutter.pieces(start), scan }
}

/// Old tools close a file with NUL or Ctrl-Z, and editors put a line end after that.
pub fn without_closing_marks(text: &str) -> &str {
    let is_mark = |c: char| matches!(c, '\0' | '\x1a');
    let end = text.trim_end_matches(|c: char| is_mark(c) || c.is_ascii_whitespace()).len();
    text[end..].find(is_mark).map_or(text, |at| &text[..end + at])
}

fn content(text: &str) -> &str {
    without_closing_marks(text).trim_ascii_end()
}

/// An opener inside an entity or a type means that an `END_…` is missing, or is itself the slip. It is
/// the slip if it heads no declaration, or if the next end is the enclosing one's and not its own.
fn without_intruders(text: &str, markers: &[Marker]) -> Vec<Marker> {
    let word = |marker: &Marker| {
        marker.span.of(text).trim_end_matches(|c: char| !c.is_alphabetic()).to_ascii_uppercase()
    };
    let mut kept: Vec<Marker> = Vec::with_capacity(markers.len());
    let mut markers = markers.iter().copied().peekable();
    while let Some(marker) = markers.next() {
        if let (Some(open), Mark::Open(_), Some(next)) = (kept.last(), marker.mark, markers.peek())
            && matches!((open.mark, next.mark), (Mark::Open(Block::Leaf), Mark::Close(Block::Leaf)))
            && word(next) == format!("END_{}", word(open))
        {
            let before = text[..marker.span.start as usize].trim_end_matches([' ', '\t']);
            let follower =
                Lexer::new(text, marker.span.end).code().nth(1).map_or("", |token| token.span.of(text));
            let heads = [";", "=", "FOR", "ABSTRACT", "SUBTYPE", "SUPERTYPE"]
                .iter()
                .any(|it| it.eq_ignore_ascii_case(follower));
            let own_line =
                before.ends_with([';', '\n', '\r']) || text[..marker.preceded as usize].ends_with(';');
            if !(heads && own_line && word(open) == word(&marker)) {
                continue;
            }
        }
        kept.push(marker);
    }
    kept
}

/// For each marker that opens a block, the marker that closes it.
fn match_closers(markers: &[Marker]) -> Vec<Option<usize>> {
    let mut closers = vec![None; markers.len()];
    let mut open: Vec<(usize, Block)> = Vec::new();
    for (at, marker) in markers.iter().enumerate() {
        let in_leaf = open.last().is_some_and(|(_, block)| !block.nests());
        match marker.mark {
            Mark::Open(Block::Rule) => open = vec![(at, Block::Rule)],
            Mark::Open(block) => {
                open.truncate(open.len() - usize::from(in_leaf));
                open.push((at, block));
            }
            Mark::Close(block) if block.nests() || in_leaf => {
                if block.nests() && in_leaf && open.len() > 1 {
                    open.pop();
                }
                if let Some((opener, _)) = open.pop() {
                    closers[opener] = Some(at);
                }
            }
            Mark::Close(_) => {}
            Mark::Clause(_) | Mark::SchemaEnd | Mark::FileEnd => open.clear(),
        }
    }
    closers
}

struct Cutter<'a> {
    text: &'a str,
    markers: Vec<Marker>,
    closers: Vec<Option<usize>>,
}

impl Cutter<'_> {
    fn pieces(&self, start: u32) -> Vec<(Part, Span)> {
        let (mut pieces, mut at, mut done) = (Vec::new(), 0, start);
        loop {
            // A closer that closes nothing is stray text.
            at = self.skip_closers(at);
            let marker = &self.markers[at];
            if marker.preceded > done
                && let Some(first) = Lexer::new(&self.text[..marker.preceded as usize], done).code().next()
            {
                pieces.push((Part::Stray, Span { start: first.span.start, end: marker.preceded }));
            }
            let (part, next, end) = match marker.mark {
                Mark::Open(block) => {
                    let (next, end) = self.block_end(at, block);
                    (if block == Block::Constants { Part::Constants } else { Part::Declaration }, next, end)
                }
                Mark::Clause(part) => (part, at + 1, self.clause_end(at)),
                Mark::SchemaEnd => (Part::SchemaEnd, at + 1, marker.span.end),
                Mark::Close(_) | Mark::FileEnd => return pieces,
            };
            pieces.push((part, Span { start: marker.span.start, end }));
            (at, done) = (next, end);
        }
    }

    fn skip_closers(&self, from: usize) -> usize {
        from + self.markers[from..].iter().take_while(|marker| matches!(marker.mark, Mark::Close(_))).count()
    }

    fn clause_end(&self, at: usize) -> u32 {
        let limit = self.markers[at + 1].preceded;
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

    /// The first marker after the block that opens at `at`, and the offset where the block ends.
    fn block_end(&self, at: usize, block: Block) -> (usize, u32) {
        if let Some(closer) = self.closers[at] {
            return (closer + 1, self.markers[closer].span.end);
        }
        // Its end is missing. The declarations that follow an algorithm are its own only if they are
        // indented so, and if more of the algorithm comes after them.
        let own = self.indent(at);
        let mut next = self.skip_closers(at + 1);
        let mut ahead = next;
        while block.nests()
            && let Some(closer) = self.closers[ahead]
            && (self.indent(ahead) > own || self.markers[ahead].mark == Mark::Open(Block::Constants))
        {
            let took_our_end = self.markers[closer].mark == Mark::Close(block) && self.indent(closer) == own;
            ahead = self.skip_closers(closer + 1);
            if took_our_end || self.markers[ahead].preceded > self.markers[closer].span.end {
                next = ahead;
            }
        }
        (next, self.markers[next].preceded)
    }

    /// `None` for a marker that does not begin its line.
    fn indent(&self, at: usize) -> Option<usize> {
        let before = &self.text[..self.markers[at].span.start as usize];
        let rest = before.trim_end_matches([' ', '\t']);
        (rest.is_empty() || rest.ends_with(['\n', '\r'])).then_some(before.len() - rest.len())
    }
}

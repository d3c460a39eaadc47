//! The keywords at which a file may be cut, and its remarks. After an edit, only the text near it is scanned.

use super::lexer::{Fault, Kind, Lexer, Token};
use super::part::Part;
use super::{Span, parser, spelling};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Block {
    /// An entity, a type or a subtype constraint, in which no declaration can nest.
    Leaf,
    Constants,
    Algorithm,
    Rule,
}

impl Block {
    pub fn nests(self) -> bool {
        matches!(self, Block::Algorithm | Block::Rule)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Open(Block),
    Close(Block),
    /// A schema's head or an interface, which its first `;` ends.
    Clause(Part),
    SchemaEnd,
    FileEnd,
}

const KEYWORDS: [(&str, Mark); 18] = [
    ("ENTITY", Mark::Open(Block::Leaf)),
    ("TYPE", Mark::Open(Block::Leaf)),
    ("SUBTYPE_CONSTRAINT", Mark::Open(Block::Leaf)),
    ("CONSTANT", Mark::Open(Block::Constants)),
    ("FUNCTION", Mark::Open(Block::Algorithm)),
    ("PROCEDURE", Mark::Open(Block::Algorithm)),
    ("RULE", Mark::Open(Block::Rule)),
    ("SCHEMA", Mark::Clause(Part::SchemaHead)),
    ("USE", Mark::Clause(Part::Interface)),
    ("REFERENCE", Mark::Clause(Part::Interface)),
    ("END_ENTITY", Mark::Close(Block::Leaf)),
    ("END_TYPE", Mark::Close(Block::Leaf)),
    ("END_SUBTYPE_CONSTRAINT", Mark::Close(Block::Leaf)),
    ("END_CONSTANT", Mark::Close(Block::Constants)),
    ("END_FUNCTION", Mark::Close(Block::Algorithm)),
    ("END_PROCEDURE", Mark::Close(Block::Algorithm)),
    ("END_RULE", Mark::Close(Block::Rule)),
    ("END_SCHEMA", Mark::SchemaEnd),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Marker {
    pub mark: Mark,
    /// The keyword, and the `;` after one that closes.
    pub span: Span,
    /// Where the token before it ends.
    pub preceded: u32,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Scan {
    /// The last is the file's end.
    pub markers: Vec<Marker>,
    pub remarks: Vec<Span>,
    /// Opening marks and quotes, which text further on may yet close.
    unclosed: Vec<Span>,
}

impl Marker {
    /// After `END_…;` the scan goes on alike, whatever came before.
    fn is_fresh_start(&self, text: &str) -> bool {
        matches!(self.mark, Mark::Close(_)) && self.span.of(text).ends_with(';')
    }
}

/// A longer text is scanned in two halves at once.
const PARALLEL_BYTES: usize = 256 * 1024;

impl Scan {
    pub fn new(text: &str, start: u32, earlier: Option<(&str, &Scan)>) -> Scan {
        let edited = earlier.map(|(old_text, old)| Scan::edited(text, start, old_text, old));
        edited.or_else(|| Scan::in_halves(text, start)).unwrap_or_else(|| {
            let mut scan = Scan::default();
            scan.read(text, Span::empty(start), |_| false);
            scan
        })
    }

    fn edited(text: &str, start: u32, old_text: &str, old: &Scan) -> Scan {
        let (prefix, suffix) = shared_ends(old_text.as_bytes(), text.as_bytes());
        let settled = old.unclosed.first().map_or(prefix, |span| prefix.min(span.start));
        let last = old.markers.iter().rfind(|it| it.span.end <= settled && it.is_fresh_start(old_text));
        let previous = last.map_or(Span::empty(start), |it| Span { start: it.span.end - 1, ..it.span });
        let mut scan = Scan::default();
        scan.copy(old, |span| (last.is_some() && span.start < previous.end).then_some(0));
        let growth = (text.len() as u32).wrapping_sub(old_text.len() as u32);
        let was = |span: Span| moved(span, growth.wrapping_neg());
        let is_known = |span: Span| {
            span.start >= text.len() as u32 - suffix
                && old.markers.binary_search_by_key(&was(span), |it| it.span).is_ok()
        };
        if let Some(known) = scan.read(text, previous, is_known) {
            scan.copy(old, |span| (span.start >= was(known).end).then_some(growth));
        }
        scan
    }

    /// The second half counts only if the first shows that its start is no part of a remark or string.
    fn in_halves(text: &str, start: u32) -> Option<Scan> {
        let (bytes, half) = (text.as_bytes(), Some(text.len()).filter(|&it| it > PARALLEL_BYTES)? / 2);
        let ends = ["END_ENTITY;", "END_FUNCTION;"]
            .map(|end| Some(memchr::memmem::find(&bytes[half..], end.as_bytes())? + end.len()));
        let middle = half + ends.into_iter().flatten().min()?;
        let (mut first, mut second) = (Scan::default(), Scan::default());
        let (met, _) = rayon::join(
            || first.read(text, Span::empty(start), |span| span.end as usize == middle),
            || second.read(text, Span::new(middle - 1, middle), |_| false),
        );
        first.copy(&second, |_| met.map(|_| 0));
        Some(first)
    }

    /// Goes on after the token `previous`, to the end or to the first fresh start at which it `stops`.
    fn read(&mut self, text: &str, mut previous: Span, stops: impl Fn(Span) -> bool) -> Option<Span> {
        let mut tokens = Lexer::new(text, previous.end);
        // Whether the last token ended something top-level, and whether the next `;` will.
        let (mut between, mut ending) = (true, false);
        let mut next = self.next_code(&mut tokens);
        while let Some(token) = next {
            next = self.next_code(&mut tokens);
            if let Some(mark) = mark_of(text, previous, token, next, between) {
                let closes = matches!(mark, Mark::Close(_) | Mark::SchemaEnd);
                let last = next.filter(|next| closes && next.span.of(text) == ";").unwrap_or(token);
                let marker = Marker { mark, span: token.span.to(last.span), preceded: previous.end };
                self.markers.push(marker);
                ending = !matches!(mark, Mark::Open(_));
                if marker.is_fresh_start(text) && stops(marker.span) {
                    return Some(marker.span);
                }
            }
            between = ending && token.span.of(text) == ";";
            ending &= !between;
            previous = token.span;
        }
        let end = Span::empty(text.len() as u32);
        self.markers.push(Marker { mark: Mark::FileEnd, span: end, preceded: previous.end });
        None
    }

    fn next_code(&mut self, tokens: &mut Lexer) -> Option<Token> {
        tokens.find(|token| {
            match token.kind {
                Kind::Remark => self.remarks.push(token.span),
                Kind::Fault(fault) if fault.looks_ahead() => self.unclosed.push(token.span),
                _ => {}
            }
            token.kind != Kind::Remark
        })
    }

    /// Adds what `shift` takes from another scan, moved by what it says.
    fn copy(&mut self, from: &Scan, shift: impl Fn(Span) -> Option<u32>) {
        let span = |&span: &Span| Some(moved(span, shift(span)?));
        let marker = |it: &Marker| {
            Some(Marker { span: span(&it.span)?, preceded: it.preceded.wrapping_add(shift(it.span)?), ..*it })
        };
        self.markers.extend(from.markers.iter().filter_map(marker));
        self.remarks.extend(from.remarks.iter().filter_map(span));
        self.unclosed.extend(from.unclosed.iter().filter_map(span));
    }
}

/// `by` wraps around, to move backwards.
fn moved(span: Span, by: u32) -> Span {
    Span { start: span.start.wrapping_add(by), end: span.end.wrapping_add(by) }
}

/// How many bytes two texts start with in common, and how many of the rest they end with; a few may be missed.
fn shared_ends(a: &[u8], b: &[u8]) -> (u32, u32) {
    const BLOCK: usize = 32;
    let count =
        |pairs: &mut dyn Iterator<Item = (&[u8], &[u8])>| BLOCK * pairs.take_while(|(a, b)| a == b).count();
    let prefix = count(&mut a.chunks_exact(BLOCK).zip(b.chunks_exact(BLOCK)));
    (prefix as u32, count(&mut a[prefix..].rchunks_exact(BLOCK).zip(b[prefix..].rchunks_exact(BLOCK))) as u32)
}

/// Returns the mark of a word that is one of the [`KEYWORDS`].
fn keyword_mark(word: &str) -> Option<Mark> {
    /// For each first letter, a bit for the length of each keyword. This rules out most words.
    const LENGTHS: [u32; 32] = {
        let mut lengths = [0; 32];
        let mut index = 0;
        while index < KEYWORDS.len() {
            let keyword = KEYWORDS[index].0.as_bytes();
            lengths[parser::letter_number(keyword[0])] |= 1 << keyword.len();
            index += 1;
        }
        lengths
    };

    let lengths = LENGTHS[parser::letter_number(word.bytes().next()?)];
    if word.len() >= 32 || lengths & (1 << word.len()) == 0 {
        return None;
    }
    KEYWORDS.iter().find(|(keyword, _)| keyword.eq_ignore_ascii_case(word)).map(|&(_, mark)| mark)
}

fn mark_of(text: &str, previous: Span, token: Token, next: Option<Token>, between: bool) -> Option<Mark> {
    if !matches!(token.kind, Kind::Word | Kind::Fault(Fault::Word)) {
        return None;
    }
    let word = token.span.of(text);
    let keyword = keyword_mark(word);
    if keyword.is_none() && !between {
        return None;
    }
    let following = next.map_or("", |next| next.span.of(text));
    let before_name = || {
        next.is_some_and(|next| matches!(next.kind, Kind::Word | Kind::Fault(Fault::Word)))
            && parser::keyword(following).is_none_or(|keyword| keyword == "FROM")
    };
    let Some(mark) = keyword else {
        if !before_name() || parser::keyword(word).is_some() {
            return None;
        }
        let word = spelling::latinized(word);
        return KEYWORDS[..10].iter().find(|(keyword, _)| spelling::is_typo(&word, keyword)).map(|it| it.1);
    };
    if matches!(mark, Mark::Close(_) | Mark::SchemaEnd) {
        return Some(mark);
    }
    // `type : label;` misuses a reserved word, and opens nothing.
    let starts_line = text[previous.end as usize..token.span.start as usize].contains(['\n', '\r']);
    let leads = previous.is_empty() || previous.of(text) == ";" || starts_line;
    let after_name = previous.of(text).ends_with(|c: char| c.is_alphanumeric() || c == ')');
    let opens =
        if leads { !matches!(following, ":" | "," | ")" | "." | ":=") } else { after_name && before_name() };
    opens.then_some(mark)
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
            let mut whole = Scan::default();
            whole.read(&text, Span::empty(0), |_| false);
            assert!(Scan::in_halves(&text, 0) == Some(whole));
        }
    }
}

//! A whole file: its pieces, grouped into schemas, and its remarks.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::ast::Piece;
use super::cut;
use super::markers::Scan;
use super::part::Part;
use super::{Pool, Remark, Span, SyntaxError, SyntaxErrorKind, piece};

/// A piece and its place in the file.
#[derive(Debug)]
pub struct Placed {
    pub span: Span,
    pub piece: Arc<Piece>,
    pub(super) part: Part,
}

#[derive(Debug, Default)]
pub struct ParsedFile {
    pub pieces: Vec<Placed>,
    /// Ranges of `pieces`, which cover them all. One whose first piece has no head is text outside a schema.
    pub schemas: Vec<Range<usize>>,
    pub remarks: Vec<Remark>,
    /// Errors in how the pieces follow one another.
    order_errors: Vec<SyntaxError>,
    scan: Scan,
}

/// With less text to parse than this, threads cost more than they save.
const PARALLEL_BYTES: usize = 32 * 1024;

impl ParsedFile {
    /// Reuses each piece of an `earlier` version whose text is unchanged.
    pub fn new(text: &str, earlier: Option<(&str, &ParsedFile)>) -> ParsedFile {
        ParsedFile::pooled(text, earlier, None)
    }

    /// Also shares pieces with the other files of a `pool`.
    pub fn pooled<'t>(
        text: &'t str,
        earlier: Option<(&str, &ParsedFile)>,
        pool: Option<&Pool<'t>>,
    ) -> ParsedFile {
        let cuts = cut::cut(text, earlier.map(|(text, file)| (text, &file.scan)));
        let reused =
            reusable(text, &cuts.pieces, earlier.map_or(("", &[]), |(text, file)| (text, &file.pieces)));
        let place = |(&(part, span), old): (&(Part, Span), &Option<&Placed>)| {
            let piece = match (old, pool) {
                (Some(old), _) => Arc::clone(&old.piece),
                (None, Some(pool)) => pool.parse(part, span.of(text)),
                (None, None) => Arc::new(piece::parse(part, span.of(text))),
            };
            Placed { span, piece, part }
        };
        let fresh = cuts.pieces.iter().zip(&reused).filter(|(_, old)| old.is_none());
        let pieces = if fresh.map(|((_, span), _)| span.range().len()).sum::<usize>() > PARALLEL_BYTES {
            cuts.pieces.par_iter().zip(&reused).map(place).collect()
        } else {
            cuts.pieces.iter().zip(&reused).map(place).collect()
        };
        let remarks = cuts.scan.remarks.iter().map(|&span| Remark::new(text, span)).collect();
        let mut file = ParsedFile { pieces, remarks, scan: cuts.scan, ..ParsedFile::default() };
        file.group_schemas();
        for schema in file.schemas.clone() {
            file.order_errors.extend(order_errors(text, &file.pieces[schema]));
        }
        file
    }

    /// Every syntax error, with spans in the file.
    pub fn errors(&self) -> impl Iterator<Item = SyntaxError> {
        let inside =
            self.pieces.iter().flat_map(|it| it.piece.errors.iter().map(|e| e.shifted(it.span.start)));
        inside.chain(self.order_errors.iter().cloned())
    }

    /// False for text such as an Expect script, in which nothing reads as EXPRESS.
    pub fn is_express(&self) -> bool {
        self.pieces.iter().any(|placed| placed.piece.errors.is_empty())
    }

    /// The index of the piece that holds `offset`, or ends there.
    pub fn piece_at(&self, offset: u32) -> Option<usize> {
        let index = self.pieces.partition_point(|placed| placed.span.start <= offset).checked_sub(1)?;
        self.pieces[index].span.touches(offset).then_some(index)
    }

    /// Whether everything that one piece can see of another is the same in both versions.
    pub fn same_signatures(&self, other: &ParsedFile) -> bool {
        let key = |placed: &Placed| (placed.part, placed.piece.signature);
        self.pieces.iter().map(key).eq(other.pieces.iter().map(key))
    }

    fn group_schemas(&mut self) {
        let mut start = 0;
        for next in 1..=self.pieces.len() {
            let heads = self.pieces.get(next).is_none_or(|placed| placed.part == Part::SchemaHead);
            if heads || self.pieces[next - 1].part == Part::SchemaEnd {
                self.schemas.push(start..next);
                start = next;
            }
        }
    }
}

/// For each cut, an old piece with its text. Only those between the unchanged ends have to be looked up.
fn reusable<'a>(
    text: &str,
    cuts: &[(Part, Span)],
    (old_text, old): (&str, &'a [Placed]),
) -> Vec<Option<&'a Placed>> {
    let same = |((part, span), old): &(&(Part, Span), &Placed)| {
        old.part == *part && old.span.of(old_text) == span.of(text)
    };
    let before = cuts.iter().zip(old).take_while(same).count();
    let after = cuts[before..].iter().rev().zip(old[before..].iter().rev()).take_while(same).count();
    let (between, last) = old[before..].split_at(old.len() - before - after);
    let known: FxHashMap<&str, &Placed> = between.iter().map(|it| (it.span.of(old_text), it)).collect();
    let found = cuts[before..cuts.len() - after]
        .iter()
        .map(|&(part, span)| known.get(span.of(text)).copied().filter(|old| old.part == part));
    old[..before].iter().map(Some).chain(found).chain(last.iter().map(Some)).collect()
}

/// Holds the pieces of one schema against rules 295 and 296 of the syntax.
fn order_errors(text: &str, pieces: &[Placed]) -> Vec<SyntaxError> {
    let keyword = |placed: &Placed| {
        let length = placed.span.of(text).find(|c: char| !c.is_alphanumeric() && c != '_');
        length.map_or(placed.span, |length| Span::new(0, length).shifted(placed.span.start))
    };
    let mut errors = Vec::new();
    let (Some(first), Some(last)) = (pieces.first(), pieces.last()) else { return errors };
    if first.part != Part::SchemaHead {
        // Stray text has its error already, and may be the broken head.
        if first.part != Part::Stray {
            let message =
                format!("`{}` stands outside a schema; expected `SCHEMA name;`", keyword(first).of(text));
            errors.push(SyntaxError::grammar(keyword(first), message));
        }
        return errors;
    }
    let (mut declared, mut constants) = (false, false);
    for placed in pieces {
        let message = match placed.part {
            Part::Interface if declared || constants => {
                "must come before the schema's constants and declarations"
            }
            Part::Constants if constants => "may stand once in a schema; merge the two blocks",
            Part::Constants if declared => "must come before the schema's other declarations",
            _ => "",
        };
        if !message.is_empty() {
            let message = format!("`{}` {message}", keyword(placed).of(text));
            errors.push(SyntaxError::new(SyntaxErrorKind::Order, keyword(placed), message));
        }
        declared |= placed.part == Part::Declaration;
        constants |= placed.part == Part::Constants;
    }
    if last.part != Part::SchemaEnd && last.piece.errors.is_empty() {
        let line = last.span.of(text).rsplit(['\n', '\r']).next().unwrap_or_default().trim_start();
        let span = Span { start: last.span.end - line.len() as u32, end: last.span.end };
        let name = first.piece.head.as_ref().map_or("", |head| head.name.span.of(first.span.of(text)));
        let error =
            SyntaxError::grammar(span, format!("expected `END_SCHEMA;` after this, to close `{name}`"));
        errors.push(error.fixed_by(Span::empty(span.end), "\n\nEND_SCHEMA;"));
    }
    errors
}

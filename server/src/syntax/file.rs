//! A whole file: its pieces, grouped into schemas, and its remarks.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::ast::Piece;
use super::cut::{self, Cut, Scan};
use super::piece_kind::PieceKind;
use super::{Pool, Remark, Span, SyntaxError, order, piece};

/// A piece and its place in the file.
#[derive(Debug)]
pub struct PlacedPiece {
    pub span: Span,
    pub piece: Arc<Piece>,
    pub(super) kind: PieceKind,
}

#[derive(Debug, Default)]
pub struct ParsedFile {
    pub pieces: Vec<PlacedPiece>,
    /// Ranges of `pieces` that cover them all. A range whose first piece has no head is text outside a schema.
    pub schemas: Vec<Range<usize>>,
    pub remarks: Vec<Remark>,
    /// Errors in how the pieces follow one another.
    order_errors: Vec<SyntaxError>,
    scan: Scan,
}

/// With less text to parse than this, threads cost more than they save.
const PARALLEL_BYTES: usize = 32 * 1024;

impl ParsedFile {
    /// Parses a file. It reuses each piece of an `earlier` version whose text is unchanged.
    pub fn new(text: &str, earlier: Option<(&str, &ParsedFile)>) -> ParsedFile {
        ParsedFile::pooled(text, earlier, None)
    }

    /// Does the same as [`ParsedFile::new`], and also shares pieces with the other files of a `pool`.
    pub fn pooled<'t>(
        text: &'t str,
        earlier: Option<(&str, &ParsedFile)>,
        pool: Option<&Pool<'t>>,
    ) -> ParsedFile {
        let cuts = cut::cut(text, earlier.map(|(old_text, old)| (old_text, &old.scan)));
        let reused = match earlier {
            Some((old_text, old)) => reusable_pieces(text, &cuts.pieces, old_text, &old.pieces),
            None => vec![None; cuts.pieces.len()],
        };
        let pieces = parse_pieces(text, &cuts.pieces, &reused, pool);

        let schemas = group_into_schemas(&pieces);
        let order_errors = schemas.iter().flat_map(|it| order::errors(text, &pieces[it.clone()])).collect();
        let remarks = cuts.scan.remarks.iter().map(|&span| Remark::new(text, span)).collect();
        ParsedFile { pieces, schemas, remarks, order_errors, scan: cuts.scan }
    }

    /// Returns every syntax error, with spans in the file.
    pub fn errors(&self) -> impl Iterator<Item = SyntaxError> {
        self.pieces.iter().flat_map(PlacedPiece::errors_in_file).chain(self.order_errors.iter().cloned())
    }

    /// Says whether anything in it reads as EXPRESS. Nothing does in an Expect script, which also ends in `.exp`.
    pub fn is_express(&self) -> bool {
        self.pieces.iter().any(PlacedPiece::has_valid_syntax)
    }

    /// Returns the index of the piece that holds `offset`, or ends there.
    pub fn piece_at(&self, offset: u32) -> Option<usize> {
        let index = self.pieces.partition_point(|placed| placed.span.start <= offset).checked_sub(1)?;
        self.pieces[index].span.touches(offset).then_some(index)
    }

    /// Says whether everything that one piece can see of another is the same in both versions.
    pub fn same_signatures(&self, other: &ParsedFile) -> bool {
        let key = |placed: &PlacedPiece| (placed.kind, placed.piece.signature);
        self.pieces.iter().map(key).eq(other.pieces.iter().map(key))
    }
}

impl PlacedPiece {
    pub(super) fn has_valid_syntax(&self) -> bool {
        self.piece.errors.is_empty()
    }

    fn errors_in_file(&self) -> impl Iterator<Item = SyntaxError> {
        self.piece.errors.iter().map(|error| error.shifted(self.span.start))
    }
}

/// Returns a piece for each cut: the `reused` one if there is one, or else a new one.
fn parse_pieces<'t>(
    text: &'t str,
    cuts: &[Cut],
    reused: &[Option<&PlacedPiece>],
    pool: Option<&Pool<'t>>,
) -> Vec<PlacedPiece> {
    let new_cuts = cuts.iter().zip(reused).filter(|(_, old)| old.is_none());
    let bytes_to_parse: usize = new_cuts.map(|(cut, _)| cut.span.range().len()).sum();

    if bytes_to_parse > PARALLEL_BYTES {
        cuts.par_iter().zip(reused).map(|(&cut, &old)| reuse_or_parse(text, cut, old, pool)).collect()
    } else {
        cuts.iter().zip(reused).map(|(&cut, &old)| reuse_or_parse(text, cut, old, pool)).collect()
    }
}

fn reuse_or_parse<'t>(
    text: &'t str,
    cut: Cut,
    old: Option<&PlacedPiece>,
    pool: Option<&Pool<'t>>,
) -> PlacedPiece {
    let piece = match (old, pool) {
        (Some(old), _) => Arc::clone(&old.piece),
        (None, Some(pool)) => pool.parse(cut.kind, cut.span.of(text)),
        (None, None) => Arc::new(piece::parse(cut.kind, cut.span.of(text))),
    };
    PlacedPiece { span: cut.span, piece, kind: cut.kind }
}

/// Returns, for each cut, an old piece of the same kind and with the same text.
fn reusable_pieces<'a>(
    text: &str,
    cuts: &[Cut],
    old_text: &str,
    old: &'a [PlacedPiece],
) -> Vec<Option<&'a PlacedPiece>> {
    // Most pieces are at the unchanged start or end of the file. They are paired by their positions.
    let is_same = |(cut, old): &(&Cut, &PlacedPiece)| {
        old.kind == cut.kind && old.span.of(old_text) == cut.span.of(text)
    };
    let at_start = cuts.iter().zip(old).take_while(is_same).count();
    let at_end = cuts[at_start..].iter().rev().zip(old[at_start..].iter().rev()).take_while(is_same).count();

    // Those in between are looked up by their text.
    let old_end = old.len() - at_end;
    let by_text: FxHashMap<&str, &PlacedPiece> =
        old[at_start..old_end].iter().map(|it| (it.span.of(old_text), it)).collect();

    let mut reused = Vec::with_capacity(cuts.len());
    reused.extend(old[..at_start].iter().map(Some));
    for cut in &cuts[at_start..cuts.len() - at_end] {
        reused.push(by_text.get(cut.span.of(text)).copied().filter(|it| it.kind == cut.kind));
    }
    reused.extend(old[old_end..].iter().map(Some));
    reused
}

/// Splits the pieces before each head of a schema and after each end of one.
fn group_into_schemas(pieces: &[PlacedPiece]) -> Vec<Range<usize>> {
    let mut schemas = Vec::new();
    let mut start = 0;
    for (index, placed) in pieces.iter().enumerate() {
        let end = index + 1;
        let is_before_head_or_last = pieces.get(end).is_none_or(|next| next.kind == PieceKind::SchemaHead);
        if is_before_head_or_last || placed.kind == PieceKind::SchemaEnd {
            schemas.push(start..end);
            start = end;
        }
    }
    schemas
}

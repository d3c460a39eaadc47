//! Folding and selection ranges, from the spans of the tree.

use crate::model::{Model, PieceId, SchemaId};
use crate::syntax::Span;
use crate::syntax::ast::{Statement, StatementKind};
use crate::workspace::FileId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Imports,
    Remark,
}

/// Returns the ranges of more than one line. Of those that start on the same line, only the outermost is kept.
pub fn folds(model: &Model, file: FileId) -> Vec<(Span, FoldKind)> {
    let source = model.file(file);

    let mut folds = Vec::new();
    for schema in model.schemas_in(file) {
        let imports = model.schema(schema).imports().map(|it| model.placed(model.import(it).piece).span);
        folds.extend(imports.reduce(Span::to).map(|span| (span, FoldKind::Imports)));
        folds.extend(schema_span(model, schema).map(|span| (span, FoldKind::Code)));
    }
    for piece in model.pieces_in(file) {
        for span in construct_spans(model, piece) {
            folds.push((model.locate(piece, span).span, FoldKind::Code));
        }
    }
    folds.extend(source.parsed.remarks.iter().map(|remark| (remark.span, FoldKind::Remark)));

    let line = |offset: u32| source.lines().line(offset);
    folds.retain(|(span, _)| line(span.start) < line(span.end));
    folds.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
    folds.dedup_by_key(|(span, _)| line(span.start));
    folds
}

/// Returns ever larger spans around `offset`, each inside the next.
pub fn selections(model: &Model, file: FileId, offset: u32) -> Vec<Span> {
    let source = model.file(file);

    let mut spans = vec![word_at(&source.text, offset), Span::new(0, source.text.len())];
    spans.extend(source.parsed.remarks.iter().map(|remark| remark.span).filter(|span| span.touches(offset)));
    if let Some(id) = model.piece_at(file, offset) {
        let piece = model.piece(id);
        let inner = piece.exprs.iter().map(|it| it.span).chain(piece.types.iter().map(|it| it.span));
        spans.extend(inner.chain(construct_spans(model, id)).map(|span| model.locate(id, span).span));
        spans.extend(schema_span(model, model.schema_of_piece(id)));
    }

    spans.retain(|span| span.touches(offset) && !span.is_empty());
    spans.sort_by_key(|span| span.range().len());
    // A span is dropped unless it strictly contains the one before it.
    spans.dedup_by(|outer, inner| outer == inner || outer.start > inner.start || outer.end < inner.end);
    spans
}

fn word_at(text: &str, offset: u32) -> Span {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let (before, after) = text.split_at(offset as usize);
    Span::new(before.trim_end_matches(is_word).len(), text.len() - after.trim_start_matches(is_word).len())
}

fn schema_span(model: &Model, schema: SchemaId) -> Option<Span> {
    model.schema(schema).pieces().map(|piece| model.placed(piece).span).reduce(Span::to)
}

/// Returns the spans of a piece and of its declarations, members and statements, relative to the piece.
fn construct_spans(model: &Model, piece: PieceId) -> Vec<Span> {
    let mut spans = vec![Span::new(0, model.text(piece).len())];
    for decl in &model.piece(piece).decls {
        spans.push(decl.span);
        spans.extend(decl.attributes().iter().map(|it| it.span));
        spans.extend(decl.rules.iter().map(|it| it.span));
        spans.extend(decl.unique_rules().iter().map(|it| it.span));

        let Some(algorithm) = decl.algorithm() else { continue };
        Statement::visit_all(&algorithm.body, &mut |statement, _| {
            if !matches!(statement.kind, StatementKind::Null) {
                spans.push(statement.span);
            }
        });
    }
    spans
}

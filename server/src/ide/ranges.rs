//! Folding and selection ranges, from the spans of the tree.

use crate::model::{Model, PieceId};
use crate::syntax::Span;
use crate::syntax::ast::{Statement, StatementKind};
use crate::workspace::FileId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Imports,
    Remark,
}

/// Those of more than one line, one for each line that they start on.
pub fn folds(model: &Model, file: FileId) -> Vec<(Span, FoldKind)> {
    let (source, mut folds) = (model.file(file), Vec::new());
    for schema in model.schemas_in(file).map(|id| model.schema(id)) {
        let imports = schema.imports().map(|import| model.placed(model.import(import).piece).span);
        folds.extend(imports.reduce(Span::to).map(|span| (span, FoldKind::Imports)));
        folds.extend(
            schema
                .pieces()
                .map(|piece| model.placed(piece).span)
                .reduce(Span::to)
                .map(|span| (span, FoldKind::Code)),
        );
    }
    for id in model.pieces_in(file) {
        folds.extend(
            constructs(model, id).into_iter().map(|span| (model.locate(id, span).span, FoldKind::Code)),
        );
    }
    folds.extend(source.parsed.remarks.iter().map(|remark| (remark.span, FoldKind::Remark)));
    let line = |offset: u32| source.lines().line(offset);
    folds.retain(|(span, _)| line(span.start) < line(span.end));
    folds.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
    folds.dedup_by_key(|(span, _)| line(span.start));
    folds
}

/// The piece, and its declarations, members and statements.
fn constructs(model: &Model, id: PieceId) -> Vec<Span> {
    let mut spans = vec![Span::new(0, model.text(id).len())];
    for decl in &model.piece(id).decls {
        spans.push(decl.span);
        spans.extend(decl.attributes().iter().map(|it| it.span));
        spans.extend(decl.rules.iter().map(|it| it.span).chain(decl.unique_rules().iter().map(|it| it.span)));
        if let Some(algorithm) = decl.algorithm() {
            Statement::each(&algorithm.body, &mut |it, _| {
                spans.extend((!matches!(it.kind, StatementKind::Null)).then_some(it.span))
            });
        }
    }
    spans
}

/// Ever larger spans around `offset`, each inside the next.
pub fn selections(model: &Model, file: FileId, offset: u32) -> Vec<Span> {
    let source = model.file(file);
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let (before, after) = source.text.split_at(offset as usize);
    let word = Span::new(
        before.trim_end_matches(is_word).len(),
        source.text.len() - after.trim_start_matches(is_word).len(),
    );
    let mut spans = vec![word, Span::new(0, source.text.len())];
    spans.extend(source.parsed.remarks.iter().map(|remark| remark.span).filter(|span| span.touches(offset)));
    if let Some(id) = model.piece_at(file, offset) {
        let piece = model.piece(id);
        let inner = piece.exprs.iter().map(|it| it.span).chain(piece.types.iter().map(|it| it.span));
        spans.extend(inner.chain(constructs(model, id)).map(|span| model.locate(id, span).span));
        spans.extend(
            model.schema(model.schema_of_piece(id)).pieces().map(|it| model.placed(it).span).reduce(Span::to),
        );
    }
    spans.retain(|span| span.touches(offset) && !span.is_empty());
    spans.sort_by_key(|span| span.range().len());
    spans.dedup_by(|outer, inner| outer == inner || outer.start > inner.start || outer.end < inner.end);
    spans
}

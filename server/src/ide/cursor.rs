//! The name under the cursor, and what it means.

use crate::check::Analysis;
use crate::model::{Location, Model, Reference, SchemaId};
use crate::syntax::Span;
use crate::workspace::FileId;

pub struct Cursor {
    /// The name, in its file.
    pub span: Span,
    /// Not empty.
    pub references: Vec<Reference>,
    /// The schema from which the name is seen.
    pub schema: Option<SchemaId>,
}

pub fn at(analysis: &Analysis, file: FileId, offset: u32) -> Option<Cursor> {
    let model = &analysis.model;
    let mut references = in_remark(model, file, offset).or_else(|| in_code(model, file, offset))?;
    references.retain(|it| it.span.touches(offset) && !it.span.is_empty());
    // Between two names, the one that starts here.
    let span = references.iter().map(|it| it.span).max()?;
    references.retain(|it| it.span == span);
    Some(Cursor { span, references, schema: model.schema_near(file, offset) })
}

fn in_code(model: &Model, file: FileId, offset: u32) -> Option<Vec<Reference>> {
    let piece = model.piece_at(file, offset)?;
    let start = model.placed(piece).span.start;
    let references = model.resolve(piece).references.into_iter();
    Some(references.map(|it| Reference { span: it.span.shifted(start), ..it }).collect())
}

fn in_remark(model: &Model, file: FileId, offset: u32) -> Option<Vec<Reference>> {
    let (text, remarks) = (&model.file(file).text, &model.file(file).parsed.remarks);
    let remark = remarks[..remarks.partition_point(|it| it.span.start < offset)]
        .last()
        .filter(|it| offset < it.span.end)?;
    let names = remark.tag.into_iter().chain(remark.links(text).map(|link| link.target));
    let tags =
        names.filter(|span| span.touches(offset)).map(|span| model.resolve_tag(Location { file, span }));
    Some(
        tags.flat_map(|tag| tag.parts)
            .map(|(span, target)| Reference { span, target, declares: false })
            .collect(),
    )
}

//! The name under the cursor, and what it means.

use crate::check::Analysis;
use crate::mapping::Module;
use crate::model::{DeclId, Location, Model, Reference, SchemaId};
use crate::syntax::{Prefix, Remark, Span};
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
    let module = analysis.mappings.module(model, file);
    let mut references = match &module {
        Some(module) => in_table(model, module, offset)?,
        None => around_remark(model, file, offset).or_else(|| in_code(model, file, offset))?,
    };
    references.retain(|it| it.span.touches(offset) && !it.span.is_empty());
    // Between two names, the one that starts here.
    let span = references.iter().map(|it| it.span).max()?;
    references.retain(|it| it.span == span);
    let home = model.schema_of_piece(model.declared_at(references[0].target).0);
    let side = |module: Module| {
        [module.arm, module.mim].into_iter().flatten().find(|&it| model.imports_at_all(it, home))
    };
    Some(Cursor { span, references, schema: module.map_or_else(|| model.schema_near(file, offset), side) })
}

fn in_table(model: &Model, module: &Module, offset: u32) -> Option<Vec<Reference>> {
    let (offset, carried) = (module.offset_in_table(model, offset)?, module.carrier(model));
    let mentions = module.mentions(model, |span| span.touches(offset)).into_iter();
    Some(
        mentions
            .filter_map(|it| Some(Reference { span: carried(it.span)?, target: it.target, declares: false }))
            .collect(),
    )
}

fn in_code(model: &Model, file: FileId, offset: u32) -> Option<Vec<Reference>> {
    let piece = model.piece_at(file, offset)?;
    let start = model.placed(piece).span.start;
    let references = model.resolve(piece).references.into_iter();
    Some(references.map(|it| Reference { span: it.span.shifted(start), ..it }).collect())
}

fn around_remark(model: &Model, file: FileId, offset: u32) -> Option<Vec<Reference>> {
    let remarks = &model.file(file).parsed.remarks;
    let remark = remarks[..remarks.partition_point(|it| it.span.start < offset)]
        .last()
        .filter(|it| offset < it.span.end)?;
    Some(in_remark(model, file, remark))
}

/// The names in its tag and its links, and a link's label where that repeats one.
pub fn in_remark(model: &Model, file: FileId, remark: &Remark) -> Vec<Reference> {
    let tagged = remark.tag.into_iter().flat_map(|span| model.resolve_tag(Location { file, span }).parts);
    let linked = remark.links(&model.file(file).text).flat_map(|link| model.resolve_link(file, link));
    tagged.chain(linked).map(|(span, target)| Reference { span, target, declares: false }).collect()
}

/// The innermost declaration that a cursor is in, or continues.
pub fn declaration(model: &Model, file: FileId, prefix: &Prefix, offset: u32) -> Option<DeclId> {
    let decls = model.decls_in(model.pieces_in(file).nth(prefix.piece?)?);
    decls
        .clone()
        .filter(|&decl| model.decl(decl).span.touches(offset - prefix.start))
        .last()
        .or(decls.clone().next())
}

//! The name under the cursor, and what it means.

use crate::check::Analysis;
use crate::mapping::Module;
use crate::model::{DeclId, Location, Model, PieceId, Reference, SchemaId, Target};
use crate::syntax::{Prefix, Remark, Span};
use crate::workspace::FileId;

pub struct Cursor {
    /// The place of the name in its file.
    pub span: Span,
    /// All that the name may mean. There is at least one.
    pub references: Vec<Reference>,
    /// The schema from which the name is seen.
    pub schema: Option<SchemaId>,
}

impl Cursor {
    /// Returns what the name declares, or else its first meaning.
    pub fn main_reference(&self) -> &Reference {
        self.references.iter().find(|it| it.declares).unwrap_or(&self.references[0])
    }
}

pub fn at(analysis: &Analysis, file: FileId, offset: u32) -> Option<Cursor> {
    let model = &analysis.model;
    let module = analysis.mappings.module(model, file);

    let mut references = if let Some(module) = &module {
        references_in_table(model, module, offset)?
    } else if let Some(remark) = remark_at(model, file, offset) {
        references_in_remark(model, file, remark)
    } else {
        references_in_piece(model, model.piece_at(file, offset)?).collect()
    };
    references.retain(|it| it.span.touches(offset) && !it.span.is_empty());

    // Between two names, the cursor is on the one that starts there.
    let span = references.iter().map(|it| it.span).max()?;
    references.retain(|it| it.span == span);

    let schema = match &module {
        Some(module) => arm_or_mim_with(model, module, references[0].target),
        None => model.schema_near(file, offset),
    };
    Some(Cursor { span, references, schema })
}

/// Returns the schema of a module that declares or imports the target.
fn arm_or_mim_with(model: &Model, module: &Module, target: Target) -> Option<SchemaId> {
    let (piece, ..) = model.declared_at(target);
    let home = model.schema_of_piece(piece);
    [module.arm, module.mim].into_iter().flatten().find(|&schema| model.closure_contains(schema, home))
}

fn references_in_table(model: &Model, module: &Module, offset: u32) -> Option<Vec<Reference>> {
    // While the file is malformed, the table comes from an older text, so places are converted both ways.
    let offset = module.offset_in_table(model, offset)?;
    let span_in_file = module.span_translator(model);

    let mut references = Vec::new();
    for mention in module.mentions(model, |span| span.touches(offset)) {
        if let Some(span) = span_in_file(mention.span) {
            references.push(Reference { span, target: mention.target, declares: false });
        }
    }
    Some(references)
}

/// Returns the names in a piece, with their places in the file.
pub fn references_in_piece(model: &Model, piece: PieceId) -> impl Iterator<Item = Reference> {
    let start = model.placed(piece).span.start;
    let references = model.resolve(piece).references.into_iter();
    references.map(move |it| Reference { span: it.span.shifted(start), ..it })
}

fn remark_at(model: &Model, file: FileId, offset: u32) -> Option<&Remark> {
    let remarks = &model.file(file).parsed.remarks;
    let started = &remarks[..remarks.partition_point(|it| it.span.start < offset)];
    started.last().filter(|remark| offset < remark.span.end)
}

/// Returns the names in the tag and the links of a remark, and the label of a link where it repeats one of them.
pub fn references_in_remark(model: &Model, file: FileId, remark: &Remark) -> Vec<Reference> {
    let tagged = remark.tag.into_iter().flat_map(|span| model.resolve_tag(Location { file, span }).parts);
    let linked = remark.links(&model.file(file).text).flat_map(|link| model.resolve_link(file, link));
    tagged.chain(linked).map(|(span, target)| Reference { span, target, declares: false }).collect()
}

/// Returns the innermost declaration that the cursor is in, or else the unfinished one that it continues.
pub fn enclosing_declaration(model: &Model, file: FileId, prefix: &Prefix, offset: u32) -> Option<DeclId> {
    let piece = model.pieces_in(file).nth(prefix.piece?)?;
    let around = model.decls_in(piece).filter(|&decl| model.decl(decl).span.touches(offset - prefix.start));
    around.last().or(model.decls_in(piece).next())
}

//! Every mention of a name: in code, strings, remark tags and links, and mapping files.

use super::cursor;
use crate::check::Analysis;
use crate::model::{Location, Model, Reference, Target};
use crate::syntax::Span;
use crate::workspace::FileId;

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub place: Location,
    pub target: Target,
    pub declares: bool,
    /// Something else that the same mention may mean, as an attribute of another member of a select.
    pub shared_with: Option<Target>,
}

/// An attribute and its redeclarations are one thing.
pub fn canonical(model: &Model, target: Target) -> Target {
    if let Target::Attribute(id) = target { Target::Attribute(model.origin(id)) } else { target }
}

pub fn references(
    analysis: &Analysis,
    file: FileId,
    offset: u32,
    cancelled: &dyn Fn() -> bool,
) -> Vec<Occurrence> {
    cursor::at(analysis, file, offset)
        .map_or(Vec::new(), |it| occurrences(analysis, it.references[0].target, cancelled))
}

/// The same within one file. It looks only where the name is spelt, since it runs at every move of the cursor.
pub fn references_in_file(analysis: &Analysis, file: FileId, offset: u32) -> Vec<Occurrence> {
    let Some(cursor) = cursor::at(analysis, file, offset) else { return Vec::new() };
    let (text, target) = (&analysis.model.file(file).text, cursor.references[0].target);
    let name = cursor.span.of(text);
    in_file(analysis, file, canonical(&analysis.model, target), &|span| mentions(span.of(text), name))
}

/// In any letter case.
pub fn mentions(text: &str, name: &str) -> bool {
    let Some(first) = name.bytes().next() else { return false };
    text.as_bytes()
        .windows(name.len())
        .any(|it| it[0].eq_ignore_ascii_case(&first) && it.eq_ignore_ascii_case(name.as_bytes()))
}

pub fn occurrences(analysis: &Analysis, target: Target, cancelled: &dyn Fn() -> bool) -> Vec<Occurrence> {
    let (model, target) = (&analysis.model, canonical(&analysis.model, target));
    let home = model.location(target).file;
    let is_local = matches!(target, Target::Variable(..) | Target::TypeLabel(..));
    let files = model.snapshot.iter().map(|(file, _)| file).filter(|&file| !is_local || file == home);
    let in_use =
        |&file: &FileId| file == home || !model.schemas_in(file).any(|schema| model.is_replaced(schema));
    files
        .filter(in_use)
        .take_while(|_| !cancelled())
        .flat_map(|file| in_file(analysis, file, target, &|_| true))
        .collect()
}

fn in_file(
    analysis: &Analysis,
    file: FileId,
    target: Target,
    wanted: &dyn Fn(Span) -> bool,
) -> Vec<Occurrence> {
    let model = &analysis.model;
    let mut all = all_in(analysis, file, wanted);
    all.sort_by_key(|it| (it.span, !it.declares));
    let found = all.chunk_by(|a, b| a.span == b.span).filter_map(|same| {
        let is_it = |it: &&Reference| canonical(model, it.target) == target;
        let (first, other) = (same.iter().find(is_it)?, same.iter().find(|it| !is_it(it)));
        let place = Location { file, span: first.span };
        Some(Occurrence {
            place,
            target: first.target,
            declares: first.declares,
            shared_with: other.map(|it| it.target),
        })
    });
    found.collect()
}

/// The names in those pieces, remarks and entries of a file whose spans are `wanted`.
pub fn all_in(analysis: &Analysis, file: FileId, wanted: &dyn Fn(Span) -> bool) -> Vec<Reference> {
    let (model, source, mut all) = (&analysis.model, analysis.model.file(file), Vec::new());
    for piece in model.pieces_in(file).filter(|&piece| wanted(model.placed(piece).span)) {
        let start = model.placed(piece).span.start;
        all.extend(
            model
                .resolve(piece)
                .references
                .into_iter()
                .map(|it| Reference { span: it.span.shifted(start), ..it }),
        );
    }
    for remark in source.parsed.remarks.iter().filter(|remark| wanted(remark.span)) {
        all.extend(cursor::in_remark(model, file, remark));
    }
    if let Some(module) = analysis.mappings.module(model, file).filter(|it| !it.is_stale(model)) {
        let mentions = module.mentions(model, wanted).into_iter();
        all.extend(mentions.map(|it| Reference { span: it.span, target: it.target, declares: false }));
    }
    if let Some(list) = analysis.mappings.document(file).and_then(|it| it.short_names())
        && let Some(mim) = analysis.mappings.mim_of_list(model, file)
    {
        let entities = list
            .entries
            .iter()
            .filter(|it| wanted(it.entity_span))
            .filter_map(|it| Some((it.entity_span, model.own_named(mim, it.entity)?)));
        all.extend(entities.map(|(span, it)| Reference { span, target: Target::Decl(it), declares: false }));
    }
    all.retain(|reference| !reference.span.is_empty());
    all
}

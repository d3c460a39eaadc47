//! A declaration's own text, with each name as the long form has it.

use super::draft::Written;
use super::edits::{self, Edit};
use super::plan::Plan;
use super::renamed::is_renamed;
use super::{qualifiers, roles, strings};
use crate::model::{DeclId, Model, Target};
use crate::publish::Entry;
use crate::syntax::ast::{DeclKind, ExprId, TypeKind};
use crate::syntax::{Span, normalized};

pub struct Source<'a> {
    text: &'a str,
    /// They are sorted, and do not overlap.
    edits: Vec<Edit>,
}

impl<'a> Source<'a> {
    pub fn new(plan: &Plan<'a>, id: DeclId, written: &mut Written) -> Source<'a> {
        let model = plan.model;
        let piece = model.piece(model.piece_of(id));

        // Of two edits for one place the first counts, so the more special ones come first.
        let mut edits = roles::rewrite(plan, id, &mut written.warnings);
        for expr in (0..piece.exprs.len() as u32).map(ExprId) {
            edits.extend(qualifiers::qualify(plan, id, expr));
        }

        let prefixes = strings::rewrite_prefixes(model, &plan.names.schemas, plan.resolved.of(model, id), id);
        edits.extend(rename_declarations(plan, id, &prefixes.data, written));
        edits.extend(prefixes.edits);
        written.warnings.extend(prefixes.warnings);

        for ty in &piece.types {
            if matches!(ty.kind, TypeKind::Generic { entity: true, .. }) {
                edits.push(Edit::new(Span::new(0, "GENERIC_ENTITY".len()).shifted(ty.span.start), "GENERIC"));
            }
        }
        edits.extend(remove_tagged_remarks(model, id));
        edits::sort(&mut edits);

        written.errors.extend(nested_declarations_of_2004(plan, id));
        Source { text: model.text(model.piece_of(id)), edits }
    }

    /// Returns a part of the declaration as it stands in the long form.
    pub fn of(&self, span: Span) -> String {
        edits::apply(self.text, span, &self.edits)
    }

    /// Returns the edited text of a span, with one more replacement.
    pub fn with(&self, span: Span, replacement: Edit) -> String {
        let mut edits = self.edits.clone();
        edits.retain(|edit| !edit.span.overlaps(replacement.span));
        edits.push(replacement);
        edits::sort(&mut edits);
        edits::apply(self.text, span, &edits)
    }
}

/// Gives each declaration that is named, in code or in a string that is not `data`, its name in the long form.
fn rename_declarations(plan: &Plan, id: DeclId, data: &[Span], written: &mut Written) -> Vec<Edit> {
    let model = plan.model;
    let piece = model.piece_of(id);
    let resolved = plan.resolved.of(model, id);

    let mut edits = Vec::new();
    for reference in resolved.references(model.decl(id).span) {
        let Target::Decl(named) = reference.target else { continue };
        let span = reference.span;
        let is_in_string = resolved.is_in_string(span);
        if is_in_string && data.iter().any(|string| string.overlaps(span)) {
            continue;
        }

        let name = plan.name(named);
        if !spells(span.of(model.text(piece)), &name) {
            edits.push(Edit::new(span, if is_in_string { name.to_ascii_uppercase() } else { name }));
        }
        if is_in_string && !plan.has(named) {
            let text = format!("a string names `{}`, which is not in the long form", model.decl_name(named));
            written.absent_types.push((named, Entry { place: model.locate(piece, span), text }));
        }
    }
    edits
}

/// In a string, a name may be split by `' + '`.
fn spells(written: &str, name: &str) -> bool {
    let letters: String = written.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_').collect();
    letters.eq_ignore_ascii_case(name)
}

/// Tagged remarks are printed after the declaration, with tags that name the long form.
fn remove_tagged_remarks(model: &Model, id: DeclId) -> Vec<Edit> {
    let piece = model.piece_of(id);
    let whole = model.placed(piece).span;
    let remarks = &model.file(model.file_of(piece)).parsed.remarks;
    let first = remarks.partition_point(|remark| remark.span.start < whole.start);

    let mut edits = Vec::new();
    for remark in remarks[first..].iter().take_while(|remark| remark.span.end <= whole.end) {
        if remark.tag.is_some() {
            let span = Span { start: remark.span.start - whole.start, end: remark.span.end - whole.start };
            edits.push(Edit::new(span, " "));
        }
    }
    edits
}

/// A declaration inside an algorithm is copied as it is, and so must be in the 1994 language already.
fn nested_declarations_of_2004(plan: &Plan, id: DeclId) -> Vec<Entry> {
    let model = plan.model;

    let mut errors = Vec::new();
    for nested in model.decls_in(model.piece_of(id)) {
        if model.parent(nested).is_some() && needs_2004_language(model, nested) {
            let text = format!(
                "error: `{}` needs the 2004 language; declare it outside `{}`",
                model.decl_name(nested),
                model.decl_name(id)
            );
            errors.push(plan.entry(Target::Decl(nested), text));
        }
    }
    errors
}

fn needs_2004_language(model: &Model, id: DeclId) -> bool {
    let decl = model.decl(id);
    match &decl.kind {
        DeclKind::SubtypeConstraint(_) => true,
        DeclKind::Entity(entity) => {
            let words = normalized(decl.span.of(model.text(model.piece_of(id))));
            let has_abstract_alone = entity.is_abstract && !words.contains(" abstract supertype");
            has_abstract_alone || model.own_attributes(id).any(|attribute| is_renamed(model, attribute))
        }
        _ => decl.constructed().is_some_and(|list| list.extensible || list.base.is_some()),
    }
}

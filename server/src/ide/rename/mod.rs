//! Rename. It is tried on a copy first, and refused if any name would come to mean something else.

mod subject;
mod trial;

use std::path::PathBuf;

use self::subject::Subject;
use super::references::{self, Occurrence};
use super::{Edit, cursor, edits, is_name_char};
use crate::check::Analysis;
use crate::model::{Location, Model, Target};
use crate::syntax::ast::{ExprKind, SimpleType};
use crate::syntax::{Span, Sym, Unit, is_reserved};
use crate::workspace::FileId;

/// Returns the place of the name that a rename would change, or why it cannot be renamed.
pub fn prepare_rename(analysis: &Analysis, file: FileId, offset: u32) -> Result<Span, String> {
    subject_at(analysis, file, offset).map(|(span, _)| span)
}

/// Returns the edits in the order of their files and places, or why the rename is refused.
pub fn rename(
    analysis: &Analysis,
    file: FileId,
    offset: u32,
    new: &str,
    cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Edit>, String> {
    let model = &analysis.model;
    let (_, subject) = subject_at(analysis, file, offset)?;
    check_new_name(new)?;
    if let Some(error) = trial::error_hiding_mention(analysis, subject.target, subject.name) {
        return Err(format!(
            "the error at {} may hide a mention; mend it first",
            short_location(model, error)
        ));
    }

    let mut occurrences = references::occurrences(analysis, subject.target, cancelled);
    occurrences.retain(|it| {
        model.snapshot[it.place.file].origin.is_own() && Subject::of(model, it.place, it.target) == subject
    });
    check_unambiguous(model, &occurrences)?;

    let mut edits: Vec<Edit> =
        occurrences.iter().filter_map(|it| rewrite(model, it, subject.name, new)).collect();
    if let Some(span) = name_in_closing_remark(model, subject) {
        edits.push(Edit { file: subject.introduced_at.file, span, text: new.to_owned() });
    }
    edits::sort(&mut edits);

    match trial::find_conflict(analysis, &edits, subject.target, new) {
        Some(conflict) => {
            Err(format!("`{new}` {} at {}", conflict.reason, short_location(model, conflict.place)))
        }
        None => Ok(edits),
    }
}

fn subject_at(analysis: &Analysis, file: FileId, offset: u32) -> Result<(Span, Subject), String> {
    let model = &analysis.model;
    let cursor = cursor::at(analysis, file, offset).ok_or("there is no declared name here")?;
    let subject = Subject::of(model, Location { file, span: cursor.span }, cursor.main_reference().target);

    let home = subject.introduced_at.file;
    if !model.snapshot[home].origin.is_own() {
        let path = model.file(home).path.display();
        return Err(format!(
            "`{}` is declared in a library, {path}, which is not changed",
            subject.name.as_str()
        ));
    }
    Ok((cursor.span, subject))
}

fn check_new_name(new: &str) -> Result<(), String> {
    if !new.starts_with(|c: char| c.is_ascii_alphabetic()) || !new.chars().all(is_name_char) {
        return Err(format!(
            "`{new}` is no name: one begins with a letter, and has only letters, digits and `_`"
        ));
    }
    if is_reserved(new) {
        return Err(format!("`{new}` is a reserved word"));
    }
    Ok(())
}

/// A mention through a select may mean the attributes of several members. Renaming only one would break it.
fn check_unambiguous(model: &Model, occurrences: &[Occurrence]) -> Result<(), String> {
    if let Some(shared) = occurrences.iter().find(|it| it.shared_with.is_some())
        && let Some(Target::Attribute(other)) = shared.shared_with
    {
        let place = short_location(model, shared.place);
        let other = model.qualified_name(other);
        return Err(format!(
            "the mention at {place} may also mean `{other}`; give it a group qualifier first"
        ));
    }
    Ok(())
}

/// Returns a place as `folder/file:line`.
fn short_location(model: &Model, place: Location) -> String {
    let file = model.file(place.file);
    let path: PathBuf = file.path.iter().skip(file.path.iter().count().saturating_sub(2)).collect();
    let (line, _) = file.position(place.span.start, Unit::Char);
    format!("{}:{}", path.display(), line + 1)
}

/// Returns the edit that writes the new name in the form that an occurrence needs.
fn rewrite(model: &Model, occurrence: &Occurrence, old: Sym, new: &str) -> Option<Edit> {
    let Location { file, span } = occurrence.place;
    let source = &model.file(file).text;
    let written = span.of(source);

    // A mapping table writes an enumeration item as `.ITEM.`.
    let is_dotted_item = matches!(occurrence.target, Target::Item(..))
        && source[span.end as usize..].starts_with('.')
        && model.schemas_in(file).next().is_none();

    let text = if is_in_string(model, occurrence.place) || is_dotted_item {
        split_like(written, &new.to_ascii_uppercase())
    } else if matches!(occurrence.target, Target::Schema(_)) && Sym::new(written) != old {
        // `original_module` has the name without its `_arm`.
        new.to_ascii_lowercase().strip_suffix("_arm")?.to_owned()
    } else {
        new.to_owned()
    };
    Some(edits::write_name(model, file, span, &text))
}

fn is_in_string(model: &Model, place: Location) -> bool {
    let Some(piece) = model.piece_at(place.file, place.span.start) else { return false };
    let exprs = model.piece(piece).exprs.iter();
    let mut strings = exprs.filter(|expr| matches!(expr.kind, ExprKind::Literal(SimpleType::String)));
    strings.any(|string| model.locate(piece, string.span).span.overlaps(place.span))
}

/// Splits the new name where the old one is split: `KI' + 'T` and `PACK` give `PA' + 'CK`.
fn split_like(old: &str, new: &str) -> String {
    let mut parts: Vec<&str> = old.split('\'').collect();
    let last = parts.len() - 1;

    // Every second part is a ` + ` between two literals, and stays as it is.
    let mut rest = new;
    for index in (0..parts.len()).step_by(2) {
        // At least one letter is kept for the last literal.
        let length =
            if index == last { rest.len() } else { parts[index].len().min(rest.len().saturating_sub(1)) };
        parts[index] = &rest[..length];
        rest = &rest[length..];
    }
    parts.join("'")
}

/// Returns the place of the name in `END_SCHEMA; -- name`, or in such a remark after a declaration.
fn name_in_closing_remark(model: &Model, subject: Subject) -> Option<Span> {
    let end = match subject.target {
        Target::Schema(schema) => model.placed(model.schema(schema).pieces().next_back()?).span.end,
        Target::Decl(decl) if model.location(subject.target) == subject.introduced_at => {
            model.locate(model.piece_of(decl), model.decl(decl).span).span.end
        }
        _ => return None,
    };

    let file = model.file(subject.introduced_at.file);
    let remark = file.parsed.remarks.iter().find(|it| it.span.start >= end)?;
    let gap = Span { start: end, end: remark.span.start }.of(&file.text);
    let is_on_same_line = gap.trim_matches([' ', '\t']).is_empty();

    let name = remark.content.trimmed(&file.text);
    (is_on_same_line && name.of(&file.text).eq_ignore_ascii_case(subject.name.as_str())).then_some(name)
}

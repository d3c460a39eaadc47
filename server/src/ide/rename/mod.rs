//! Rename. It is tried on a copy first, and refused if any name would come to mean something else.

mod trial;

use std::path::PathBuf;

use super::references::{self, Occurrence};
use super::{Edit, cursor, edits};
use crate::check::Analysis;
use crate::model::{Location, Model, Target};
use crate::syntax::ast::{ExprKind, SimpleType};
use crate::syntax::{Span, Sym, Unit, is_reserved};
use crate::workspace::FileId;

/// What is being renamed: one name of a target. AS and RENAMED each give it another.
#[derive(Clone, Copy, PartialEq)]
struct Naming {
    target: Target,
    name: Sym,
    /// Where that name is given.
    given: Location,
}

/// The name that a rename would change, or why there can be none.
pub fn prepare_rename(analysis: &Analysis, file: FileId, offset: u32) -> Result<Span, String> {
    subject(analysis, file, offset).map(|(span, _)| span)
}

fn subject(analysis: &Analysis, file: FileId, offset: u32) -> Result<(Span, Naming), String> {
    let model = &analysis.model;
    let cursor = cursor::at(analysis, file, offset).ok_or("there is no declared name here")?;
    let first = cursor.references.iter().find(|it| it.declares).unwrap_or(&cursor.references[0]);
    let naming = naming(model, Location { file, span: cursor.span }, first.target);
    if !model.snapshot[naming.given.file].origin.is_own() {
        let path = &model.file(naming.given.file).path;
        return Err(format!(
            "`{}` is declared in a library, {}, which is not changed",
            naming.name.as_str(),
            path.display()
        ));
    }
    Ok((cursor.span, naming))
}

/// The letters of a name, which in a string may be parted by `' + '`.
fn letters(written: &str) -> String {
    written.split('\'').step_by(2).collect()
}

fn naming(model: &Model, place: Location, target: Target) -> Naming {
    let name = Sym::new(&letters(place.span.of(&model.file(place.file).text)));
    let declared = |target: Target| Naming {
        target: references::canonical(model, target),
        name,
        given: model.location(target),
    };
    match target {
        Target::Attribute(id) => {
            let first = model.redeclared_chain(id).filter(|&it| model.attribute(it).name.sym == name).last();
            declared(Target::Attribute(first.unwrap_or(id)))
        }
        Target::Decl(decl) if model.decl(decl).name.sym != name => {
            let import =
                model.piece_at(place.file, place.span.start).and_then(|piece| model.import_of(piece));
            let aliases = import.into_iter().flat_map(|it| {
                model.interface(it).items.iter().filter_map(move |item| Some((it, item.alias?)))
            });
            let here = aliases
                .map(|(import, alias)| model.locate(model.import(import).piece, alias.span))
                .find(|it| *it == place);
            // In an import's list, the name before AS is the imported schema's.
            let schema = import.map_or_else(
                || model.schema_near(place.file, place.span.start),
                |it| model.import(it).target,
            );
            let upstream = schema.into_iter().flat_map(|it| model.route(it, name, decl)).find_map(|hop| {
                let alias = model.interface(hop.import).items[hop.item?].alias?;
                Some(model.locate(model.import(hop.import).piece, alias.span))
            });
            Naming { target, name, given: here.or(upstream).unwrap_or(place) }
        }
        Target::Schema(schema) => {
            Naming { name: model.schema(schema).name.unwrap_or(name), ..declared(target) }
        }
        _ => declared(target),
    }
}

fn place_text(model: &Model, place: Location) -> String {
    let file = model.file(place.file);
    let path: PathBuf = file.path.iter().skip(file.path.iter().count().saturating_sub(2)).collect();
    format!("{}:{}", path.display(), file.position(place.span.start, Unit::Char).0 + 1)
}

/// The edits, ordered by file and place.
pub fn rename(
    analysis: &Analysis,
    file: FileId,
    offset: u32,
    new: &str,
    cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Edit>, String> {
    let (model, (_, subject)) = (&analysis.model, subject(analysis, file, offset)?);
    if !new.starts_with(|c: char| c.is_ascii_alphabetic())
        || !new.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
    {
        return Err(format!(
            "`{new}` is no name: one begins with a letter, and has only letters, digits and `_`"
        ));
    }
    if is_reserved(new) {
        return Err(format!("`{new}` is a reserved word"));
    }
    if let Some(hidden) = trial::hidden_mention(analysis, subject.target, subject.name) {
        return Err(format!("the error at {} may hide a mention; mend it first", place_text(model, hidden)));
    }
    let mut found = references::occurrences(analysis, subject.target, cancelled);
    found.retain(|it| {
        model.snapshot[it.place.file].origin.is_own() && naming(model, it.place, it.target) == subject
    });
    if let Some((place, Target::Attribute(other))) =
        found.iter().find_map(|it| Some((it.place, it.shared_with?)))
    {
        let (place, other) = (place_text(model, place), model.qualified_name(other));
        return Err(format!(
            "the mention at {place} may also mean `{other}`; give it a group qualifier first"
        ));
    }
    let mut edits: Vec<Edit> = found.iter().filter_map(|it| edit(model, it, subject.name, new)).collect();
    edits.extend(closing_remark(model, subject).map(|span| Edit {
        file: subject.given.file,
        span,
        text: new.to_owned(),
    }));
    edits.sort_by_key(|edit| (edit.file, edit.span));
    match trial::conflict(analysis, &edits, subject.target, new) {
        Some((place, reason)) => Err(format!("`{new}` {reason} at {}", place_text(model, place))),
        None => Ok(edits),
    }
}

fn edit(model: &Model, occurrence: &Occurrence, old: Sym, new: &str) -> Option<Edit> {
    let Location { file, span } = occurrence.place;
    let (source, written) = (&model.file(file).text, span.of(&model.file(file).text));
    let in_string = model.piece_at(file, span.start).is_some_and(|id| {
        let mut strings = model
            .piece(id)
            .exprs
            .iter()
            .filter(|it| matches!(it.kind, ExprKind::Literal(SimpleType::String)));
        strings.any(|it| model.locate(id, it.span).span.overlaps(span))
    });
    let is_dotted_item = matches!(occurrence.target, Target::Item(..))
        && source[span.end as usize..].starts_with('.')
        && model.schemas_in(file).next().is_none();
    let text = if in_string || is_dotted_item {
        in_pieces(written, &new.to_ascii_uppercase())
    } else if matches!(occurrence.target, Target::Schema(_)) && Sym::new(written) != old {
        // `original_module` has the name without its `_arm`.
        new.to_ascii_lowercase().strip_suffix("_arm")?.to_owned()
    } else {
        new.to_owned()
    };
    Some(edits::write_name(model, file, span, &text))
}

/// Parts the new name where the old one was parted by `' + '`.
fn in_pieces(written: &str, new: &str) -> String {
    let (parts, mut rest): (Vec<&str>, _) = (written.split('\'').collect(), new);
    let piece = |(index, part): (usize, &&str)| {
        let length =
            if index + 1 == parts.len() { rest.len() } else { part.len().min(rest.len().saturating_sub(1)) };
        let (taken, left) = rest.split_at(if index % 2 == 0 { length } else { 0 });
        rest = left;
        if index % 2 == 0 { taken.to_owned() } else { (*part).to_owned() }
    };
    parts.iter().enumerate().map(piece).collect::<Vec<_>>().join("'")
}

/// The name in `END_SCHEMA; -- name`, and the same after a declaration.
fn closing_remark(model: &Model, subject: Naming) -> Option<Span> {
    let end = match subject.target {
        Target::Schema(schema) => model.placed(model.schema(schema).pieces().next_back()?).span.end,
        Target::Decl(decl) if model.location(subject.target) == subject.given => {
            model.locate(model.piece_of(decl), model.decl(decl).span).span.end
        }
        _ => return None,
    };
    let file = model.file(subject.given.file);
    let remark = file.parsed.remarks.iter().find(|it| it.span.start >= end)?;
    let name = remark.content.trimmed(&file.text);
    let is_beside =
        Span { start: end, end: remark.span.start }.of(&file.text).trim_matches([' ', '\t']).is_empty();
    (is_beside && name.of(&file.text).eq_ignore_ascii_case(subject.name.as_str())).then_some(name)
}

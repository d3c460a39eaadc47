//! Cuts a declaration, its descriptions and its mapping clauses, and pastes them into the other schema and table.

use std::path::Path;

use crate::check::Analysis;
use crate::ide::{Edit, insert, table_edits};
use crate::model::{DeclId, Location, Model, PieceId, SchemaId, Target};
use crate::syntax::Span;
use crate::syntax::ast::DeclKind;
use crate::workspace::{File, paths};

const CLAUSE_CANNOT_MOVE: &str =
    "the two tables differ in format, or are not laid out a clause a line; move its clause by hand first";

pub fn edits(analysis: &Analysis, decl: DeclId, target: SchemaId) -> Result<Vec<Edit>, String> {
    let model = &analysis.model;
    let mut edits = vec![cut_declaration(model, decl), paste_declaration(model, decl, target)];
    edits.extend(move_descriptions(model, decl, target));
    edits.extend(move_clauses(analysis, decl, target)?);
    Ok(edits)
}

fn cut_declaration(model: &Model, decl: DeclId) -> Edit {
    let piece = model.piece_of(decl);
    let mut place = model.locate(piece, model.decl(decl).span);

    // The only constant of a CONSTANT block takes the block with it.
    if model.decls_in(piece).all(|other| other == decl || model.parent(other).is_some()) {
        place.span = model.placed(piece).span;
    }
    delete_with_remarks(model, place)
}

/// Returns the edit that deletes a place together with its remarks and the lines that become empty.
pub fn delete_with_remarks(model: &Model, place: Location) -> Edit {
    Edit::delete(place.file, with_space_before(&model.file(place.file).text, with_remarks(model, place)))
}

fn paste_declaration(model: &Model, decl: DeclId, target: SchemaId) -> Edit {
    let piece = model.piece_of(decl);
    let place = model.locate(piece, model.decl(decl).span);
    let text = unindented_text(
        model.file(place.file),
        with_remarks(model, place),
        model.file(model.schema(target).file),
    );

    // It goes after the last piece that the house order does not put behind it.
    let rank = model.piece(piece).rank();
    let comes_before = |other: &PieceId| model.piece(*other).rank().is_some_and(|it| Some(it) <= rank);
    let anchor = model.schema(target).pieces().rfind(comes_before).unwrap_or(model.schema(target).head());

    let is_constant = |decl: DeclId| matches!(model.decl(decl).kind, DeclKind::Constant { .. });
    if !is_constant(decl) {
        return insert::after_piece(model, anchor, &format!("\n{text}"));
    }
    match model.decls_in(anchor).last() {
        Some(last) if is_constant(last) => paste_after_constant(model, last, &text),
        _ => insert::after_piece(model, anchor, &format!("\nCONSTANT\n  {text}\nEND_CONSTANT;")),
    }
}

fn paste_after_constant(model: &Model, constant: DeclId, text: &str) -> Edit {
    let place = model.locate(model.piece_of(constant), model.decl(constant).span);
    let line_break = format!("{}  ", model.file(place.file).line_end());
    let text = format!("\n{text}\n").replace('\n', &line_break).trim_end_matches(' ').to_owned();
    Edit { file: place.file, span: Span::empty(with_remarks(model, place).end), text }
}

/// Moves the tagged remarks outside the declaration that describe it or one of its members.
fn move_descriptions(model: &Model, decl: DeclId, target: SchemaId) -> Vec<Edit> {
    let piece = model.piece_of(decl);
    let file = model.file_of(piece);
    let source = model.file(file);
    let target_file = model.schema(target).file;
    let destination = model.file(target_file);

    let mut edits = Vec::new();
    let mut pasted = String::new();
    for remark in &source.parsed.remarks {
        let Some(tag) = remark.tag else { continue };
        if !model.placed(piece).span.overlaps(remark.span)
            && is_about(model, Location { file, span: tag }, decl, target)
        {
            edits.push(Edit::delete(file, with_space_before(&source.text, remark.span)));
            pasted += "\n\n";
            pasted += &with_rebased_paths(source, remark.span, destination).replace('\r', "");
        }
    }

    let text = pasted.replace('\n', destination.line_end());
    edits.push(Edit { file: target_file, span: Span::empty(model.end_of(target)), text });
    edits
}

/// Returns whether a tag names the declaration or a member of it.
///
/// The tag may name the target schema already, and then it does not resolve. So its spelling decides, unless it
/// resolves to something else.
fn is_about(model: &Model, tag: Location, decl: DeclId, target: SchemaId) -> bool {
    let mut parts = tag.span.of(&model.file(tag.file).text).split('.');
    let first_name = parts.find(|part| !part.eq_ignore_ascii_case(model.schema_name(target)));
    if !first_name.is_some_and(|name| name.eq_ignore_ascii_case(model.decl_name(decl))) {
        return false;
    }

    let mut resolved = model.resolve_tag(tag).parts.into_iter().map(|(_, named)| named);
    resolved.find(|named| !matches!(named, Target::Schema(_))).is_none_or(|named| named == Target::Decl(decl))
}

fn move_clauses(analysis: &Analysis, decl: DeclId, target: SchemaId) -> Result<Vec<Edit>, String> {
    let model = &analysis.model;
    let Some(from) = analysis.mappings.module_of(model, model.home(decl)) else { return Ok(Vec::new()) };

    let mut edits = Vec::new();
    for entry in &from.table.entities {
        if !entry.entity.value.eq_ignore_ascii_case(model.decl_name(decl)) {
            continue;
        }
        let to = analysis
            .mappings
            .module_of(model, target)
            .ok_or("that has no mapping table to take its clause")?;
        if from.is_stale(model) || to.is_stale(model) {
            return Err(CLAUSE_CANNOT_MOVE.to_owned());
        }
        edits.extend(table_edits::transfer(&from, entry, &to).ok_or(CLAUSE_CANNOT_MOVE)?);
    }
    Ok(edits)
}

/// Widens a place to the untagged remarks on the lines right above it, and to the one after it on its line.
fn with_remarks(model: &Model, place: Location) -> Span {
    let text = &model.file(place.file).text;
    let remarks = &model.file(place.file).parsed.remarks;
    let mut span = place.span;

    let earlier = &remarks[..remarks.partition_point(|it| it.span.end <= span.start)];
    for remark in earlier.iter().rev() {
        let starts_line = text[..remark.span.start as usize].trim_end_matches([' ', '\t']).ends_with('\n');
        let gap = Span { start: remark.span.end, end: span.start }.of(text);
        if remark.tag.is_some() || !starts_line || !is_blank(gap, 1) {
            break;
        }
        span.start = remark.span.start;
    }

    if let Some(next) = remarks.iter().find(|it| it.span.start >= span.end)
        && next.tag.is_none()
        && is_blank(Span { start: span.end, end: next.span.start }.of(text), 0)
    {
        span = span.to(next.span);
    }
    span
}

fn is_blank(gap: &str, max_line_breaks: usize) -> bool {
    gap.trim().is_empty() && gap.matches('\n').count() <= max_line_breaks
}

/// Widens a span to the white space before it, unless something follows it on its line.
fn with_space_before(text: &str, span: Span) -> Span {
    let rest_of_line = text[span.end as usize..].split(['\r', '\n']).next().unwrap_or_default();
    if !rest_of_line.trim().is_empty() {
        return span;
    }
    Span { start: text[..span.start as usize].trim_end().len() as u32, ..span }
}

/// Returns a part of a file, with the paths of its images and includes as seen from another file.
fn with_rebased_paths(file: &File, span: Span, destination: &File) -> String {
    let mut text = span.of(&file.text).to_owned();
    let (Some(old_folder), Some(new_folder)) = (file.path.parent(), destination.path.parent()) else {
        return text;
    };
    if old_folder == new_folder {
        return text;
    }

    for &attachment in file.attachments.iter().rev().filter(|&&attachment| span.overlaps(attachment)) {
        let written = attachment.of(&file.text).replace('\\', "/");
        let path = paths::between(new_folder, &paths::absolute(old_folder, Path::new(&written)));
        let place = (attachment.start - span.start) as usize..(attachment.end - span.start) as usize;
        text.replace_range(place, &path.to_string_lossy().replace('\\', "/"));
    }
    text
}

/// Returns a part of a file as it goes into another: without the margin of its first line, and with LF.
fn unindented_text(file: &File, span: Span, destination: &File) -> String {
    let before = &file.text[..span.start as usize];
    let margin = &before[before.trim_end_matches([' ', '\t']).len()..];
    let margin = if before[..before.len() - margin.len()].ends_with('\n') { margin } else { "" };
    with_rebased_paths(file, span, destination).replace('\r', "").replace(&format!("\n{margin}"), "\n")
}

//! Cutting a declaration, its descriptions and its mapping clauses, and putting them into the other schema and table.

use std::path::Path;

use crate::check::Analysis;
use crate::ide::{Edit, add_import, table_edits};
use crate::model::{DeclId, Location, Model, PieceId, SchemaId, Target};
use crate::syntax::Span;
use crate::syntax::ast::DeclKind;
use crate::workspace::{File, paths};

pub fn edits(analysis: &Analysis, decl: DeclId, target: SchemaId) -> Result<Vec<Edit>, String> {
    let model = &analysis.model;
    Ok([
        declaration(model, decl, target),
        descriptions(model, decl, target),
        clauses(analysis, decl, target)?,
    ]
    .concat())
}

/// With the remarks on the lines right above it, and the one after it on its line.
fn with_remarks(model: &Model, Location { file, mut span }: Location) -> Span {
    let (text, remarks) = (&model.file(file).text, &model.file(file).parsed.remarks);
    let is_near = |start: u32, end: u32, breaks: usize| {
        let between = Span { start, end }.of(text);
        between.trim().is_empty() && between.matches('\n').count() <= breaks
    };
    for remark in remarks[..remarks.partition_point(|it| it.span.end <= span.start)].iter().rev() {
        let starts_line = text[..remark.span.start as usize].trim_end_matches([' ', '\t']).ends_with('\n');
        if remark.tag.is_some() || !starts_line || !is_near(remark.span.end, span.start, 1) {
            break;
        }
        span.start = remark.span.start;
    }
    let tail = remarks
        .iter()
        .find(|it| it.span.start >= span.end)
        .filter(|it| it.tag.is_none() && is_near(span.end, it.span.start, 0));
    tail.map_or(span, |it| span.to(it.span))
}

/// What to delete: also its remarks, and the white space before it unless something follows it on its line.
pub fn with_its_lines(model: &Model, place: Location) -> Span {
    with_space(&model.file(place.file).text, with_remarks(model, place))
}

fn with_space(text: &str, span: Span) -> Span {
    let ends_line =
        text[span.end as usize..].split(['\r', '\n']).next().is_none_or(|it| it.trim().is_empty());
    if ends_line { Span { start: text[..span.start as usize].trim_end().len() as u32, ..span } } else { span }
}

/// Returns a part of a file, with the paths of its images and includes as seen from another file.
fn with_paths_from(file: &File, span: Span, destination: &File) -> String {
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
fn lines(file: &File, span: Span, destination: &File) -> String {
    let before = &file.text[..span.start as usize];
    let margin = &before[before.trim_end_matches([' ', '\t']).len()..];
    let margin = if before[..before.len() - margin.len()].ends_with('\n') { margin } else { "" };
    with_paths_from(file, span, destination).replace('\r', "").replace(&format!("\n{margin}"), "\n")
}

fn declaration(model: &Model, decl: DeclId, target: SchemaId) -> Vec<Edit> {
    let (piece, own) = (model.piece_of(decl), model.decl(decl));
    let place = model.locate(piece, own.span);
    let is_alone = model.decls_in(piece).all(|it| it == decl || model.parent(it).is_some());
    let whole = if is_alone { Location { span: model.placed(piece).span, ..place } } else { place };
    let cut = Edit { file: place.file, span: with_its_lines(model, whole), text: String::new() };
    // It goes after the last of those that the house order puts before it.
    let comes_before =
        |it: &PieceId| model.piece(*it).rank().is_some_and(|it| Some(it) <= model.piece(piece).rank());
    let anchor = model.schema(target).pieces().rfind(comes_before).unwrap_or(model.schema(target).head());
    let is_constant = |it: DeclId| matches!(model.decl(it).kind, DeclKind::Constant { .. });
    let moved =
        lines(model.file(place.file), with_remarks(model, place), model.file(model.schema(target).file));
    let pasted = match model.decls_in(anchor).last().filter(|&it| is_constant(it) && is_constant(decl)) {
        Some(last) => {
            let end = Span::empty(with_remarks(model, model.locate(anchor, model.decl(last).span)).end);
            let file = model.file_of(anchor);
            Edit {
                file,
                span: end,
                text: format!("\n{moved}\n")
                    .replace('\n', &format!("{}  ", model.file(file).line_end()))
                    .trim_end_matches(' ')
                    .to_owned(),
            }
        }
        None if is_constant(decl) => {
            add_import::after(model, anchor, &format!("\nCONSTANT\n  {moved}\nEND_CONSTANT;"))
        }
        None => add_import::after(model, anchor, &format!("\n{moved}")),
    };
    vec![cut, pasted]
}

/// The tagged remarks outside it that are about it or a member of it. Their prefixes name the new schema already, so
/// they are known by their words.
fn descriptions(model: &Model, decl: DeclId, target: SchemaId) -> Vec<Edit> {
    let (id, own) = (model.file_of(model.piece_of(decl)), model.placed(model.piece_of(decl)).span);
    let (file, home) = (model.file(id), model.schema(target).file);
    let is_about = |tag: Span| {
        let mut parts =
            tag.of(&file.text).split('.').skip_while(|it| it.eq_ignore_ascii_case(model.schema_name(target)));
        let meant = model
            .resolve_tag(Location { file: id, span: tag })
            .parts
            .into_iter()
            .find(|it| !matches!(it.1, Target::Schema(_)));
        parts.next().is_some_and(|it| it.eq_ignore_ascii_case(model.decl_name(decl)))
            && meant.is_none_or(|it| it.1 == Target::Decl(decl))
    };
    let remarks: Vec<Span> = file
        .parsed
        .remarks
        .iter()
        .filter(|it| !own.overlaps(it.span) && it.tag.is_some_and(is_about))
        .map(|it| it.span)
        .collect();
    let text: String = remarks
        .iter()
        .map(|&it| format!("\n\n{}", with_paths_from(file, it, model.file(home)).replace('\r', "")))
        .collect();
    let pasted = Edit {
        file: home,
        span: Span::empty(model.end_of(target)),
        text: text.replace('\n', model.file(home).line_end()),
    };
    remarks
        .iter()
        .map(|&it| Edit { file: id, span: with_space(&file.text, it), text: String::new() })
        .chain([pasted])
        .collect()
}

fn clauses(analysis: &Analysis, decl: DeclId, target: SchemaId) -> Result<Vec<Edit>, String> {
    let (model, mut edits) = (&analysis.model, Vec::new());
    let Some(from) = analysis.mappings.module_of(model, model.home(decl)) else { return Ok(edits) };
    for entry in
        from.table.entities.iter().filter(|it| it.entity.value.eq_ignore_ascii_case(model.decl_name(decl)))
    {
        let to = analysis
            .mappings
            .module_of(model, target)
            .ok_or("that has no mapping table to take its clause")?;
        let both =
            table_edits::transfer(&from, entry, &to).filter(|_| !from.is_stale(model) && !to.is_stale(model));
        edits.extend(both.ok_or("the two tables differ in format, or are not laid out a clause a line; move its clause by hand first")?);
    }
    Ok(edits)
}

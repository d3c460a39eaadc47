//! Finds the description of a name: its tagged remarks, or else the remark before its declaration.

use super::asciidoc::{self, Paragraph};
use crate::ide::doc::{Block, Doc, Inline, Line, strong, text};
use crate::model::{Location, Model, Target};
use crate::syntax::{Remark, Span};
use crate::workspace::{File, FileId};

/// Some published descriptions are several pages long.
const MAX_BYTES: usize = 3000;

/// The main text of a description, or one of its notes or examples.
struct Passage {
    /// "Note" or "Example", or `None` for the main text.
    label: Option<&'static str>,
    file: FileId,
    /// The content of one remark, or of several tail remarks in a row.
    contents: Vec<Span>,
}

pub fn add(doc: &mut Doc, model: &Model, target: Target) {
    let mut bytes_left = MAX_BYTES;
    for passage in own_or_inherited_passages(model, target) {
        let mut label = passage.label;
        for paragraph in asciidoc::paragraphs(&model.file(passage.file).text, &passage.contents) {
            let mut parts = Vec::new();
            if let Some(label) = label.take() {
                parts.extend([strong(label), text(" ")]);
            }
            parts.extend(asciidoc::inlines(model, passage.file, &paragraph.lines));

            bytes_left =
                bytes_left.saturating_sub(paragraph.lines.iter().map(|line| line.range().len()).sum());
            if bytes_left == 0 {
                parts.push(text(" …"));
                add_paragraph(doc, &paragraph, parts);
                return;
            }
            add_paragraph(doc, &paragraph, parts);
        }
    }
}

fn add_paragraph(doc: &mut Doc, paragraph: &Paragraph, parts: Vec<Inline>) {
    if !paragraph.is_list_item {
        doc.paragraph(parts);
    } else if let Some(Block::List(items)) = doc.0.last_mut() {
        items.push(Line::from(parts));
    } else {
        doc.push(Block::List(vec![Line::from(parts)]));
    }
}

/// A redeclared attribute without a description of its own has that of the original.
fn own_or_inherited_passages(model: &Model, target: Target) -> Vec<Passage> {
    let Target::Attribute(id) = target else { return passages(model, target) };
    let mut along_chain = model.redeclared_chain(id).map(|it| passages(model, Target::Attribute(it)));
    along_chain.find(|found| !found.is_empty()).unwrap_or_default()
}

/// Returns the main text first, and then the notes and examples.
fn passages(model: &Model, target: Target) -> Vec<Passage> {
    let (piece, _, whole) = model.declared_at(target);
    let Location { file, span } = model.locate(piece, whole);
    let source = model.file(file);

    let remarks = source.parsed.remarks.iter();
    let mut passages: Vec<Passage> =
        remarks.filter_map(|remark| tagged_passage(model, file, remark, target)).collect();

    let has_main_text = passages.iter().any(|passage| passage.label.is_none());
    if !has_main_text && !matches!(target, Target::Variable(..) | Target::TypeLabel(..)) {
        let mut contents = remarks_above(source, span.start);
        if contents.is_empty() && !matches!(target, Target::Decl(_) | Target::Schema(_)) {
            contents.extend(remark_beside(source, span.end));
        }
        if !contents.is_empty() {
            passages.push(Passage { label: None, file, contents });
        }
    }

    passages.sort_by_key(|passage| passage.label.is_some());
    passages
}

/// Returns a remark as a passage, if its tag names the target.
fn tagged_passage(model: &Model, file: FileId, remark: &Remark, target: Target) -> Option<Passage> {
    let span = remark.tag?;
    let source = &model.file(file).text;

    // Comparing the spelling first avoids resolving most tags.
    let name = model.name_of(target);
    if !span.of(source).split(['.', ':']).any(|part| part.eq_ignore_ascii_case(name)) {
        return None;
    }
    let tag = model.resolve_tag(Location { file, span });
    if tag.subject() != Some(target) {
        return None;
    }

    let label = match tag.suffix.map(|suffix| suffix.of(source)) {
        None => None,
        Some("__note") => Some("Note"),
        Some("__example") => Some("Example"),
        Some(_) => return None,
    };
    Some(Passage { label, file, contents: vec![remark.content] })
}

/// Returns the untagged remark, or the run of tail remarks, that stands on lines of its own just before `start`.
fn remarks_above(file: &File, mut start: u32) -> Vec<Span> {
    let text = &*file.text;
    let remarks = &file.parsed.remarks;
    let earlier = &remarks[..remarks.partition_point(|it| it.span.start < start)];

    let mut contents = Vec::new();
    for remark in earlier.iter().rev() {
        let gap = Span { start: remark.span.end, end: start }.of(text);
        if remark.tag.is_some() || !gap.trim().is_empty() {
            break;
        }

        let is_tail_remark = remark.span.of(text).starts_with("--");
        let lines_apart = file.lines().line(start) - file.lines().line(remark.span.end);
        let before = text[..remark.span.start as usize].trim_end_matches([' ', '\t']);
        let starts_line = before.is_empty() || before.ends_with(['\n', '\r', '\u{feff}']);

        let belongs_to_earlier_code = !starts_line && lines_apart > 0;
        let continues_run = contents.is_empty() || (is_tail_remark && lines_apart == 1);
        if belongs_to_earlier_code || !continues_run {
            break;
        }

        contents.insert(0, remark.content);
        if !is_tail_remark {
            break;
        }
        start = remark.span.start;
    }
    contents
}

/// Returns the untagged remark that follows `end` on its line.
fn remark_beside(file: &File, end: u32) -> Option<Span> {
    let remarks = &file.parsed.remarks;
    let remark = remarks.get(remarks.partition_point(|it| it.span.start < end))?;
    let gap = Span { start: end, end: remark.span.start }.of(&file.text);
    (remark.tag.is_none() && gap.trim_matches([' ', '\t', ',']).is_empty()).then_some(remark.content)
}

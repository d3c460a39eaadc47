//! Which part of ISO 10303 a schema is published in, as far as its text and the name of its file say.

use super::dependencies::Dependency;
use super::{ImportId, Model, SchemaId};
use crate::syntax::{Remark, Span};
use crate::workspace::File;

/// Finds each `10303-N` within a span of `text`, and returns the span of N and its value.
pub fn part_numbers(text: &str, within: Span) -> impl Iterator<Item = (Span, u32)> {
    const SERIES: &str = "10303-";

    within.of(text).match_indices(SERIES).filter_map(move |(offset, _)| {
        let start = within.start as usize + offset + SERIES.len();
        let digits = text[start..within.end as usize].split(|c: char| !c.is_ascii_digit()).next()?;
        let number = digits.parse().ok()?;
        Some((Span::new(start, start + digits.len()), number))
    })
}

impl Model {
    /// Returns the number of a schema's part, from its version id, or else from the remarks or the name of its file.
    pub fn part(&self, schema: SchemaId) -> Option<u32> {
        match self.part_in_version(schema) {
            Some((_, part)) => Some(part),
            None => self.part_in_remarks(schema),
        }
    }

    /// Returns the N of `part(N)` in the version id, with its span in the schema's head.
    pub fn part_in_version(&self, schema: SchemaId) -> Option<(Span, u32)> {
        self.number_in_version_id(schema, "part")
    }

    /// Returns the N of `version(N)` in the version id.
    pub fn version(&self, schema: SchemaId) -> Option<u32> {
        let (_, version) = self.number_in_version_id(schema, "version")?;
        Some(version)
    }

    /// Finds the number after `word` in a version id such as `'{ iso standard 10303 part(41) version(9) }'`.
    fn number_in_version_id(&self, schema: SchemaId, word: &str) -> Option<(Span, u32)> {
        let head = self.schema(schema).head();
        let id_span = self.piece(head).head.as_ref()?.version?;
        let head_text = self.text(head);
        let id = id_span.of(head_text);
        if !id.contains("10303") {
            return None;
        }

        let word_start = id.find(word)?;
        let start = word_start + id[word_start..].find('(')? + 1;
        let end = start + id[start..].find(')')?;

        let span = Span::new(start, end).shifted(id_span.start).trimmed(head_text);
        let number = span.of(head_text).parse().ok()?;
        Some((span, number))
    }

    /// Returns the text before the first schema in a schema's file, which holds nothing but remarks.
    pub fn opening_remarks(&self, schema: SchemaId) -> &str {
        Dependency::PartRemarks.record();
        let file = self.unrecorded_file(self.schema(schema).file);
        &file.text[..start_of_code(file) as usize]
    }

    /// Returns the one part that the schema's `__published_in` or `__outline` remarks name. If there is none, the
    /// file's name decides, and then its opening remarks.
    pub fn part_in_remarks(&self, schema: SchemaId) -> Option<u32> {
        Dependency::PartRemarks.record();
        let file = self.unrecorded_file(self.schema(schema).file);
        let file_name = file.path.file_name()?;

        let schema_name = self.schema_name(schema);
        let tagged = file.part_remarks.iter().filter(|remark| states_part_of(file, remark, schema_name));
        if let Some(part) = only_part_named(file, tagged) {
            return Some(part);
        }

        if let Some(name) = file_name.to_str()
            && let Some((_, part)) = part_numbers(name, Span::new(0, name.len())).next()
        {
            return Some(part);
        }

        // A file of many schemas may gather them from several parts.
        if file.schema_names().nth(1).is_some() {
            return None;
        }
        only_part_named(file, remarks_before_code(file))
    }

    /// Returns the name of the document that is this part, as the remark after an import writes it.
    pub fn designation(&self, schema: SchemaId, part: u32) -> String {
        let is_module = self.level(schema).is_some();
        let prefix = if is_module { "ISO/TS" } else { "ISO" };
        format!("{prefix} 10303-{part}")
    }

    /// Returns the remark in which modules note the part of an imported schema. It directly follows the schema's name
    /// or the `;`, on the same line.
    pub fn import_remark(&self, import: ImportId) -> Option<Remark> {
        let piece = self.import(import).piece;
        let file = self.file(self.file_of(piece));
        let name_end = self.locate(piece, self.interface(import).schema.span).span.end;
        let import_end = self.placed(piece).span.end;

        remark_directly_after(file, name_end).or_else(|| remark_directly_after(file, import_end))
    }
}

/// Returns the remarks before the first schema of a file.
pub(super) fn remarks_before_code(file: &File) -> impl Iterator<Item = &Remark> {
    let start = start_of_code(file);
    file.parsed.remarks.iter().take_while(move |remark| remark.span.start < start)
}

fn start_of_code(file: &File) -> u32 {
    file.parsed.pieces.first().map_or(0, |piece| piece.span.start)
}

/// Returns whether a remark is tagged as the `__published_in` or the `__outline` of this schema.
fn states_part_of(file: &File, remark: &Remark, schema_name: &str) -> bool {
    let Some(tag) = remark.tag else { return false };
    match tag.of(&file.text).split_once('.') {
        Some((schema, "__published_in" | "__outline")) => schema.eq_ignore_ascii_case(schema_name),
        _ => false,
    }
}

/// Returns the part that the remarks name, unless they name several.
fn only_part_named<'a>(file: &File, remarks: impl Iterator<Item = &'a Remark>) -> Option<u32> {
    let mut parts = remarks.flat_map(|remark| part_numbers(&file.text, remark.content)).map(|(_, part)| part);
    let first = parts.next()?;
    parts.all(|other| other == first).then_some(first)
}

/// Returns the first remark after `offset`, if only blanks, `;` and `(` stand before it.
fn remark_directly_after(file: &File, offset: u32) -> Option<Remark> {
    let remarks = &file.parsed.remarks;
    let next = *remarks.get(remarks.partition_point(|it| it.span.start < offset))?;

    let gap = Span { start: offset, end: next.span.start }.of(&file.text);
    gap.chars().all(|c| matches!(c, ' ' | '\t' | ';' | '(')).then_some(next)
}

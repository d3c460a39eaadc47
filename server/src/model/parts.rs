//! A schema's place in ISO 10303, as far as its name and its file say: its part, and whether it is an ARM or a MIM.

use super::dependencies::Dependency;
use super::{ImportId, Model, SchemaId};
use crate::syntax::{Remark, Span, Sym};

/// Each `10303-N` within a span of `text`, as the span of N and its value.
pub fn part_numbers(text: &str, within: Span) -> impl Iterator<Item = (Span, u32)> {
    const SERIES: &str = "10303-";
    within.of(text).match_indices(SERIES).filter_map(move |(at, _)| {
        let start = within.start as usize + at + SERIES.len();
        let digits = text[start..within.end as usize].split(|c: char| !c.is_ascii_digit()).next()?;
        Some((Span::new(start, start + digits.len()), digits.parse().ok()?))
    })
}

impl Model {
    /// By its version id, or else by its file's other words.
    pub fn part(&self, schema: SchemaId) -> Option<u32> {
        self.part_in_version(schema).map(|(_, part)| part).or_else(|| self.part_in_remarks(schema))
    }

    /// The N of `part(N)`, with its span in the schema's head.
    pub fn part_in_version(&self, schema: SchemaId) -> Option<(Span, u32)> {
        self.in_version_id(schema, "part")
    }

    /// The N of `version(N)`.
    pub fn version(&self, schema: SchemaId) -> Option<u32> {
        self.in_version_id(schema, "version").map(|it| it.1)
    }

    fn in_version_id(&self, schema: SchemaId, word: &str) -> Option<(Span, u32)> {
        let head = self.schema(schema).head();
        let version = self.piece(head).head.as_ref()?.version?;
        let text = version.of(self.text(head));
        let open = text.find("10303").and(text.find(word))?;
        let open = open + text[open..].find('(')? + 1;
        let span =
            Span::new(open, open + text[open..].find(')')?).shifted(version.start).trimmed(self.text(head));
        Some((span, span.of(self.text(head)).parse().ok()?))
    }

    /// Returns the text before the first schema in a schema's file, which holds nothing but remarks.
    pub fn opening_remarks(&self, schema: SchemaId) -> &str {
        Dependency::PartRemarks.record();
        let file = self.unrecorded_file(self.schema(schema).file);
        &file.text[..file.parsed.pieces.first().map_or(0, |it| it.span.start as usize)]
    }

    /// The one part that its `__published_in` or `__outline` remark names, or else the file's name or
    /// opening remarks.
    pub fn part_in_remarks(&self, schema: SchemaId) -> Option<u32> {
        Dependency::PartRemarks.record();
        let (file, name) = (self.unrecorded_file(self.schema(schema).file), self.schema_name(schema));
        let agreed = |spans: &mut dyn Iterator<Item = Span>| {
            let mut parts = spans.flat_map(|span| part_numbers(&file.text, span)).map(|(_, part)| part);
            parts.next().filter(|&first| parts.all(|other| other == first))
        };
        let states_part = |tag: Span| match tag.of(&file.text).split_once('.') {
            Some((of, "__published_in" | "__outline")) => of.eq_ignore_ascii_case(name),
            _ => false,
        };
        let remarks = &file.parsed.remarks;
        let start = file.parsed.pieces.first()?.span.start;
        // A file of many schemas may gather them from several parts, unless its name says otherwise.
        let in_name =
            file.path.file_name()?.to_str().and_then(|it| part_numbers(it, Span::new(0, it.len())).next());
        let opening = agreed(&mut remarks.iter().take_while(|it| it.span.start < start).map(|it| it.content));
        let opening = opening.filter(|_| file.schema_names().nth(1).is_none());
        let tagged = agreed(
            &mut file.part_remarks.iter().filter(|it| it.tag.is_some_and(states_part)).map(|it| it.content),
        );
        tagged.or(in_name.map(|(_, part)| part)).or(opening)
    }
}

/// Which of a module's two schemas one is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Arm,
    Mim,
}

impl Level {
    pub fn suffix(self) -> &'static str {
        match self {
            Level::Arm => "_arm",
            Level::Mim => "_mim",
        }
    }
}

impl Model {
    /// By its name; `None` for a resource.
    pub fn level(&self, schema: SchemaId) -> Option<Level> {
        let name = self.schema(schema).name?.as_str();
        [Level::Arm, Level::Mim]
            .into_iter()
            .find(|level| name.trim_end_matches("_lf").ends_with(level.suffix()))
    }

    pub fn is_long_form(&self, schema: SchemaId) -> bool {
        self.schema(schema).name.is_some_and(|it| it.as_str().ends_with("_lf"))
    }

    /// The document that is this part, as the remark after an import names it.
    pub fn designation(&self, schema: SchemaId, part: u32) -> String {
        format!("{} 10303-{part}", if self.level(schema).is_some() { "ISO/TS" } else { "ISO" })
    }

    /// The MIM of the module whose ARM this is, by their names.
    pub fn mim_of(&self, arm: SchemaId) -> Option<SchemaId> {
        self.counterpart(arm, Level::Arm, Level::Mim)
    }

    pub fn arm_of(&self, mim: SchemaId) -> Option<SchemaId> {
        self.counterpart(mim, Level::Mim, Level::Arm)
    }

    fn counterpart(&self, schema: SchemaId, own: Level, other: Level) -> Option<SchemaId> {
        let module = self.schema(schema).name?.as_str().strip_suffix(own.suffix())?;
        self.find_schema(self.schema(schema).file, Sym::new(&format!("{module}{}", other.suffix())))
    }

    /// The remark on the line of an import's schema name or of its `;`, where modules note its part.
    pub fn import_remark(&self, import: ImportId) -> Option<Remark> {
        let piece = self.import(import).piece;
        let (file, span) = (self.file(self.file_of(piece)), self.placed(piece).span);
        let remarks = &file.parsed.remarks;
        [self.locate(piece, self.interface(import).schema.span).span.end, span.end].into_iter().find_map(
            |end| {
                let remark = remarks.get(remarks.partition_point(|it| it.span.start < end))?;
                Span { start: end, end: remark.span.start }
                    .of(&file.text)
                    .trim_start_matches([' ', '\t', ';', '('])
                    .is_empty()
                    .then_some(*remark)
            },
        )
    }
}

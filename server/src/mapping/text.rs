//! A value in a mapping file, decoded, that still knows where each of its characters stands.
//!
//! The XML text `a &lt;= b` has the value `a <= b`.
//! That is two runs, `a <` and `= b`, each with its span in the file.

use std::ops::Range;

use crate::syntax::{RemarkLink, Span, Sym};

#[derive(Clone, Debug, Default)]
pub struct Text {
    /// The text, trimmed, with each `<<express:…>>` link reduced to the name that it stands for.
    pub value: String,
    /// Where it stands in the file.
    pub span: Span,
    runs: Vec<Run>,
    pub links: Vec<Link>,
}

/// A part of the value that the file spells letter for letter. Only its last character may be longer in the file.
#[derive(Clone, Copy, Debug)]
struct Run {
    /// Where it starts in the value.
    offset: u32,
    span: Span,
}

/// A link such as `<<express:schema.item,label>>`.
#[derive(Clone, Debug)]
pub struct Link {
    /// What it became in the value.
    pub range: Range<usize>,
    pub schema: Sym,
    pub schema_span: Span,
    /// This is empty if the link has no label.
    pub label: String,
    pub written: RemarkLink,
}

const LINK_OPEN: &str = "<<express:";
const LINK_CLOSE: &str = ">>";

impl Text {
    /// Returns a text that stands in no file, or `None` if it is blank.
    pub fn plain(value: &str) -> Option<Text> {
        let mut text = Text::default();
        text.push(value, Span::new(0, value.len()));
        text.finish()
    }

    /// Adds decoded text, which `source` spells letter for letter unless it is a single character.
    pub(super) fn push(&mut self, text: &str, source: Span) {
        let offset = self.value.len() as u32;
        match self.runs.last_mut() {
            Some(run)
                if run.span.end == source.start && offset - run.offset == run.span.end - run.span.start =>
            {
                run.span.end = source.end;
            }
            _ => self.runs.push(Run { offset, span: source }),
        }
        self.value.push_str(text);
    }

    /// Trims the text and reduces its links. Returns `None` if it is blank.
    pub(super) fn finish(self) -> Option<Text> {
        let mut at = self.value.len() - self.value.trim_start().len();
        let end = self.value.trim_end().len();
        if at >= end {
            return None;
        }

        let mut finished = Text { span: self.locate(at..end), ..Text::default() };
        while let Some(open) = self.find(LINK_OPEN, at..end)
            && let Some(close) = self.find(LINK_CLOSE, open..end)
        {
            self.copy(at..open, &mut finished);
            self.copy_link(open, close, &mut finished);
            at = close + LINK_CLOSE.len();
        }
        self.copy(at..end, &mut finished);
        Some(finished)
    }

    fn find(&self, pattern: &str, range: Range<usize>) -> Option<usize> {
        self.value[range.clone()].find(pattern).map(|found| range.start + found)
    }

    /// Copies the name in a link, whose `<<` and `>>` are at `open` and `close`, and records the link.
    fn copy_link(&self, open: usize, close: usize, to: &mut Text) {
        let start = open + LINK_OPEN.len();
        let inside = &self.value[start..close];
        let (target, label) = inside.split_once(',').unwrap_or((inside, ""));
        let target = target.trim_end();
        let target_end = start + target.len();
        let label_start = close - label.trim_start().len();
        let label = label.trim();

        // After `entity.` only the attribute is wanted. Otherwise it is all that follows the schema.
        let dot = if to.value.ends_with('.') { target.rfind('.') } else { target.find('.') };
        let name_start = to.value.len();
        self.copy(start + dot.map_or(0, |dot| dot + 1)..target_end, to);

        let schema = target.split('.').next().unwrap_or_default();
        to.links.push(Link {
            range: name_start..to.value.len(),
            schema: Sym::new(schema),
            schema_span: self.locate(start..start + schema.len()),
            label: label.to_owned(),
            written: RemarkLink {
                span: self.locate(open..close + LINK_CLOSE.len()),
                target: self.locate(start..target_end),
                label: (!label.is_empty()).then(|| self.locate(label_start..label_start + label.len())),
            },
        });
    }

    /// Appends a range of the value to another text, with its positions in the file.
    pub(super) fn copy(&self, range: Range<usize>, to: &mut Text) {
        let mut at = range.start;
        while at < range.end {
            let end = self.run_end(self.run_at(at)).min(range.end);
            to.push(&self.value[at..end], self.locate(at..end));
            at = end;
        }
    }

    /// Returns the index of the run that has an offset of the value.
    fn run_at(&self, offset: usize) -> usize {
        self.runs.partition_point(|run| run.offset as usize <= offset).saturating_sub(1)
    }

    /// Returns where a run ends in the value.
    fn run_end(&self, index: usize) -> usize {
        self.runs.get(index + 1).map_or(self.value.len(), |next| next.offset as usize)
    }

    /// Returns the position in the file of an offset that lies in a run, or at its end.
    fn file_position(&self, index: usize, offset: usize) -> Option<u32> {
        let run = self.runs.get(index)?;
        if offset >= self.run_end(index) {
            return Some(run.span.end);
        }
        Some(run.span.end.min(run.span.start + (offset as u32 - run.offset)))
    }

    /// Returns where a range of the value stands in the file.
    pub fn locate(&self, range: Range<usize>) -> Span {
        let start = self.file_position(self.run_at(range.start), range.start).unwrap_or(self.span.start);
        if range.is_empty() {
            return Span::empty(start);
        }

        let end = self.file_position(self.run_at(range.end - 1), range.end).unwrap_or(start);
        Span { start, end: end.max(start) }
    }

    /// Returns where the value stands. For a link, that is the name in it.
    pub fn whole(&self) -> Span {
        self.locate(0..self.value.len())
    }

    /// Returns the value with each stretch of white space as one space.
    pub fn one_line(&self) -> String {
        self.value.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

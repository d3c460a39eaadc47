//! A value in a mapping file, decoded, that still knows where each of its characters stands.

use std::ops::Range;

use crate::syntax::{RemarkLink, Span, Sym};

#[derive(Clone, Debug, Default)]
pub struct Text {
    /// Trimmed, with each `<<express:…>>` link reduced to the name that it stands for.
    pub value: String,
    /// In the file.
    pub span: Span,
    /// Each run starts at an offset in `value`. The last character of a run may be longer in the file.
    runs: Vec<(u32, Span)>,
    pub links: Vec<Link>,
}

/// `<<express:schema.item,label>>`.
#[derive(Clone, Debug)]
pub struct Link {
    /// What it became in the value.
    pub range: Range<usize>,
    pub schema: Sym,
    pub schema_span: Span,
    /// Empty if it has none.
    pub label: String,
    pub written: RemarkLink,
}

const LINK: &str = "<<express:";

impl Text {
    /// One that stands in no file.
    pub fn plain(value: &str) -> Option<Text> {
        let mut text = Text::default();
        text.push(value, Span::new(0, value.len()));
        text.finish()
    }

    /// Adds decoded text, which `source` spells letter for letter unless it is a single character.
    pub(super) fn push(&mut self, text: &str, source: Span) {
        let at = self.value.len() as u32;
        match self.runs.last_mut() {
            Some((start, run)) if run.end == source.start && at - *start == run.end - run.start => {
                run.end = source.end
            }
            _ => self.runs.push((at, source)),
        }
        self.value.push_str(text);
    }

    /// `None` if it is blank.
    pub(super) fn finish(self) -> Option<Text> {
        let mut done = Text::default();
        let (mut at, end) = (self.value.len() - self.value.trim_start().len(), self.value.trim_end().len());
        if at >= end {
            return None;
        }
        done.span = self.locate(at..end);
        while let Some(open) = self.value[at..end].find(LINK).map(|found| at + found)
            && let Some(close) = self.value[open..end].find(">>").map(|found| open + found)
        {
            self.copy(at..open, &mut done);
            let start = open + LINK.len();
            let comma = self.value[start..close].find(',').map(|found| start + found);
            let target = self.value[start..comma.unwrap_or(close)].trim_end();
            // After `entity.` only the attribute is wanted; else all that follows the schema.
            let dot = if done.value.ends_with('.') { target.rfind('.') } else { target.find('.') };
            let schema = target.split('.').next().unwrap_or_default();
            let (from, label) =
                (done.value.len(), comma.map_or("", |it| self.value[it + 1..close].trim_start()));
            self.copy(start + dot.map_or(0, |dot| dot + 1)..start + target.len(), &mut done);
            done.links.push(Link {
                range: from..done.value.len(),
                schema: Sym::new(schema),
                schema_span: self.locate(start..start + schema.len()),
                label: label.trim_end().to_owned(),
                written: RemarkLink {
                    span: self.locate(open..close + 2),
                    target: self.locate(start..start + target.len()),
                    label: Some(close - label.len()..close - label.len() + label.trim_end().len())
                        .filter(|range| !range.is_empty())
                        .map(|range| self.locate(range)),
                },
            });
            at = close + 2;
        }
        self.copy(at..end, &mut done);
        Some(done)
    }

    pub(super) fn copy(&self, range: Range<usize>, to: &mut Text) {
        let mut at = range.start;
        while at < range.end {
            let end =
                self.runs.get(self.run_at(at) + 1).map_or(range.end, |next| range.end.min(next.0 as usize));
            to.push(&self.value[at..end], self.locate(at..end));
            at = end;
        }
    }

    fn run_at(&self, offset: usize) -> usize {
        self.runs.partition_point(|&(start, _)| start as usize <= offset).saturating_sub(1)
    }

    /// Where a range of the value stands in the file.
    pub fn locate(&self, range: Range<usize>) -> Span {
        let place = |run: usize, offset: usize| {
            let &(start, span) = self.runs.get(run)?;
            let limit = self.runs.get(run + 1).map_or(self.value.len(), |next| next.0 as usize);
            Some(if offset >= limit { span.end } else { span.end.min(span.start + (offset as u32 - start)) })
        };
        let start = place(self.run_at(range.start), range.start).unwrap_or(self.span.start);
        let end = if range.is_empty() { None } else { place(self.run_at(range.end - 1), range.end) };
        Span { start, end: end.unwrap_or(start).max(start) }
    }

    /// Where the value stands: for a link, the name in it.
    pub fn whole(&self) -> Span {
        self.locate(0..self.value.len())
    }

    /// With each run of white space as one space.
    pub fn one_line(&self) -> String {
        self.value.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

//! Prints findings in the formats that `check` and `validate` share.

mod github;
mod human;
mod json;

use std::io::{self, Write};
use std::path::Path;

use super::counted;
use super::load::Loaded;
use crate::check::{Diagnostic, Severity};
use crate::syntax::{LineIndex, Unit};
use crate::validate::DataFinding;
use crate::workspace::File;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// Source excerpts and a summary
    Human,
    /// One JSON object
    Json,
    /// Annotations for GitHub Actions
    Github,
}

/// All that one run prints.
pub struct Listing<'a> {
    pub loaded: &'a Loaded,
    pub file_count: usize,
    pub findings: Vec<Finding<'a>>,
    /// The last line of the human format.
    pub summary: String,
    /// The value of `coverage` in the JSON format, if that is asked for.
    pub coverage: Option<serde_json::Value>,
}

pub struct Finding<'a> {
    pub source: Source<'a>,
    pub diagnostic: &'a Diagnostic,
    /// A finding in an exchange file has this too.
    pub data: Option<&'a DataFinding>,
}

/// The text of a schema or of an exchange file.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    pub lines: &'a LineIndex,
}

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy)]
struct LineColumn {
    line: u32,
    column: u32,
}

impl Listing<'_> {
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            Format::Human => human::write(out, self),
            Format::Json => json::write(out, self),
            Format::Github => github::write(out, self),
        }
    }
}

impl Finding<'_> {
    fn start(&self) -> LineColumn {
        self.source.position(self.diagnostic.span.start)
    }

    fn end(&self) -> LineColumn {
        self.source.position(self.diagnostic.span.end)
    }
}

impl Source<'_> {
    pub fn of(file: &File) -> Source<'_> {
        Source { path: &file.path, text: &file.text, lines: file.lines() }
    }

    fn position(self, offset: u32) -> LineColumn {
        let (line, column) = self.lines.position(self.text, offset, Unit::Char);
        LineColumn { line: line + 1, column: column + 1 }
    }
}

/// Returns a text such as `1 error, 0 warnings`. It names hints only if there are any.
pub fn count_by_severity<'a>(diagnostics: impl Iterator<Item = &'a Diagnostic>) -> String {
    let severities: Vec<Severity> = diagnostics.map(|diagnostic| diagnostic.severity).collect();
    let count = |severity: Severity| severities.iter().filter(|&&it| it == severity).count();

    let mut parts =
        vec![counted(count(Severity::Error), "error"), counted(count(Severity::Warning), "warning")];
    let hints = count(Severity::Info) + count(Severity::Hint);
    if hints > 0 {
        parts.push(counted(hints, "hint"));
    }
    parts.join(", ")
}

//! The findings of a check, which each output format prints in its own way.

use crate::check::{Diagnostic, Severity};
use crate::cli::counted;
use crate::cli::load::Loaded;
use crate::syntax::Unit;
use crate::workspace::{File, FileId};

pub type FileDiagnostics = (FileId, Vec<Diagnostic>);

pub struct Report {
    pub loaded: Loaded,
    /// Every file that was checked, in the order of the paths.
    pub files: Vec<FileDiagnostics>,
    /// The number of findings that a baseline took out.
    pub accepted: usize,
}

/// A diagnostic with its place as users see it.
pub struct Finding<'a> {
    pub file: FileId,
    pub path: String,
    pub start: LineColumn,
    pub end: LineColumn,
    pub diagnostic: &'a Diagnostic,
}

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

impl LineColumn {
    fn at(file: &File, offset: u32) -> LineColumn {
        let (line, column) = file.position(offset, Unit::Char);
        LineColumn { line: line + 1, column: column + 1 }
    }
}

impl Report {
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.files.iter().flat_map(|(_, diagnostics)| diagnostics)
    }

    pub fn findings(&self) -> impl Iterator<Item = Finding<'_>> {
        let with_diagnostics = self.files.iter().filter(|(_, diagnostics)| !diagnostics.is_empty());
        with_diagnostics.flat_map(|(file, diagnostics)| self.findings_in(*file, diagnostics))
    }

    fn findings_in<'a>(
        &'a self,
        id: FileId,
        diagnostics: &'a [Diagnostic],
    ) -> impl Iterator<Item = Finding<'a>> {
        let file = self.loaded.analysis.model.file(id);
        let path = self.loaded.shown(&file.path);
        diagnostics.iter().map(move |diagnostic| Finding {
            file: id,
            path: path.clone(),
            start: LineColumn::at(file, diagnostic.span.start),
            end: LineColumn::at(file, diagnostic.span.end),
            diagnostic,
        })
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics().filter(|it| it.severity == severity).count()
    }

    /// Returns a line such as `Checked 3 files: 1 error, 0 warnings`.
    pub fn summary(&self) -> String {
        let mut parts = Vec::new();
        for severity in [Severity::Error, Severity::Warning] {
            parts.push(counted(self.count(severity), severity.name()));
        }

        let hints = self.count(Severity::Info) + self.count(Severity::Hint);
        if hints > 0 {
            parts.push(counted(hints, "hint"));
        }
        if self.accepted > 0 {
            parts.push(format!("{} in the baseline", self.accepted));
        }
        format!("Checked {}: {}", counted(self.files.len(), "file"), parts.join(", "))
    }
}

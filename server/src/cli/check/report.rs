//! The findings of a check.

use crate::check::{Diagnostic, Severity};
use crate::cli::counted;
use crate::cli::load::Loaded;
use crate::cli::report::{self, Finding, Listing, Source};
use crate::workspace::FileId;

pub type FileDiagnostics = (FileId, Vec<Diagnostic>);

pub struct Report {
    pub loaded: Loaded,
    /// Every file that was checked, in the order of the paths.
    pub files: Vec<FileDiagnostics>,
    /// The number of findings that a baseline took out.
    pub accepted: usize,
}

impl Report {
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.files.iter().flat_map(|(_, diagnostics)| diagnostics)
    }

    pub fn listing(&self) -> Listing<'_> {
        let mut findings = Vec::new();
        for (file, diagnostics) in &self.files {
            for diagnostic in diagnostics {
                let source = Source::of(self.loaded.analysis.model.file(*file));
                findings.push(Finding { source, diagnostic, data: None });
            }
        }
        Listing {
            loaded: &self.loaded,
            file_count: self.files.len(),
            findings,
            summary: self.summary(),
            coverage: None,
        }
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics().filter(|it| it.severity == severity).count()
    }

    /// Returns a line such as `Checked 3 files: 1 error, 0 warnings`.
    pub fn summary(&self) -> String {
        let counts = report::count_by_severity(self.diagnostics());
        let mut summary = format!("Checked {}: {counts}", counted(self.files.len(), "file"));
        if self.accepted > 0 {
            summary.push_str(&format!(", {} in the baseline", self.accepted));
        }
        summary
    }
}

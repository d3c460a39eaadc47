//! `express-lsp check`.

mod github;
mod human;
mod json;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::load::{Loaded, Needs, Sources};
use super::progress::Progress;
use super::{Failure, Outcome, counted, print};
use crate::check::{Diagnostic, Severity};
use crate::syntax::Unit;
use crate::workspace::FileId;

/// Check schemas, and exit with 1 if they have errors
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    sources: Sources,

    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Source excerpts and a summary
    Human,
    /// One JSON object
    Json,
    /// Annotations for GitHub Actions
    Github,
}

/// The findings of every file that was checked, in the order of the paths.
struct Report {
    loaded: Loaded,
    files: Vec<(FileId, Vec<Diagnostic>)>,
}

/// A diagnostic with its place as users count: from 1, and columns in characters.
struct Placed<'a> {
    file: FileId,
    path: String,
    start: (u32, u32),
    end: (u32, u32),
    diagnostic: &'a Diagnostic,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let progress = Progress::new();
    let report =
        arguments.sources.load(Needs::OwnSchemas, &progress).map(|loaded| Report::new(loaded, &progress));
    progress.clear();
    let report = report?;
    print(|out| match arguments.format {
        Format::Human => human::write(out, &report),
        Format::Json => json::write(out, &report),
        Format::Github => github::write(out, &report),
    })?;
    let outcome = if report.count(Severity::Error) > 0 { Outcome::Faults } else { Outcome::Clean };
    // The process is about to end, which frees a large model far quicker than dropping it would.
    std::mem::forget(report);
    Ok(outcome)
}

impl Report {
    fn new(loaded: Loaded, progress: &Progress) -> Report {
        let (files, done): (Vec<FileId>, _) = (loaded.analysis.own_files().collect(), AtomicUsize::new(0));
        let check = |&file: &FileId| {
            let diagnostics = loaded.analysis.diagnostics(file, &|| false).unwrap_or_default();
            progress.report("Checking", done.fetch_add(1, Ordering::Relaxed) + 1, files.len());
            (file, diagnostics)
        };
        Report { files: files.par_iter().map(check).collect(), loaded }
    }

    fn diagnostics(&self) -> impl Iterator<Item = Placed<'_>> {
        self.files.iter().filter(|(_, diagnostics)| !diagnostics.is_empty()).flat_map(|(id, diagnostics)| {
            let file = self.loaded.analysis.model.file(*id);
            let path = self.loaded.shown(&file.path);
            diagnostics.iter().map(move |diagnostic| {
                let offsets = [diagnostic.span.start, diagnostic.span.end];
                let [start, end] =
                    offsets.map(|it| file.position(it, Unit::Char)).map(|it| (it.0 + 1, it.1 + 1));
                Placed { file: *id, path: path.clone(), start, end, diagnostic }
            })
        })
    }

    fn count(&self, severity: Severity) -> usize {
        self.files
            .iter()
            .flat_map(|(_, diagnostics)| diagnostics)
            .filter(|it| it.severity == severity)
            .count()
    }

    fn summary(&self) -> String {
        let mut parts =
            [Severity::Error, Severity::Warning].map(|it| counted(self.count(it), it.name())).to_vec();
        let hints = self.count(Severity::Info) + self.count(Severity::Hint);
        parts.extend((hints > 0).then(|| counted(hints, "hint")));
        format!("Checked {}: {}", counted(self.files.len(), "file"), parts.join(", "))
    }
}

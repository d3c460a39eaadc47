//! `express-lsp check`.

mod baseline;
mod github;
mod human;
mod json;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::load::{Loaded, Needs, Sources};
use super::progress::Progress;
use super::{Failure, Outcome, counted, print, warn};
use crate::check::{Diagnostic, Severity};
use crate::syntax::Unit;
use crate::workspace::{FileId, FileKind};

/// Check schemas, and exit with 1 if they have errors
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    sources: Sources,

    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,

    /// Exit with 1 on warnings too
    #[arg(long)]
    deny_warnings: bool,

    /// Leave out the findings that this file accepts
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Accept every present error and warning, in FILE or else the file of --baseline
    #[arg(long, value_name = "FILE")]
    write_baseline: Option<Option<PathBuf>>,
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
    /// How many a baseline took out.
    accepted: usize,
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
    let (sources, baseline) = arguments.sources_and_baseline()?;
    let progress = Progress::new();
    let report = sources.load(Needs::OwnSchemas, &progress).map(|loaded| Report::new(loaded, &progress));
    progress.clear();
    let mut report = report?;
    if let Some(path) = baseline {
        if arguments.write_baseline.is_some() {
            report.loaded.may_write()?;
            let count = baseline::write(&report, &path)?;
            warn(&format!("wrote {} to {}", counted(count, "finding"), path.display()));
        }
        baseline::subtract(&mut report, &path)?;
    }
    print(|out| match arguments.format {
        Format::Human => human::write(out, &report),
        Format::Json => json::write(out, &report),
        Format::Github => github::write(out, &report),
    })?;
    let denied = arguments.deny_warnings && report.count(Severity::Warning) > 0;
    let outcome = if denied || report.count(Severity::Error) > 0 { Outcome::Faults } else { Outcome::Clean };
    report.loaded.abandon();
    Ok(outcome)
}

impl Arguments {
    fn sources_and_baseline(&self) -> Result<(Sources, Option<PathBuf>), Failure> {
        let mut sources = self.sources.clone();
        let baseline = match (self.write_baseline.clone(), &self.baseline) {
            // In `--baseline FILE --write-baseline PATH`, the flag has taken a PATH for its value.
            (Some(Some(path)), Some(file)) if path.is_dir() || FileKind::of(&path).is_some() => {
                sources.paths.push(path);
                Some(file.clone())
            }
            (Some(Some(file)), _) => Some(file),
            (Some(None), None) => {
                return Err(Failure("--write-baseline needs a FILE, or --baseline".to_owned()));
            }
            (_, file) => file.clone(),
        };
        Ok((sources, baseline))
    }
}

impl Report {
    fn new(loaded: Loaded, progress: &Progress) -> Report {
        loaded.analysis.mappings.read_all();
        let (files, done): (Vec<FileId>, _) = (loaded.analysis.own_files().collect(), AtomicUsize::new(0));
        let check = |&file: &FileId| {
            let diagnostics = loaded.analysis.diagnostics(file, &|| false).unwrap_or_default();
            if !diagnostics.is_empty() {
                // Printing needs them, and has one thread only.
                loaded.analysis.model.file(file).lines();
            }
            progress.report("Checking", done.fetch_add(1, Ordering::Relaxed) + 1, files.len());
            (file, diagnostics)
        };
        Report { files: files.par_iter().with_max_len(1).map(check).collect(), loaded, accepted: 0 }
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
        parts.extend((self.accepted > 0).then(|| format!("{} in the baseline", self.accepted)));
        format!("Checked {}: {}", counted(self.files.len(), "file"), parts.join(", "))
    }
}

//! `express-lsp check`.

mod fix;
mod github;
mod human;
mod json;
mod statistics;

use std::path::PathBuf;

use super::load::{Loaded, Needs, Sources};
use super::progress::Progress;
use super::{Failure, Outcome, counted, print, warn};
use crate::check::{Diagnostic, Severity};
use crate::syntax::Unit;
use crate::workspace::baseline::Baseline;
use crate::workspace::{FileId, FileKind, paths};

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

    /// Leave out the findings that this file accepts [default: `baseline` in express.toml]
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Accept every present error and warning, in FILE or else the baseline in use
    #[arg(long, value_name = "FILE")]
    write_baseline: Option<Option<PathBuf>>,

    /// Apply the fixes that are certain, and report what is left
    #[arg(long)]
    fix: bool,

    /// Count the findings by code, and do not list them
    #[arg(long)]
    statistics: bool,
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
    let (sources, baseline) = arguments.sources_and_baseline();
    let progress = Progress::new();
    let report = sources.load(Needs::OwnSchemas, &progress).map(|loaded| {
        let files = loaded.analysis.all_diagnostics(&|done, total| progress.report("Checking", done, total));
        Report { loaded, files, accepted: 0 }
    });
    progress.clear();
    let mut report = report?;
    if arguments.fix {
        fix::apply(&mut report)?;
    }
    match arguments.write_baseline {
        Some(_) => report.write_baselines(baseline)?,
        None => report.subtract(baseline)?,
    }
    print(|out| match (arguments.format, arguments.statistics) {
        (Format::Json, true) => statistics::write_json(out, &report),
        (_, true) => statistics::write(out, &report),
        (Format::Human, _) => human::write(out, &report),
        (Format::Json, _) => json::write(out, &report),
        (Format::Github, _) => github::write(out, &report),
    })?;
    let denied = arguments.deny_warnings && report.count(Severity::Warning) > 0;
    let outcome = if denied || report.count(Severity::Error) > 0 { Outcome::Faults } else { Outcome::Clean };
    report.loaded.abandon();
    Ok(outcome)
}

impl Arguments {
    fn sources_and_baseline(&self) -> (Sources, Option<PathBuf>) {
        let mut sources = self.sources.clone();
        let baseline = match (self.write_baseline.clone(), &self.baseline) {
            // In `--baseline FILE --write-baseline PATH`, the flag has taken a PATH for its value.
            (Some(Some(path)), file)
                if path.is_dir() || (file.is_some() && FileKind::of(&path).is_some()) =>
            {
                sources.paths.push(path);
                file.clone()
            }
            (Some(Some(file)), _) => Some(file),
            (_, file) => file.clone(),
        };
        (sources, baseline)
    }
}

impl Report {
    fn subtract(&mut self, named: Option<PathBuf>) -> Result<(), Failure> {
        let read = |path: PathBuf| {
            Baseline::read(&paths::absolute(&self.loaded.working_folder, &path))
                .map_err(|cause| Failure(format!("{}: {cause}", path.display())))
        };
        let baseline = named.map(read).transpose()?;
        for (file, diagnostics) in &mut self.files {
            self.accepted += self.loaded.analysis.subtract(baseline.as_ref(), *file, diagnostics);
        }
        Ok(())
    }

    /// The named one, or else those of the settings.
    fn write_baselines(&mut self, named: Option<PathBuf>) -> Result<(), Failure> {
        self.loaded.may_write()?;
        let analysis = &self.loaded.analysis;
        let baselines = match named {
            Some(path) => {
                let mut baseline = Baseline::empty(paths::absolute(&self.loaded.working_folder, &path));
                analysis.accept(&mut baseline, self.files.iter());
                vec![baseline]
            }
            None => analysis.baselines(&self.files, |_| None),
        };
        if baselines.is_empty() {
            return Err(Failure(
                "--write-baseline needs a FILE, --baseline, or `baseline` in express.toml".to_owned(),
            ));
        }
        for baseline in &baselines {
            let count = baseline.write().map_err(Failure)?;
            warn(&format!("wrote {} to {}", counted(count, "finding"), self.loaded.shown(&baseline.path)));
            for (file, diagnostics) in &mut self.files {
                self.accepted += analysis.subtract(Some(baseline), *file, diagnostics);
            }
        }
        Ok(())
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

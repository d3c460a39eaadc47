//! `express-lsp check`.

mod fix;
mod report;
mod statistics;

use std::path::{Path, PathBuf};

use self::report::Report;
use super::load::{Needs, Sources};
use super::progress::Progress;
use super::report::Format;
use super::{Failure, Outcome, counted, print, warn};
use crate::check::Severity;
use crate::workspace::baseline::Baseline;
use crate::workspace::{FileKind, paths};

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

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let (sources, baseline) = arguments.sources_and_baseline();
    let mut report = Progress::show_during(|progress| check(&sources, progress))?;

    if arguments.fix {
        fix::apply(&mut report)?;
    }
    if arguments.write_baseline.is_some() {
        write_baselines(&mut report, baseline.as_deref())?;
    } else {
        apply_baselines(&mut report, baseline.as_deref())?;
    }

    print(|out| match arguments.format {
        Format::Json if arguments.statistics => statistics::write_json(out, &report),
        _ if arguments.statistics => statistics::write(out, &report),
        format => report.listing().write(out, format),
    })?;

    let has_errors = report.count(Severity::Error) > 0;
    let has_denied_warnings = arguments.deny_warnings && report.count(Severity::Warning) > 0;
    report.loaded.abandon();
    Ok(if has_errors || has_denied_warnings { Outcome::Faults } else { Outcome::Clean })
}

impl Arguments {
    /// Returns what to check, and the baseline file that the command line names.
    fn sources_and_baseline(&self) -> (Sources, Option<PathBuf>) {
        let mut sources = self.sources.clone();
        let Some(Some(value)) = &self.write_baseline else { return (sources, self.baseline.clone()) };

        // In `--baseline FILE --write-baseline PATH`, the flag has taken a PATH for its value.
        let is_path_to_check = value.is_dir() || (self.baseline.is_some() && FileKind::of(value).is_some());
        if is_path_to_check {
            sources.paths.push(value.clone());
            return (sources, self.baseline.clone());
        }
        (sources, Some(value.clone()))
    }
}

fn check(sources: &Sources, progress: &Progress) -> Result<Report, Failure> {
    let loaded = sources.load(Needs::OwnSchemas, progress)?;
    let files = loaded.analysis.all_diagnostics(&|done, total| progress.report("Checking", done, total));
    Ok(Report { loaded, files, accepted: 0 })
}

/// Takes out the findings that the named baseline accepts, or else the baselines of the settings.
fn apply_baselines(report: &mut Report, named: Option<&Path>) -> Result<(), Failure> {
    let Some(path) = named else {
        remove_accepted(report, None);
        return Ok(());
    };

    let absolute_path = paths::absolute(&report.loaded.working_folder, path);
    let baseline = Baseline::read(&absolute_path).map_err(|cause| Failure::of_file(path, &cause))?;
    remove_accepted(report, Some(&baseline));
    Ok(())
}

/// Writes the findings to the named baseline, or else to the baselines of the settings.
fn write_baselines(report: &mut Report, named: Option<&Path>) -> Result<(), Failure> {
    report.loaded.check_may_write()?;

    let analysis = &report.loaded.analysis;
    let baselines = match named {
        Some(path) => {
            let mut baseline = Baseline::empty(paths::absolute(&report.loaded.working_folder, path));
            analysis.accept(&mut baseline, report.files.iter());
            vec![baseline]
        }
        None => analysis.baselines(&report.files, |_| None),
    };
    if baselines.is_empty() {
        return Err(Failure(
            "--write-baseline needs a FILE, --baseline, or `baseline` in express.toml".to_owned(),
        ));
    }

    for baseline in &baselines {
        let count = baseline.write().map_err(Failure)?;
        warn(&format!(
            "wrote {} to {}",
            counted(count, "finding"),
            report.loaded.display_path(&baseline.path)
        ));
        remove_accepted(report, Some(baseline));
    }
    Ok(())
}

/// Without a `baseline`, each file has that of its settings.
fn remove_accepted(report: &mut Report, baseline: Option<&Baseline>) {
    for (file, diagnostics) in &mut report.files {
        report.accepted += report.loaded.analysis.remove_accepted(baseline, *file, diagnostics);
    }
}

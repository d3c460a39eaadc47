//! `express-lsp compare`.

mod report;
mod update;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::load::{Loaded, Needs, Sources};
use super::progress::Progress;
use super::{Failure, Outcome, counted, print, warn};
use crate::check::Analysis;
use crate::mapping;
use crate::publish::changes::{xml, yaml};
use crate::publish::compatibility::accepted::Accepted;
use crate::publish::compatibility::{self, Comparison, Verdict};
use crate::workspace::{decode, paths, write};

/// List what has changed between two editions, and whether each change is upward compatible
#[derive(clap::Args)]
pub struct Arguments {
    /// A file or a folder, or `git:REVISION` for NEW as it was then
    old: PathBuf,

    /// A file or a folder
    new: PathBuf,

    /// A folder of schemas that both import from, and whose modules a change may break; may be repeated
    #[arg(long, value_name = "DIR")]
    library: Vec<PathBuf>,

    #[arg(long, value_enum, default_value = "human")]
    format: Format,

    /// Exit with 1 if a change is breaking
    #[arg(long)]
    deny_breaking: bool,

    /// Exit with 1 unless every change is shown to be compatible
    #[arg(long)]
    deny_maybe: bool,

    /// Do not exit with 1 for the changes that FILE accepts
    #[arg(long, value_name = "FILE")]
    accept: Option<PathBuf>,

    /// Accept all changes that are not compatible, and list them in FILE
    #[arg(long, value_name = "FILE")]
    write_accepted: Option<PathBuf>,

    /// Put the changes into FILE, or else into the *.changes.yaml beside each schema, keeping what people wrote there
    #[arg(long, value_name = "FILE")]
    update: Option<Option<PathBuf>>,

    /// The number of the new version [default: by the schema's version id]
    #[arg(long, value_name = "N")]
    version: Option<u32>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Each change with its verdict and reasons
    Human,
    /// One JSON object
    Json,
    /// ELF 5005, a document for each schema and each mapping table
    Yaml,
    /// STEPmod's list of changes
    Xml,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let (old, new) = arguments.load()?;
    let mut comparison = compatibility::compare(&old, &new.analysis);
    for warning in &comparison.warnings {
        warn(warning);
    }

    if let Some(version) = arguments.version {
        for edition in &mut comparison.editions {
            edition.version = version;
            edition.is_version_guessed = false;
        }
    }
    if let Some(path) = &arguments.accept {
        apply_accepted(path, &mut comparison)?;
    }
    if let Some(file) = &arguments.update {
        let has_version = arguments.version.is_some();
        update::Update { old: &old, new: &new, named: file.as_deref(), has_version }
            .run(&comparison.editions)?;
    }
    if let Some(path) = &arguments.write_accepted {
        new.check_may_write()?;
        write_accepted(path, &mut comparison)?;
    }

    if matches!(arguments.format, Format::Xml) && xml::has_mixed_line_ends(&comparison.editions) {
        warn("STEPmod has one DTD for modules and one for resources. Compare them apart to get a valid list");
    }
    print(|out| match arguments.format {
        Format::Human => report::human(out, &comparison),
        Format::Json => writeln!(out, "{}", report::json(&comparison)),
        Format::Yaml => out.write_all(yaml::write(&comparison.editions).as_bytes()),
        Format::Xml => out.write_all(xml::write(&comparison.editions).as_bytes()),
    })?;

    // The process is about to end, which frees the models far quicker than dropping them would.
    std::mem::forget(old);
    new.abandon();
    Ok(if arguments.denies(&comparison) { Outcome::Faults } else { Outcome::Clean })
}

impl Arguments {
    fn denies(&self, comparison: &Comparison) -> bool {
        let mut open =
            comparison.changes.iter().flat_map(|judged| &judged.findings).filter(|it| !it.is_accepted);
        open.any(|finding| {
            self.deny_maybe || (self.deny_breaking && finding.reason.verdict() == Verdict::Breaking)
        })
    }

    fn load(&self) -> Result<(Analysis, Loaded), Failure> {
        let Some(revision) = self.old.to_str().and_then(|old| old.strip_prefix("git:")) else {
            return Ok((self.load_edition(&self.old)?.into_analysis(), self.load_edition(&self.new)?));
        };

        let new = self.load_edition(&self.new)?;
        let root = paths::absolute(&new.working_folder, &self.new);
        let old = new.analysis.model.snapshot.at_revision(&root, revision).map_err(Failure)?;
        Ok((Analysis::new(Arc::new(old), Some(&new.analysis)), new))
    }

    fn load_edition(&self, path: &Path) -> Result<Loaded, Failure> {
        let progress = Progress::new();
        let sources = Sources { paths: vec![path.to_owned()], library: self.library.clone() };
        let loaded = sources.load(Needs::ShortForms, &progress);
        progress.clear();
        let loaded = loaded?;

        let model = &loaded.analysis.model;
        let path = paths::absolute(&loaded.working_folder, path);
        if model.snapshot.find(&path).is_some_and(|file| mapping::is_table(model.file(file))) {
            let cause = "a mapping table is compared with its ARM; name the module's folder";
            return Err(Failure(format!("{}: {cause}", loaded.display_path(&path))));
        }

        loaded.analysis.mappings.read_all();
        Ok(loaded)
    }
}

fn apply_accepted(path: &Path, comparison: &mut Comparison) -> Result<(), Failure> {
    let accepted =
        decode::read(path).and_then(|text| Accepted::parse(&text)).map_err(|cause| failure(path, &cause))?;
    for entry in accepted.apply(&mut comparison.changes) {
        warn(&format!(
            "{}: the entry for `{}` in `{}` matches no change now, and can be removed",
            path.display(),
            entry.change,
            entry.schema
        ));
    }
    Ok(())
}

fn write_accepted(path: &Path, comparison: &mut Comparison) -> Result<(), Failure> {
    let mut stored = None;
    let mut earlier = Accepted::default();
    if path.exists() {
        let text = decode::read(path).map_err(|cause| failure(path, &cause))?;
        if !text.trim().is_empty() {
            earlier = Accepted::parse(&text).map_err(|cause| failure(path, &cause))?;
        }
        stored = Some(text);
    }

    let accepted = earlier.rewritten_for(&comparison.changes);
    let written = match stored {
        Some(stored) => write::rewrite(path, &stored, &accepted.to_json()),
        None => write::create(path, &accepted.to_json()),
    };
    written.map_err(|cause| failure(path, &cause))?;

    accepted.apply(&mut comparison.changes);
    let count = counted(accepted.entry_count(), "finding");
    warn(&format!("{} accepts {count}. Say why in the `reason` of each", path.display()));
    Ok(())
}

fn failure(path: &Path, cause: &str) -> Failure {
    Failure(format!("{}: {cause}", path.display()))
}

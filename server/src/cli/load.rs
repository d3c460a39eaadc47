//! The paths and libraries that every command takes, read into an analysis.

use std::path::{Path, PathBuf};

use super::Failure;
use super::progress::Progress;
use crate::check::Analysis;
use crate::mapping;
use crate::publish::Entry;
use crate::syntax::Unit;
use crate::workspace::{File, Generated, Settings, Snapshot, Workspace, bundled, paths};

#[derive(Clone, clap::Args)]
pub struct Sources {
    /// Files and folders [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    /// A folder of schemas to import from, which is not itself reported on; may be repeated
    #[arg(long, value_name = "DIR")]
    pub library: Vec<PathBuf>,
}

pub struct Loaded {
    pub analysis: Analysis,
    pub working_folder: PathBuf,
    workspace: Workspace,
}

/// Whether a command can run where there is no schema but the bundled ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    OwnSchemas,
    AnySchemas,
    /// The same, but a generated file is read only for a schema that no other file has.
    ShortForms,
}

impl Sources {
    pub fn of(paths: Vec<PathBuf>) -> Sources {
        Sources { paths, library: Vec::new() }
    }

    /// Reads the generated files too only if `find` fails without them.
    pub fn load_for<T>(
        &self,
        find: impl Fn(&Analysis) -> Result<T, Failure>,
    ) -> Result<(Loaded, T), Failure> {
        let progress = Progress::new();
        let found = self.load(Needs::AnySchemas, &progress).and_then(|mut loaded| {
            let found = find(&loaded.analysis).or_else(|_| {
                loaded.workspace.read(Generated::Always);
                loaded.analysis = Analysis::once(loaded.workspace.snapshot(&|_, _| ()));
                find(&loaded.analysis)
            })?;
            Ok((loaded, found))
        });
        progress.clear();
        found
    }

    pub fn load(&self, needs: Needs, progress: &Progress) -> Result<Loaded, Failure> {
        let here = std::env::current_dir().map_err(|error| Failure(format!("no working folder: {error}")))?;
        let default = [PathBuf::from(".")];
        let named = if self.paths.is_empty() { &default[..] } else { &self.paths };
        let (roots, library) = (existing(&here, named)?, existing(&here, &self.library)?);
        let settings = Settings::with_library(library.clone());
        let mut workspace = Workspace::new(roots.clone(), settings, bundled::VIRTUAL_ROOT.into());
        workspace.read(match needs {
            Needs::OwnSchemas => Generated::Always,
            Needs::AnySchemas => Generated::AsNeeded,
            Needs::ShortForms => Generated::AsLastResort,
        });
        let snapshot = workspace.snapshot(&|done, total| progress.report("Reading", done, total));
        let loaded = Loaded { analysis: Analysis::once(snapshot), working_folder: here, workspace };
        let snapshot = &loaded.analysis.model.snapshot;
        for note in loaded.analysis.notes().iter().filter(|note| !roots.contains(&note.path)) {
            progress.warn(&format!("{}: {}", loaded.shown(&note.path), note.message));
        }
        if needs == Needs::OwnSchemas || !self.paths.is_empty() {
            roots.iter().zip(named).try_for_each(|(root, name)| holds_schema(snapshot, root, name))?;
        }
        library
            .iter()
            .zip(&self.library)
            .try_for_each(|(folder, name)| holds_schema(snapshot, folder, name))?;
        Ok(loaded)
    }
}

impl Loaded {
    /// Every command that writes a file asks this first.
    pub fn may_write(&self) -> Result<(), Failure> {
        match self.analysis.model.snapshot.doubt_about_settings() {
            Some(note) => Err(Failure(format!(
                "nothing is written until the settings are mended; see {} above",
                self.shown(&note.path)
            ))),
            None => Ok(()),
        }
    }

    pub fn into_analysis(self) -> Analysis {
        self.analysis
    }

    /// The process is about to end, which frees a large model far quicker than dropping it would.
    pub fn abandon(self) {
        std::mem::forget(self);
    }

    /// `path:line:column: text`.
    pub fn line(&self, Entry { place, text }: &Entry) -> String {
        let file = self.analysis.model.file(place.file);
        let (line, column) = file.position(place.span.start, Unit::Char);
        format!("{}:{}:{}: {text}", self.shown(&file.path), line + 1, column + 1)
    }

    /// A path that opens from the working folder.
    pub fn shown(&self, path: &Path) -> String {
        paths::relative(&self.working_folder, path).display().to_string()
    }
}

pub fn existing(here: &Path, named: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let checked = |path: &PathBuf| match path.metadata() {
        Ok(_) => Ok(paths::absolute(here, path)),
        Err(error) => Err(Failure(format!("{}: {error}", path.display()))),
    };
    named.iter().map(checked).collect()
}

fn holds_schema(snapshot: &Snapshot, root: &Path, name: &Path) -> Result<(), Failure> {
    let is_ours = |file: &File| !file.parsed.pieces.is_empty() || mapping::is_table(file);
    if snapshot.iter().any(|(_, entry)| entry.is_under(root) && is_ours(&entry.file)) {
        return Ok(());
    }
    let reason = snapshot.notes.iter().find(|note| note.path == root).map(|note| note.message.as_str());
    Err(Failure(format!("{}: {}", name.display(), reason.unwrap_or("holds no EXPRESS schema"))))
}

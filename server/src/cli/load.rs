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

/// Which schemas a command needs. That decides which generated files, such as long forms, are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    /// The paths must hold a schema, and all generated files are read.
    OwnSchemas,
    /// The bundled schemas may be enough, and a generated file is read only if it is needed.
    AnySchemas,
    /// The bundled schemas may be enough, and a generated file is read only for a schema that no other file has.
    ShortForms,
}

impl Sources {
    pub fn of(paths: Vec<PathBuf>) -> Sources {
        Sources { paths, library: Vec::new() }
    }

    /// Loads the sources and finds something in them. All generated files are read only if `find` fails without them.
    pub fn load_for<T>(
        &self,
        find: impl Fn(&Analysis) -> Result<T, Failure>,
    ) -> Result<(Loaded, T), Failure> {
        Progress::show_during(|progress| {
            let mut loaded = self.load(Needs::AnySchemas, progress)?;
            if let Ok(found) = find(&loaded.analysis) {
                return Ok((loaded, found));
            }

            loaded.read_generated_files();
            let found = find(&loaded.analysis)?;
            Ok((loaded, found))
        })
    }

    /// Reads the paths and libraries, and warns of files that cannot be read. Fails if one of them holds no schema.
    pub fn load(&self, needs: Needs, progress: &Progress) -> Result<Loaded, Failure> {
        let working_folder =
            std::env::current_dir().map_err(|error| Failure(format!("no working folder: {error}")))?;
        let default_paths = [PathBuf::from(".")];
        let named_roots = if self.paths.is_empty() { &default_paths[..] } else { &self.paths };
        let roots = existing_paths(&working_folder, named_roots)?;
        let library = existing_paths(&working_folder, &self.library)?;

        let settings = Settings::with_library(library.clone());
        let mut workspace = Workspace::new(roots.clone(), settings, bundled::VIRTUAL_ROOT.into());
        workspace.set_generated(match needs {
            Needs::OwnSchemas => Generated::Always,
            Needs::AnySchemas => Generated::AsNeeded,
            Needs::ShortForms => Generated::AsLastResort,
        });
        let snapshot = workspace.snapshot(&|done, total| progress.report("Reading", done, total));
        let loaded = Loaded { analysis: Analysis::once(snapshot), working_folder, workspace };

        // A note about a root itself becomes the message of `require_schema` below.
        for note in loaded.analysis.notes().iter().filter(|note| !roots.contains(&note.path)) {
            progress.warn(&format!("{}: {}", loaded.display_path(&note.path), note.message));
        }

        let snapshot = &loaded.analysis.model.snapshot;
        if needs == Needs::OwnSchemas || !self.paths.is_empty() {
            for (root, name) in roots.iter().zip(named_roots) {
                require_schema(snapshot, root, name)?;
            }
        }
        for (folder, name) in library.iter().zip(&self.library) {
            require_schema(snapshot, folder, name)?;
        }
        Ok(loaded)
    }
}

impl Loaded {
    pub fn read_generated_files(&mut self) {
        self.workspace.set_generated(Generated::Always);
        self.analysis = Analysis::once(self.workspace.snapshot(&|_, _| ()));
    }

    /// Fails if the settings may be wrong. Every command that writes a file calls this first.
    pub fn check_may_write(&self) -> Result<(), Failure> {
        match self.analysis.model.snapshot.reason_not_to_write() {
            Some(note) => Err(Failure(format!(
                "nothing is written until the settings are mended; see {} above",
                self.display_path(&note.path)
            ))),
            None => Ok(()),
        }
    }

    pub fn into_analysis(self) -> Analysis {
        self.analysis
    }

    /// Leaks the analysis. The end of the process frees a large model far quicker than dropping it would.
    pub fn abandon(self) {
        std::mem::forget(self);
    }

    /// Formats an entry as `path:line:column: text`.
    pub fn format_entry(&self, Entry { place, text }: &Entry) -> String {
        let file = self.analysis.model.file(place.file);
        let (line, column) = file.position(place.span.start, Unit::Char);
        format!("{}:{}:{}: {text}", self.display_path(&file.path), line + 1, column + 1)
    }

    /// Returns a path as the user sees it: relative to the working folder.
    pub fn display_path(&self, path: &Path) -> String {
        paths::relative(&self.working_folder, path).display().to_string()
    }
}

/// Returns the absolute forms of paths from the command line, or fails if one does not exist.
pub fn existing_paths(working_folder: &Path, named: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut absolute = Vec::new();
    for path in named {
        if let Err(error) = path.metadata() {
            return Err(Failure::of_file(path, &error.to_string()));
        }
        absolute.push(paths::absolute(working_folder, path));
    }
    Ok(absolute)
}

/// Fails unless `root` holds a schema or a mapping table. `name` is that path as the user typed it.
fn require_schema(snapshot: &Snapshot, root: &Path, name: &Path) -> Result<(), Failure> {
    let is_schema_or_table = |file: &File| !file.parsed.pieces.is_empty() || mapping::is_table(file);
    if snapshot.iter().any(|(_, entry)| entry.is_under(root) && is_schema_or_table(&entry.file)) {
        return Ok(());
    }

    match snapshot.notes.iter().find(|note| note.path == root) {
        Some(note) => Err(Failure::of_file(name, &note.message)),
        None => Err(Failure::of_file(name, "holds no EXPRESS schema")),
    }
}

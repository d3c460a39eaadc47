//! Files, encodings, settings, and which schema a name means. The only reader of the disk.

pub mod baseline;
pub mod bundled;
mod catalog;
pub mod decode;
mod file;
pub mod identity;
mod manifest;
pub mod markup;
pub mod output;
pub mod paths;
mod places;
pub mod registry;
mod revision;
pub mod scaffold;
mod scan;
mod settings;
mod snapshot;
pub mod write;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use catalog::{Catalog, Choice, is_home};
pub use file::{File, FileKind};
pub use places::Places;
use rustc_hash::FxHashSet;
use scan::{Cache, Scan};
pub use settings::{Level, Profile, SETTINGS_FILE, Settings, SettingsError};
pub use snapshot::{Entry, FileId, Note, Opened, Origin, Snapshot, Trouble};

use crate::syntax::Sym;

/// A function that is told how many files have been read, and how many there are to read.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// A function that receives a snapshot of part of the files. If that has one schema of some name, it has all schemas
/// of that name, and all that they import.
pub type Preview<'a> = &'a mut dyn FnMut(Snapshot);

/// When a long form or a concatenated file that lies beside its short form is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Generated {
    Always,
    /// If it is open, named or pinned, or may be what an import or a link means.
    AsNeeded,
    /// If it is open, named or pinned, or has a wanted schema that no short form has, not even in a library.
    AsLastResort,
}

/// A document in the editor.
struct OpenDocument {
    file: Arc<File>,
    version: i32,
}

/// What the user asked for, and what was last found on the disk. All paths are absolute and normalized.
pub struct Workspace {
    /// The files and folders that the user has named.
    roots: Vec<PathBuf>,
    /// The settings from the command line or the editor. An `express.toml` adds to them.
    settings: Settings,
    /// The documents that the editor has open, by the editor's paths. Their texts count instead of the disk's.
    open: BTreeMap<PathBuf, OpenDocument>,
    cache: Cache,
    /// The names of the full schemas in `current`.
    known_schemas: FxHashSet<Sym>,
    places: Places,
    generated: Generated,
    /// Whether the last scan set generated files aside, which an edit may make needed.
    has_generated: bool,
    /// The last snapshot, or `None` when the folders have to be listed again.
    current: Option<Arc<Snapshot>>,
}

impl Workspace {
    /// The bundled schemas get their paths under `bundled_root`.
    pub fn new(roots: Vec<PathBuf>, settings: Settings, bundled_root: PathBuf) -> Workspace {
        let cache = Cache::new(bundled_root);
        Workspace {
            roots,
            settings,
            open: BTreeMap::new(),
            cache,
            known_schemas: FxHashSet::default(),
            places: Places::default(),
            generated: Generated::Always,
            has_generated: false,
            current: None,
        }
    }

    /// Sets when generated files are read.
    pub fn set_generated(&mut self, generated: Generated) {
        self.generated = generated;
        self.current = None;
    }

    pub fn reconfigure(&mut self, roots: Vec<PathBuf>, settings: Settings) {
        self.roots = roots;
        self.settings = settings;
        self.current = None;
    }

    /// Returns the settings from the command line or the editor.
    pub fn given_settings(&self) -> &Settings {
        &self.settings
    }

    /// Opens a document, or replaces its text.
    pub fn edit(&mut self, path: &Path, kind: FileKind, text: String, version: i32) {
        let file = self.parse_edited(path, kind, text);
        let opened = Opened { path: path.to_owned(), version };
        self.current = self.updated_snapshot(&file, opened).map(Arc::new);
        self.open.insert(path.to_owned(), OpenDocument { file, version });
    }

    /// Parses a document's new text, and reuses what it can of the earlier one.
    fn parse_edited(&self, path: &Path, kind: FileKind, text: String) -> Arc<File> {
        match self.latest_file(path) {
            Some(earlier) if *earlier.text == text => Arc::clone(earlier),
            Some(earlier) => Arc::new(File::new(earlier.path.clone(), kind, text, Some(earlier))),
            None => Arc::new(File::new(path.to_owned(), kind, text, None)),
        }
    }

    fn latest_file(&self, path: &Path) -> Option<&Arc<File>> {
        if let Some(document) = self.open.get(path) {
            return Some(&document.file);
        }
        let snapshot = self.current.as_ref()?;
        Some(&snapshot[snapshot.find(path)?].file)
    }

    /// Returns the last snapshot with the edited file in it, or `None` if the folders have to be listed again.
    fn updated_snapshot(&self, edited: &Arc<File>, opened: Opened) -> Option<Snapshot> {
        let snapshot = self.current.as_ref()?;
        let id = snapshot.find(&opened.path)?;
        if self.edit_needs_scan(&snapshot[id], edited, &opened.path) {
            return None;
        }
        Some(snapshot.with_file(id, Arc::clone(edited), opened))
    }

    /// Tells whether an edit may change which files belong in the snapshot, or why they do.
    fn edit_needs_scan(&self, entry: &Entry, edited: &File, editor_path: &Path) -> bool {
        if self.has_generated && !needs_same_generated_files(&entry.file, edited) {
            return true;
        }
        let is_open_by_other_path = entry.opened.as_ref().is_some_and(|it| it.path != editor_path);
        if is_open_by_other_path {
            return true;
        }

        match entry.origin {
            Origin::Lone { searched: false } => scan::lacks_imports(edited, &self.known_schemas),
            // Once a neighbour is opened, it is a lone file itself.
            Origin::Nearby => entry.opened.is_none(),
            _ => false,
        }
    }

    pub fn close(&mut self, path: &Path) {
        self.open.remove(path);
        self.changed_on_disk(path);
    }

    /// Records that a file or folder was written, made or removed.
    pub fn changed_on_disk(&mut self, path: &Path) {
        self.cache.forget(path);
        self.current = None;
    }

    /// Has the folders listed again, and the files read whose stamps have changed.
    pub fn request_scan(&mut self) {
        self.current = None;
    }

    /// Tells whether the next snapshot has to list the folders.
    pub fn needs_scan(&self) -> bool {
        self.current.is_none()
    }

    /// Returns the places on the disk that the last snapshot depends on.
    pub fn places(&self) -> &Places {
        &self.places
    }

    pub fn snapshot(&mut self, progress: Progress) -> Arc<Snapshot> {
        self.snapshot_with_preview(progress, None)
    }

    /// Makes a snapshot. If there is much to read, `preview` may first get one that has only the open documents
    /// and what they import.
    pub fn snapshot_with_preview(&mut self, progress: Progress, preview: Option<Preview>) -> Arc<Snapshot> {
        if let Some(current) = &self.current {
            return Arc::clone(current);
        }

        let scan = Scan::new(&self.settings, &mut self.open, &mut self.cache, progress);
        let scanned = scan.run(&self.roots, self.generated, preview);
        self.known_schemas = scanned.known_schemas;
        self.places = scanned.places;
        self.has_generated = scanned.has_generated;

        let snapshot = Arc::new(scanned.snapshot);
        self.current = Some(Arc::clone(&snapshot));
        snapshot
    }
}

fn needs_same_generated_files(old: &File, new: &File) -> bool {
    old.same_schemas(new) && scan::wanted_schemas(old).eq(scan::wanted_schemas(new))
}

#[cfg(test)]
mod tests;

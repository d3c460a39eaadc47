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
use scan::{Cache, Scan, Scanned};
pub use settings::{Level, Profile, SETTINGS_FILE, Settings, SettingsError};
pub use snapshot::{Entry, FileId, Note, Opened, Origin, Snapshot, Trouble};

use crate::syntax::Sym;

/// Told how many files have been read, and how many there are to read.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// Takes a snapshot of part of the files. If it has one schema of some name, it has all schemas of that name,
/// and all that they import.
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
struct Open {
    file: Arc<File>,
    version: i32,
}

/// What the user asked for, and what was last found on the disk. All paths are absolute and normalized.
pub struct Workspace {
    /// Files and folders.
    roots: Vec<PathBuf>,
    /// From the command line or the editor; an `express.toml` adds to them.
    settings: Settings,
    /// Texts that an editor holds, which count instead of the disk's, by the editor's paths.
    open: BTreeMap<PathBuf, Open>,
    cache: Cache,
    /// The names of the full schemas in `current`.
    known: FxHashSet<Sym>,
    places: Places,
    generated: Generated,
    has_generated: bool,
    /// `None` when the folders have to be listed again.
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
            known: FxHashSet::default(),
            places: Places::default(),
            generated: Generated::Always,
            has_generated: false,
            current: None,
        }
    }

    pub fn read(&mut self, generated: Generated) {
        (self.generated, self.current) = (generated, None);
    }

    pub fn reconfigure(&mut self, roots: Vec<PathBuf>, settings: Settings) {
        (self.roots, self.settings, self.current) = (roots, settings, None);
    }

    pub fn given(&self) -> &Settings {
        &self.settings
    }

    /// Opens a document, or replaces its text.
    pub fn edit(&mut self, path: &Path, kind: FileKind, text: String, version: i32) {
        let opened = Opened { path: path.to_owned(), version };
        let known = self.open.get(path).map(|open| &open.file);
        let place = self.current.as_ref().and_then(|snapshot| Some((snapshot.find(path)?, snapshot)));
        let file = match known.or(place.map(|(id, snapshot)| &snapshot[id].file)) {
            Some(earlier) if *earlier.text == text => Arc::clone(earlier),
            Some(earlier) => Arc::new(File::new(earlier.path.clone(), kind, text, Some(earlier))),
            None => Arc::new(File::new(path.to_owned(), kind, text, None)),
        };
        let needs_the_same = |old: &File| old.same_schemas(&file) && scan::wants(old).eq(scan::wants(&file));
        let keeps_listing = |entry: &Entry| match (entry.origin, &entry.opened) {
            _ if self.has_generated && !needs_the_same(&entry.file) => false,
            (_, Some(other)) if other.path != path => false,
            (Origin::Lone { searched: false }, _) => !scan::lacks_imports(&file, &self.known),
            (Origin::Nearby, opened) => opened.is_some(),
            _ => true,
        };
        self.current = place
            .filter(|&(id, snapshot)| keeps_listing(&snapshot[id]))
            .map(|(id, snapshot)| Arc::new(snapshot.with_file(id, Arc::clone(&file), opened)));
        self.open.insert(path.to_owned(), Open { file, version });
    }

    pub fn close(&mut self, path: &Path) {
        self.open.remove(path);
        self.changed_on_disk(path);
    }

    /// A file or folder was written, made or removed.
    pub fn changed_on_disk(&mut self, path: &Path) {
        self.cache.forget(path);
        self.current = None;
    }

    /// Has the folders listed again, and the files read whose stamps have changed.
    pub fn look_again(&mut self) {
        self.current = None;
    }

    /// Whether the next snapshot has to list the folders.
    pub fn is_unlisted(&self) -> bool {
        self.current.is_none()
    }

    /// Those of the last snapshot.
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
        let Scanned { snapshot, known, places, has_generated } =
            Scan::new(&self.settings, &mut self.open, &mut self.cache, progress).run(
                &self.roots,
                self.generated,
                preview,
            );
        (self.known, self.places, self.has_generated) = (known, places, has_generated);
        Arc::clone(self.current.insert(Arc::new(snapshot)))
    }
}

#[cfg(test)]
mod tests;

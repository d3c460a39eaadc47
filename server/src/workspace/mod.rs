//! Files, encodings, settings, and which schema a name means. The only reader of the disk.

pub mod bundled;
mod catalog;
pub mod decode;
mod file;
pub mod paths;
mod scan;
mod settings;
mod snapshot;
pub mod write;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use catalog::{Catalog, Choice};
pub use file::{File, FileKind};
use rustc_hash::FxHashSet;
use scan::{Cache, Scan, Scanned};
pub use settings::{Level, SETTINGS_FILE, Settings, SettingsError};
pub use snapshot::{Entry, FileId, Note, Origin, Snapshot};

use crate::syntax::Sym;

/// Told how many files have been read, and how many there are to read.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// What the user asked for, and what was last found on the disk. All paths are absolute and normalized.
pub struct Workspace {
    /// Files and folders.
    roots: Vec<PathBuf>,
    /// From the command line or the editor; an `express.toml` adds to them.
    settings: Settings,
    /// Texts that an editor holds, which count instead of the disk's.
    open: BTreeMap<PathBuf, (Arc<File>, i32)>,
    cache: Cache,
    /// The names of the full schemas in `current`.
    known: FxHashSet<Sym>,
    outside: Vec<PathBuf>,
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
            outside: Vec::new(),
            current: None,
        }
    }

    pub fn reconfigure(&mut self, roots: Vec<PathBuf>, settings: Settings) {
        (self.roots, self.settings, self.current) = (roots, settings, None);
    }

    /// Opens a document, or replaces its text.
    pub fn edit(&mut self, path: &Path, kind: FileKind, text: String, version: i32) {
        let was_open = self.open.contains_key(path);
        let place = self.current.as_ref().and_then(|snapshot| Some((snapshot.find(path)?, snapshot)));
        let earlier =
            place.map(|(id, snapshot)| &snapshot[id].file).or(self.open.get(path).map(|open| &open.0));
        let file = match earlier {
            Some(earlier) if *earlier.text == text => Arc::clone(earlier),
            earlier => Arc::new(File::new(path.to_owned(), kind, text, earlier.map(Arc::as_ref))),
        };
        self.open.insert(path.to_owned(), (Arc::clone(&file), version));
        let keeps_listing = |entry: &Entry| match entry.origin {
            Origin::Lone { searched: false } => !scan::lacks_imports(&file, &self.known),
            Origin::Nearby => was_open,
            _ => true,
        };
        self.current = place
            .filter(|&(id, snapshot)| keeps_listing(&snapshot[id]))
            .map(|(id, snapshot)| Arc::new(snapshot.with_file(id, Arc::clone(&file), version)));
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

    /// The folders beyond the roots that the last snapshot depends on.
    pub fn outside(&self) -> &[PathBuf] {
        &self.outside
    }

    pub fn snapshot(&mut self, progress: Progress) -> Arc<Snapshot> {
        if let Some(current) = &self.current {
            return Arc::clone(current);
        }
        let Scanned { snapshot, known, outside } =
            Scan::new(&self.settings, &self.open, &mut self.cache, progress).run(&self.roots);
        (self.known, self.outside) = (known, outside);
        Arc::clone(self.current.insert(Arc::new(snapshot)))
    }
}

#[cfg(test)]
mod tests;

//! Lists the roots, their libraries and a lone file's neighbours, and reads them into a snapshot.
//!
//! Say that the only root is the file `data/modules/kit/arm.exp`.
//!
//! 1. `sources` lists that file, the libraries that its settings name, the bundled schemas and the open documents.
//! 2. `cache` reads and parses them, except the long forms that `generated` sets aside.
//! 3. The file imports a schema that none of them has. So `data/modules` and `data/resources` are listed and read too.
//! 4. All that was read becomes the snapshot.

mod cache;
mod generated;
mod listing;
mod preview;
mod projects;
mod sources;
mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use cache::Cache;
pub use generated::wanted_schemas;
use listing::{Listed, Listing};
use projects::Projects;
use rustc_hash::{FxHashMap, FxHashSet};

use super::identity::Stamp;
use super::{
    Entry, File, Generated, Note, OpenDocument, Opened, Origin, Places, Preview, Progress, Settings, Snapshot,
};
use crate::syntax::Sym;

pub struct Scan<'a> {
    open: &'a mut BTreeMap<PathBuf, OpenDocument>,
    cache: &'a mut Cache,
    progress: Progress<'a>,
    projects: Projects,
    listing: Listing,
    /// The files that have been read. One that cannot be used has `None`.
    loaded: FxHashMap<PathBuf, Option<Arc<File>>>,
    /// The generated files that nothing needs so far.
    set_aside: FxHashSet<PathBuf>,
    /// Whether any file has been set aside, even if it was recalled later.
    has_generated: bool,
    /// The libraries, and the trees around lone files, that have been listed.
    listed_trees: BTreeSet<PathBuf>,
    places: Places,
    notes: Vec<Note>,
}

pub struct Scanned {
    pub snapshot: Snapshot,
    /// The names of the schemas that were found, without those that are only outlined.
    pub known_schemas: FxHashSet<Sym>,
    pub places: Places,
    /// Whether an edit may change which generated files are needed.
    pub has_generated: bool,
}

impl<'a> Scan<'a> {
    pub(super) fn new(
        given: &Settings,
        open: &'a mut BTreeMap<PathBuf, OpenDocument>,
        cache: &'a mut Cache,
        progress: Progress<'a>,
    ) -> Scan<'a> {
        Scan {
            open,
            cache,
            progress,
            projects: Projects::new(given),
            listing: Listing::default(),
            loaded: FxHashMap::default(),
            set_aside: FxHashSet::default(),
            has_generated: false,
            listed_trees: BTreeSet::new(),
            places: Places::default(),
            notes: Vec::new(),
        }
    }

    pub fn run(mut self, roots: &[PathBuf], generated: Generated, mut preview: Option<Preview>) -> Scanned {
        let (folders, files): (Vec<&Path>, Vec<&Path>) =
            roots.iter().map(PathBuf::as_path).partition(|it| it.is_dir());
        let projects = self.list_sources(&folders, &files);

        let named: Vec<&PathBuf> = projects.iter().flat_map(|it| it.pins.values()).chain(roots).collect();
        self.load_needed(generated, &named, &mut preview);
        if self.list_neighbours() {
            self.load_needed(generated, &named, &mut preview);
        }

        for project in &projects {
            self.check_pins(project);
        }
        self.places.complete(&folders, &self.listed_trees, &projects);
        self.finish()
    }

    /// Loads the listed files, except the generated ones that are neither `named` nor needed.
    /// `preview` is called at most once, and is `None` after that.
    fn load_needed(&mut self, generated: Generated, named: &[&PathBuf], preview: &mut Option<Preview>) {
        if generated != Generated::Always {
            self.set_generated_aside(named);
        }

        if let Some(receiver) = preview
            && let Some(snapshot) = self.preview()
        {
            receiver(snapshot);
            *preview = None;
        }

        // A file that is recalled may need further ones.
        self.load();
        while self.recall_generated(generated) {
            self.load();
        }
    }

    /// Loads all files that are not set aside.
    fn load(&mut self) {
        self.load_open();
        let unread: Vec<PathBuf> = self.unread().map(|(path, _)| path.clone()).collect();
        self.load_files(&unread, self.progress);
    }

    fn load_open(&mut self) {
        for (path, listed) in &self.listing.files {
            let Some(editor_path) = &listed.opened_as else { continue };
            let Some(OpenDocument { file, .. }) = self.open.get_mut(editor_path) else { continue };

            // The editor may know the file by another path than the one under which it is listed.
            if file.path != *path {
                *file = Arc::new(File::new(path.clone(), file.kind, file.text.to_string(), Some(file)));
            }
            self.loaded.insert(path.clone(), Some(Arc::clone(file)));
        }
    }

    /// Returns the listed files that are neither loaded nor set aside.
    fn unread(&self) -> impl Iterator<Item = (&PathBuf, &Listed)> {
        self.listing
            .files
            .iter()
            .filter(|(path, _)| !self.loaded.contains_key(*path) && !self.set_aside.contains(*path))
    }

    fn load_files(&mut self, paths: &[PathBuf], progress: Progress) {
        let files: Vec<(&Path, &Stamp)> =
            paths.iter().map(|path| (path.as_path(), &self.listing.files[path].stamp)).collect();

        for (path, loaded) in paths.iter().zip(self.cache.load(&files, progress)) {
            // The user has not asked for a lone file's neighbours, so their faults get no note.
            if let Err(message) = &loaded
                && self.listing.files[path].origin != Origin::Nearby
            {
                self.notes.push(Note::new(path, message));
            }
            self.loaded.insert(path.clone(), loaded.ok());
        }
    }

    /// Returns the names of the loaded schemas, without those that are only outlined.
    fn known_schemas(&self) -> FxHashSet<Sym> {
        let full_files = self.loaded.values().flatten().filter(|file| !file.is_outline);
        full_files.flat_map(|file| file.schema_names()).collect()
    }

    /// Adds a note for each pin that does not lead to its schema.
    fn check_pins(&mut self, settings: &Settings) {
        for (name, pin) in &settings.pins {
            let listed_as = self.listing.first_path(pin, &Stamp::of(pin));
            let fault = match listed_as.and_then(|path| self.loaded.get(&path)) {
                Some(Some(file)) if file.schema_names().any(|it| it.as_str() == name) => continue,
                Some(_) => "does not declare it",
                None => "does not exist",
            };
            self.notes.push(Note::new(pin, format!("is pinned as the schema `{name}`, but {fault}")));
        }
    }

    /// Returns the snapshot's entry for a file, if that has been loaded.
    fn entry(&self, path: &Path, listed: &Listed) -> Option<Entry> {
        let file = self.loaded.get(path)?.clone()?;
        let opened = listed.opened_as.as_ref().and_then(|path| {
            let version = self.open.get(path)?.version;
            Some(Opened { version, path: path.clone() })
        });
        let settings = Arc::clone(&listed.settings);
        let aliases = listed.aliases[..].into();

        let mut entry =
            Entry { file, origin: listed.origin, settings, aliases, opened, missing_attachments: Vec::new() };
        entry.look_for_attachments();
        Some(entry)
    }

    fn finish(mut self) -> Scanned {
        // Of a file that is set aside, the cache keeps only the names of its schemas.
        self.cache.retain(|path| self.loaded.contains_key(path) || self.set_aside.contains(path));
        for path in &self.set_aside {
            self.cache.drop_text(path);
        }

        self.notes.append(&mut self.projects.notes);
        self.notes.sort();
        self.notes.dedup();

        let entries =
            self.listing.files.iter().filter_map(|(path, listed)| self.entry(path, listed)).collect();
        Scanned {
            known_schemas: self.known_schemas(),
            snapshot: Snapshot::new(entries, self.notes),
            places: self.places,
            has_generated: self.has_generated,
        }
    }
}

/// Tells whether `file` imports a schema that it does not declare itself, and that is not `known`.
pub fn lacks_imports(file: &File, known: &FxHashSet<Sym>) -> bool {
    file.imports().any(|name| !known.contains(&name))
}

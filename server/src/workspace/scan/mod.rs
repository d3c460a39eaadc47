//! Lists the roots, their libraries and a lone file's neighbours, and reads them into a snapshot.

mod cache;
mod generated;
mod listing;
mod preview;
mod projects;
mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use cache::Cache;
pub use generated::wants;
use listing::{Listed, Listing};
use projects::Projects;
use rustc_hash::{FxHashMap, FxHashSet};
use walk::{Reach, Walked};

use super::identity::{self, Stamp};
use super::{
    Entry, File, Generated, Note, Open, Opened, Origin, Places, Preview, Progress, Settings, Snapshot,
};
use crate::syntax::Sym;

pub struct Scan<'a> {
    open: &'a mut BTreeMap<PathBuf, Open>,
    cache: &'a mut Cache,
    progress: Progress<'a>,
    projects: Projects,
    listing: Listing,
    loaded: FxHashMap<PathBuf, Option<Arc<File>>>,
    /// Generated files that nothing needs so far.
    aside: FxHashSet<PathBuf>,
    /// The libraries, and the trees of lone files, that have been listed.
    trees: BTreeSet<PathBuf>,
    places: Places,
    notes: Vec<Note>,
}

pub struct Scanned {
    pub snapshot: Snapshot,
    /// The names of the full schemas found.
    pub known: FxHashSet<Sym>,
    pub places: Places,
    /// Whether an edit may change which generated files are needed.
    pub has_generated: bool,
}

impl<'a> Scan<'a> {
    pub(super) fn new(
        given: &Settings,
        open: &'a mut BTreeMap<PathBuf, Open>,
        cache: &'a mut Cache,
        progress: Progress<'a>,
    ) -> Scan<'a> {
        let (listing, loaded, aside, trees, places, notes) = Default::default();
        Scan {
            open,
            cache,
            progress,
            projects: Projects::new(given),
            listing,
            loaded,
            aside,
            trees,
            places,
            notes,
        }
    }

    pub fn run(mut self, roots: &[PathBuf], generated: Generated, mut preview: Option<Preview>) -> Scanned {
        let (folders, files): (Vec<&Path>, Vec<&Path>) =
            roots.iter().map(PathBuf::as_path).partition(|it| it.is_dir());
        let mut projects: Vec<Arc<Settings>> =
            folders.iter().map(|it| self.projects.settings_in(it)).collect();
        folders.iter().for_each(|folder| self.list_folder(folder));
        for file in files {
            let settings = self.projects.settings_for(file);
            self.listing.add(file, &Stamp::of(file), Origin::Lone { searched: false }, &settings);
        }
        self.list_libraries(&mut projects);
        self.add_bundled(projects.first().unwrap_or(&Arc::clone(&self.projects.given)));
        for path in self.open.keys().cloned().collect::<Vec<_>>() {
            self.list_open(&path, &folders, &mut projects);
        }
        let named: Vec<&PathBuf> = projects.iter().flat_map(|it| it.pins.values()).chain(roots).collect();
        let mut has_generated = false;
        let mut load = |scan: &mut Scan| {
            has_generated |= generated != Generated::Always && scan.set_generated_aside(&named);
            if let Some(receiver) = &mut preview
                && let Some(snapshot) = scan.preview()
            {
                receiver(snapshot);
                preview = None;
            }
            scan.load();
            while scan.recall_generated(generated) {
                scan.load();
            }
        };
        load(&mut self);
        if self.list_neighbours() {
            load(&mut self);
        }
        projects.iter().for_each(|project| self.check_pins(project));
        self.places.complete(&folders, &self.trees, &projects);
        Scanned {
            known: self.known(),
            places: std::mem::take(&mut self.places),
            has_generated,
            snapshot: self.finish(),
        }
    }

    fn list_folder(&mut self, folder: &Path) {
        let walked = walk::walk(folder, Reach::Project);
        for (path, stamp) in &walked.files {
            let settings = self.projects.settings_for(path);
            if !settings.excludes(path) && !self.projects.is_in_library(path, stamp, Some(folder), &settings)
            {
                self.listing.add(path, stamp, Origin::Workspace, &settings);
            }
        }
        self.notes.extend_from_slice(&walked.notes);
        self.depend_on(&walked);
    }

    fn depend_on(&mut self, walked: &Walked) {
        self.places.folders.extend(walked.folders.iter().cloned());
        self.places.targets.extend(walked.targets.iter().cloned());
    }

    /// Those of every listed file's settings, which join the `projects`.
    fn list_libraries(&mut self, projects: &mut Vec<Arc<Settings>>) {
        for listed in self.listing.files.values() {
            if !projects.iter().any(|project| Arc::ptr_eq(project, &listed.settings)) {
                projects.push(Arc::clone(&listed.settings));
            }
        }
        for settings in projects {
            for folder in &settings.library {
                self.list_library(folder, settings);
            }
            for pin in settings.pins.values().filter(|pin| pin.is_file()) {
                self.listing.add(pin, &Stamp::of(pin), Origin::Library, settings);
            }
        }
    }

    fn list_library(&mut self, folder: &Path, settings: &Arc<Settings>) {
        if !self.trees.insert(folder.to_owned()) {
            return;
        }
        // A pattern may exclude a library's folder from the workspace; that does not empty the library.
        let (library, whole) = (self.projects.library(folder), settings.excludes(&folder.join("_")));
        for (path, stamp) in library.walked.files.iter().filter(|(path, _)| whole || !settings.excludes(path))
        {
            self.listing.add(path, stamp, Origin::Library, settings);
        }
        self.notes.extend_from_slice(&library.walked.notes);
        self.depend_on(&library.walked);
    }

    fn add_bundled(&mut self, settings: &Arc<Settings>) {
        for file in &self.cache.bundled {
            // Its copy on the disk matters only to an editor that has it open.
            let may_be_open = self.open.keys().any(|path| path.file_name() == file.path.file_name());
            let stamp = if may_be_open { Stamp::of(&file.path) } else { Stamp::unseen(&file.path) };
            if self.listing.add(&file.path, &stamp, Origin::Bundled, settings).origin == Origin::Bundled {
                self.loaded.insert(file.path.clone(), Some(Arc::clone(file)));
            }
        }
    }

    /// An open document may be unsaved, ignored, from anywhere, or open twice by different paths.
    fn list_open(&mut self, path: &Path, folders: &[&Path], projects: &mut Vec<Arc<Settings>>) {
        let (stamp, own) = (Stamp::of(path), self.projects.settings_for(path));
        let first = self.listing.first_path(path, &stamp);
        let twin = first.as_ref().and_then(|first| {
            let own_path = Some(first).filter(|it| *it != path && self.open.contains_key(*it));
            own_path.or(self.listing.files[first].opened_as.as_ref()).cloned()
        });
        let listed = match (twin, first) {
            (Some(twin), _) => {
                self.notes.push(Note::new(
                    path,
                    format!("is also open as {}, and only that counts", twin.display()),
                ));
                self.listing.add_apart(path, &stamp, Origin::Excluded, &own)
            }
            (None, Some(_)) => self.listing.add(path, &stamp, Origin::Workspace, &own),
            (None, None) => {
                let (origin, settings) = self.reason_to_list(path, &stamp, folders, projects, own);
                self.listing.add(path, &stamp, origin, &settings).opened_as = Some(path.to_owned());
                self.places.folders.extend(path.parent().filter(|it| it.is_dir()).map(Path::to_owned));
                return self.list_libraries(projects);
            }
        };
        listed.opened_as = Some(path.to_owned());
    }

    fn reason_to_list(
        &mut self,
        path: &Path,
        stamp: &Stamp,
        folders: &[&Path],
        projects: &[Arc<Settings>],
        own: Arc<Settings>,
    ) -> (Origin, Arc<Settings>) {
        let around = folders.iter().copied().filter(|it| identity::lies_in(path, it));
        let folder = around.max_by_key(|it| it.as_os_str().len());
        let lends = |it: &&Arc<Settings>| self.projects.is_in_library(path, stamp, folder, it);
        let user = projects.iter().chain([&own]).find(lends).cloned();
        match (user, folder) {
            (Some(user), _) => (Origin::Library, user),
            (None, _) if own.excludes(path) => (Origin::Excluded, own),
            (None, Some(_)) => (Origin::Workspace, own),
            // An untitled document has no folder of its own to find settings in.
            (None, None) if !path.is_absolute() => {
                (Origin::Lone { searched: true }, projects.first().cloned().unwrap_or(own))
            }
            (None, None) => (Origin::Lone { searched: false }, own),
        }
    }

    /// For each lone file that imports what is not found: its `modules/` and `resources/` tree, or its folder.
    /// Returns whether there is such a file.
    fn list_neighbours(&mut self) -> bool {
        let known = self.known();
        let mut places = BTreeMap::new();
        for (path, listed) in &mut self.listing.files {
            let Some(Some(file)) = self.loaded.get(path) else { continue };
            if listed.origin != (Origin::Lone { searched: false }) || !lacks_imports(file, &known) {
                continue;
            }
            listed.origin = Origin::Lone { searched: true };
            let is_tree = |folder: &&Path| folder.ends_with("modules") || folder.ends_with("resources");
            let found = match path.ancestors().skip(1).take(3).find(is_tree) {
                Some(tree) => {
                    ["modules", "resources"].map(|it| (tree.with_file_name(it), Reach::Tree)).to_vec()
                }
                None => path.parent().map(|folder| (folder.to_owned(), Reach::Folder)).into_iter().collect(),
            };
            places.extend(
                found.into_iter().map(|(folder, reach)| (folder, (reach, Arc::clone(&listed.settings)))),
            );
        }
        for (folder, &(reach, ref settings)) in &places {
            let walked = walk::walk(folder, reach);
            for (path, stamp) in walked.files.iter().filter(|(path, _)| !settings.excludes(path)) {
                self.listing.add(path, stamp, Origin::Nearby, settings);
            }
            self.depend_on(&walked);
            if reach == Reach::Tree {
                self.trees.insert(folder.clone());
            }
        }
        !places.is_empty()
    }

    /// Loads all files that are not set aside.
    fn load(&mut self) {
        self.load_open();
        let unread: Vec<PathBuf> = self.unread().map(|(path, _)| path.clone()).collect();
        self.load_files(&unread, self.progress);
    }

    fn load_open(&mut self) {
        for (path, listed) in &self.listing.files {
            let Some(Open { file, .. }) = listed.opened_as.as_ref().and_then(|it| self.open.get_mut(it))
            else {
                continue;
            };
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
            .filter(|(path, _)| !self.loaded.contains_key(*path) && !self.aside.contains(*path))
    }

    fn load_files(&mut self, paths: &[PathBuf], progress: Progress) {
        let files: Vec<(&Path, &Stamp)> =
            paths.iter().map(|path| (path.as_path(), &self.listing.files[path].stamp)).collect();
        for (path, loaded) in paths.iter().zip(self.cache.load(&files, progress)) {
            if let Err(message) = &loaded
                && self.listing.files[path].origin != Origin::Nearby
            {
                self.notes.push(Note::new(path, message));
            }
            self.loaded.insert(path.clone(), loaded.ok());
        }
    }

    fn known(&self) -> FxHashSet<Sym> {
        self.loaded
            .values()
            .flatten()
            .filter(|file| !file.outline)
            .flat_map(|file| file.schema_names())
            .collect()
    }

    fn check_pins(&mut self, settings: &Settings) {
        for (name, pin) in &settings.pins {
            let fault =
                match self.listing.first_path(pin, &Stamp::of(pin)).and_then(|it| self.loaded.get(&it)) {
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

    fn finish(mut self) -> Snapshot {
        self.cache.retain(|path| self.loaded.contains_key(path) || self.aside.contains(path));
        self.aside.iter().for_each(|path| self.cache.drop_text(path));
        let entries =
            self.listing.files.iter().filter_map(|(path, listed)| self.entry(path, listed)).collect();
        self.notes.append(&mut self.projects.notes);
        self.notes.sort();
        self.notes.dedup();
        Snapshot::new(entries, self.notes)
    }
}

/// Whether `file` imports a schema that neither it nor any of the `known` ones is.
pub fn lacks_imports(file: &File, known: &FxHashSet<Sym>) -> bool {
    file.imports().any(|name| !known.contains(&name))
}

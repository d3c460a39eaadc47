//! Lists the roots, their libraries and a lone file's neighbours, and reads them into a snapshot.

mod cache;
mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use cache::Cache;
use rustc_hash::{FxHashMap, FxHashSet};
use walk::Reach;

use super::{Entry, File, Note, Origin, Progress, SETTINGS_FILE, Settings, Snapshot, decode};
use crate::syntax::Sym;

pub struct Scan<'a> {
    given: Arc<Settings>,
    open: &'a BTreeMap<PathBuf, (Arc<File>, i32)>,
    cache: &'a mut Cache,
    progress: Progress<'a>,
    /// The settings that hold in each folder seen so far.
    settings: FxHashMap<PathBuf, Arc<Settings>>,
    /// The first reason to list a file stands.
    listed: BTreeMap<PathBuf, (Origin, Arc<Settings>)>,
    loaded: FxHashMap<PathBuf, Option<Arc<File>>>,
    /// The libraries, and the trees of lone files, that have been listed.
    trees: BTreeSet<PathBuf>,
    notes: Vec<Note>,
}

pub struct Scanned {
    pub snapshot: Snapshot,
    /// The names of the full schemas found.
    pub known: FxHashSet<Sym>,
    /// The folders that were read whole, and lie in no root and in none of the others.
    pub outside: Vec<PathBuf>,
}

impl<'a> Scan<'a> {
    pub fn new(
        given: &Settings,
        open: &'a BTreeMap<PathBuf, (Arc<File>, i32)>,
        cache: &'a mut Cache,
        progress: Progress<'a>,
    ) -> Scan<'a> {
        let (settings, listed, loaded, trees, notes) = Default::default();
        Scan { given: Arc::new(given.clone()), open, cache, progress, settings, listed, loaded, trees, notes }
    }

    pub fn run(mut self, roots: &[PathBuf]) -> Scanned {
        let (folders, files): (Vec<&Path>, Vec<&Path>) =
            roots.iter().map(PathBuf::as_path).partition(|it| it.is_dir());
        let mut projects: Vec<Arc<Settings>> =
            folders.iter().map(|folder| self.settings_in(folder)).collect();
        for folder in &folders {
            for path in walk::files(folder, Reach::Project, &mut self.notes) {
                let settings = self.settings_for(&path);
                if !settings.excludes(&path) && !in_library(&path, Some(folder), &settings) {
                    self.list(path, Origin::Workspace, &settings);
                }
            }
        }
        for file in files {
            let settings = self.settings_for(file);
            self.list(file.to_owned(), Origin::Lone { searched: false }, &settings);
        }
        for path in self.open.keys() {
            self.list_open(path, &folders, &projects);
        }
        for (_, settings) in self.listed.values() {
            if !projects.iter().any(|project| Arc::ptr_eq(project, settings)) {
                projects.push(Arc::clone(settings));
            }
        }
        projects.iter().for_each(|project| self.list_libraries(project));
        self.add_bundled(projects.first().unwrap_or(&Arc::clone(&self.given)));
        self.load();
        self.list_neighbours();
        self.load();
        projects.iter().for_each(|project| self.check_pins(project));
        Scanned { known: self.known(), outside: self.trees_outside(&folders), snapshot: self.finish() }
    }

    fn trees_outside(&self, folders: &[&Path]) -> Vec<PathBuf> {
        let mut trees: Vec<PathBuf> = self.trees.iter().cloned().collect();
        trees.retain(|tree| tree.is_dir() && !folders.iter().any(|folder| tree.starts_with(folder)));
        trees.dedup_by(|inner, outer| inner.starts_with(outer));
        trees
    }

    fn list(&mut self, path: PathBuf, origin: Origin, settings: &Arc<Settings>) {
        self.listed.entry(path).or_insert_with(|| (origin, Arc::clone(settings)));
    }

    fn note(&mut self, path: &Path, message: String) {
        self.notes.push(Note { path: path.to_owned(), message });
    }

    /// An open document may be unsaved, ignored, or from anywhere.
    fn list_open(&mut self, path: &Path, folders: &[&Path], projects: &[Arc<Settings>]) {
        if self.cache.bundled.iter().any(|file| file.path == path) || self.listed.contains_key(path) {
            return;
        }
        let folder =
            folders.iter().copied().filter(|it| path.starts_with(it)).max_by_key(|it| it.as_os_str().len());
        let own = self.settings_for(path);
        let users =
            || projects.iter().chain(self.listed.values().map(|(_, settings)| settings)).chain([&own]);
        let lent = |it: &&Arc<Settings>| {
            in_library(path, folder, it) || (folder.is_none() && it.pins.values().any(|pin| pin == path))
        };
        let user = users().find(lent).cloned();
        let (origin, settings) = match (user, folder) {
            (Some(user), _) => (Origin::Library, user),
            (None, _) if own.excludes(path) => (Origin::Excluded, own),
            (None, Some(_)) => (Origin::Workspace, own),
            // An untitled document has no folder of its own to find settings in.
            (None, None) if !path.is_absolute() => {
                (Origin::Lone { searched: true }, projects.first().cloned().unwrap_or(own))
            }
            (None, None) => (Origin::Lone { searched: false }, own),
        };
        self.list(path.to_owned(), origin, &settings);
    }

    fn list_libraries(&mut self, settings: &Arc<Settings>) {
        for library in &settings.library {
            if !self.trees.insert(library.clone()) {
                continue;
            }
            if !library.exists() {
                self.note(library, "is named as a library, but does not exist".to_owned());
                continue;
            }
            // A pattern may exclude a library's folder from the workspace; that does not empty the library.
            let whole = settings.excludes(&library.join("_"));
            for path in walk::files(library, Reach::Tree, &mut self.notes) {
                if whole || !settings.excludes(&path) {
                    self.list(path, Origin::Library, settings);
                }
            }
        }
        for pin in settings.pins.values().filter(|pin| pin.is_file()) {
            self.list(pin.clone(), Origin::Library, settings);
        }
    }

    fn add_bundled(&mut self, settings: &Arc<Settings>) {
        for file in self.cache.bundled.clone() {
            self.list(file.path.clone(), Origin::Bundled, settings);
            let current = self.open.get(&file.path).map_or(&file, |(open, _)| open);
            self.loaded.insert(file.path.clone(), Some(Arc::clone(current)));
        }
    }

    /// For each lone file that imports what is not found: its `modules/` and `resources/` tree, or its folder.
    fn list_neighbours(&mut self) {
        let known = self.known();
        let mut places = BTreeMap::new();
        for (path, (origin, settings)) in &mut self.listed {
            let Some(Some(file)) = self.loaded.get(path) else { continue };
            if *origin != (Origin::Lone { searched: false }) || !lacks_imports(file, &known) {
                continue;
            }
            *origin = Origin::Lone { searched: true };
            let is_tree = |folder: &&Path| folder.ends_with("modules") || folder.ends_with("resources");
            let found = match path.ancestors().skip(1).take(3).find(is_tree) {
                Some(tree) => {
                    ["modules", "resources"].map(|it| (tree.with_file_name(it), Reach::Tree)).to_vec()
                }
                None => path.parent().map(|folder| (folder.to_owned(), Reach::Folder)).into_iter().collect(),
            };
            places.extend(found.into_iter().map(|(folder, reach)| (folder, (reach, Arc::clone(settings)))));
        }
        for (folder, (reach, settings)) in places {
            for path in walk::files(&folder, reach, &mut Vec::new()) {
                if !settings.excludes(&path) {
                    self.list(path, Origin::Nearby, &settings);
                }
            }
            if matches!(reach, Reach::Tree) {
                self.trees.insert(folder);
            }
        }
    }

    fn load(&mut self) {
        for (path, (file, _)) in self.open {
            self.loaded.insert(path.clone(), Some(Arc::clone(file)));
        }
        let unread = self.listed.keys().map(PathBuf::as_path).filter(|path| !self.loaded.contains_key(*path));
        let paths: Vec<&Path> = unread.collect();
        for (path, loaded) in paths.iter().zip(self.cache.load(&paths, self.progress)) {
            if let Err(message) = &loaded
                && self.listed[*path].0 != Origin::Nearby
            {
                self.notes.push(Note { path: path.to_path_buf(), message: message.clone() });
            }
            self.loaded.insert(path.to_path_buf(), loaded.ok());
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
            match self.loaded.get(pin) {
                Some(Some(file)) if file.schema_names().any(|it| it.as_str() == name) => {}
                Some(_) => {
                    self.note(pin, format!("is pinned as the schema `{name}`, but does not declare it"))
                }
                None => self.note(pin, format!("is pinned as the schema `{name}`, but does not exist")),
            }
        }
    }

    fn settings_for(&mut self, file: &Path) -> Arc<Settings> {
        match file.parent().filter(|folder| folder.is_absolute()) {
            Some(folder) => self.settings_in(folder),
            None => Arc::clone(&self.given),
        }
    }

    /// Those of the nearest `express.toml`. Given libraries come first; in all else the file has the last word.
    fn settings_in(&mut self, folder: &Path) -> Arc<Settings> {
        if let Some(known) = self.settings.get(folder) {
            return Arc::clone(known);
        }
        let path = folder.join(SETTINGS_FILE);
        let settings = if path.is_file() {
            let (own, errors) = match decode::read(&path) {
                Ok(text) => Settings::from_toml(&path, &text),
                Err(error) => (Settings::default(), vec![error]),
            };
            errors.into_iter().for_each(|error| self.note(&path, error));
            Arc::new(Settings::with_library(self.given.library.clone()).or(&own).or(&self.given))
        } else {
            self.settings_for(folder)
        };
        self.settings.insert(folder.to_owned(), Arc::clone(&settings));
        settings
    }

    fn finish(mut self) -> Snapshot {
        self.cache.retain(|path| self.listed.contains_key(path));
        let entry = |(path, (origin, settings)): (PathBuf, (Origin, Arc<Settings>))| {
            let file = self.loaded.remove(&path)??;
            Some(Entry { file, origin, settings, version: self.open.get(&path).map(|&(_, version)| version) })
        };
        let entries = self.listed.into_iter().filter_map(entry).collect();
        self.notes.sort();
        self.notes.dedup();
        Snapshot { entries, notes: self.notes }
    }
}

/// A library inside a workspace folder is a library; a workspace folder inside a library is the user's own.
fn in_library(path: &Path, folder: Option<&Path>, settings: &Settings) -> bool {
    settings
        .library
        .iter()
        .any(|library| path.starts_with(library) && folder.is_none_or(|it| !it.starts_with(library)))
}

/// Whether `file` imports a schema that neither it nor any of the `known` ones is.
pub fn lacks_imports(file: &File, known: &FxHashSet<Sym>) -> bool {
    let mut imports = file.parsed.pieces.iter().filter_map(|placed| placed.piece.interface.as_ref());
    imports.any(|import| {
        !known.contains(&import.schema.sym) && file.schema_names().all(|it| it != import.schema.sym)
    })
}

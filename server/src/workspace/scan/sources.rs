//! Lists the files of a scan from each of their sources: folders, libraries, open documents and neighbours.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::walk::{self, Extent, Walked};
use super::{Scan, lacks_imports};
use crate::workspace::identity::{self, Stamp};
use crate::workspace::{Note, Origin, Settings};

/// The folders of STEPmod's layout that hold schemas.
const SCHEMA_TREES: [&str; 2] = ["modules", "resources"];

impl Scan<'_> {
    /// Lists all but the neighbours of lone files. Returns the settings of each project that it has met.
    pub(super) fn list_sources(&mut self, folders: &[&Path], files: &[&Path]) -> Vec<Arc<Settings>> {
        let mut projects: Vec<Arc<Settings>> =
            folders.iter().map(|it| self.projects.settings_in(it)).collect();
        for folder in folders {
            self.list_folder(folder);
        }
        for file in files {
            let settings = self.projects.settings_for(file);
            self.listing.add(file, &Stamp::of(file), Origin::Lone { searched: false }, &settings);
        }
        self.list_libraries(&mut projects);

        let settings = Arc::clone(projects.first().unwrap_or(&self.projects.given));
        self.list_bundled(&settings);

        let open_paths: Vec<PathBuf> = self.open.keys().cloned().collect();
        for path in &open_paths {
            self.list_open_document(path, folders, &mut projects);
        }
        projects
    }

    fn list_folder(&mut self, folder: &Path) {
        let walked = walk::walk(folder, Extent::Project);
        for (path, stamp) in &walked.files {
            let settings = self.projects.settings_for(path);
            if !settings.excludes(path) && !self.projects.is_in_library(path, stamp, Some(folder), &settings)
            {
                self.listing.add(path, stamp, Origin::Workspace, &settings);
            }
        }

        self.notes.extend_from_slice(&walked.notes);
        self.record_places(&walked);
    }

    fn record_places(&mut self, walked: &Walked) {
        self.places.folders.extend(walked.folders.iter().cloned());
        self.places.targets.extend(walked.targets.iter().cloned());
    }

    /// Adds the settings of every listed file to `projects`, and lists the libraries and pinned files of them all.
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
        let is_new = self.listed_trees.insert(folder.to_owned());
        if !is_new {
            return;
        }

        // A pattern may exclude a library's whole folder from the workspace. That does not empty the library.
        let is_folder_excluded = settings.excludes(&folder.join("_"));
        let library = self.projects.library(folder);
        for (path, stamp) in &library.walked.files {
            if is_folder_excluded || !settings.excludes(path) {
                self.listing.add(path, stamp, Origin::Library, settings);
            }
        }

        self.notes.extend_from_slice(&library.walked.notes);
        self.record_places(&library.walked);
    }

    fn list_bundled(&mut self, settings: &Arc<Settings>) {
        for file in &self.cache.bundled {
            // Its copy on the disk matters only to an editor that has it open.
            let may_be_open = self.open.keys().any(|path| path.file_name() == file.path.file_name());
            let stamp = if may_be_open { Stamp::of(&file.path) } else { Stamp::unseen(&file.path) };

            let listed = self.listing.add(&file.path, &stamp, Origin::Bundled, settings);
            if listed.origin == Origin::Bundled {
                self.loaded.insert(file.path.clone(), Some(Arc::clone(file)));
            }
        }
    }

    /// Lists an open document, which may be unsaved, ignored, from anywhere, or open twice by different paths.
    fn list_open_document(&mut self, path: &Path, folders: &[&Path], projects: &mut Vec<Arc<Settings>>) {
        let stamp = Stamp::of(path);
        let settings = self.projects.settings_for(path);

        let Some(first_path) = self.listing.first_path(path, &stamp) else {
            let (origin, settings) = self.classify_unlisted(path, &stamp, folders, projects, settings);
            self.listing.add(path, &stamp, origin, &settings).opened_as = Some(path.to_owned());
            self.places.folders.extend(path.parent().filter(|it| it.is_dir()).map(Path::to_owned));
            self.list_libraries(projects);
            return;
        };

        let listed = match self.other_open_path(path, &first_path) {
            Some(other) => {
                let message = format!("is also open as {}, and only that counts", other.display());
                self.notes.push(Note::new(path, message));
                self.listing.add_separately(path, &stamp, Origin::Excluded, &settings)
            }
            // The file keeps the origin that it has.
            None => self.listing.add(path, &stamp, Origin::Workspace, &settings),
        };
        listed.opened_as = Some(path.to_owned());
    }

    /// Returns another path than `path` by which the editor has the file open that is listed as `first_path`.
    fn other_open_path(&self, path: &Path, first_path: &Path) -> Option<PathBuf> {
        if first_path != path && self.open.contains_key(first_path) {
            return Some(first_path.to_owned());
        }
        self.listing.files[first_path].opened_as.clone()
    }

    /// Returns the origin and the settings of an open document that no folder has listed.
    /// `own_settings` are those of its own folder.
    fn classify_unlisted(
        &mut self,
        path: &Path,
        stamp: &Stamp,
        folders: &[&Path],
        projects: &[Arc<Settings>],
        own_settings: Arc<Settings>,
    ) -> (Origin, Arc<Settings>) {
        let around = folders.iter().copied().filter(|it| identity::lies_in(path, it));
        let innermost_folder = around.max_by_key(|it| it.as_os_str().len());

        for settings in projects.iter().chain([&own_settings]) {
            if self.projects.is_in_library(path, stamp, innermost_folder, settings) {
                return (Origin::Library, Arc::clone(settings));
            }
        }

        if own_settings.excludes(path) {
            (Origin::Excluded, own_settings)
        } else if innermost_folder.is_some() {
            (Origin::Workspace, own_settings)
        } else if path.is_absolute() {
            (Origin::Lone { searched: false }, own_settings)
        } else {
            // An untitled document has no folder of its own to find settings or neighbours in.
            (Origin::Lone { searched: true }, projects.first().cloned().unwrap_or(own_settings))
        }
    }

    /// Lists the neighbours of each lone file that imports what is not found. Returns whether there is such a file.
    pub(super) fn list_neighbours(&mut self) -> bool {
        let known = self.known_schemas();
        let mut to_search = BTreeMap::new();
        for (path, listed) in &mut self.listing.files {
            let Some(Some(file)) = self.loaded.get(path) else { continue };
            if listed.origin == (Origin::Lone { searched: false }) && lacks_imports(file, &known) {
                listed.origin = Origin::Lone { searched: true };
                for (folder, extent) in neighbourhood(path) {
                    to_search.insert(folder, (extent, Arc::clone(&listed.settings)));
                }
            }
        }

        for (folder, (extent, settings)) in &to_search {
            let walked = walk::walk(folder, *extent);
            for (path, stamp) in &walked.files {
                if !settings.excludes(path) {
                    self.listing.add(path, stamp, Origin::Nearby, settings);
                }
            }

            self.record_places(&walked);
            if *extent == Extent::Tree {
                self.listed_trees.insert(folder.clone());
            }
        }
        !to_search.is_empty()
    }
}

/// Returns where the imports of a lone file may be: in the `modules` and `resources` trees if it lies in one of them,
/// or else in its own folder.
fn neighbourhood(file: &Path) -> Vec<(PathBuf, Extent)> {
    for folder in file.ancestors().skip(1).take(3) {
        if SCHEMA_TREES.iter().any(|name| folder.ends_with(name)) {
            return SCHEMA_TREES.map(|name| (folder.with_file_name(name), Extent::Tree)).to_vec();
        }
    }

    match file.parent() {
        Some(folder) => vec![(folder.to_owned(), Extent::Folder)],
        None => Vec::new(),
    }
}

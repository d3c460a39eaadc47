//! The settings that hold in each folder, and the libraries that they name.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::walk::{self, Extent, Walked};
use crate::workspace::baseline::Baseline;
use crate::workspace::identity::{self, Identity, Stamp};
use crate::workspace::registry::Registry;
use crate::workspace::{Note, SETTINGS_FILE, Settings, Trouble, catalog, decode, manifest};

pub struct Library {
    pub walked: Walked,
    identities: FxHashSet<Identity>,
}

impl Library {
    fn list(folder: &Path) -> Library {
        let walked = if folder.exists() {
            walk::walk(folder, Extent::Tree)
        } else {
            let note = Note::new(folder, "is named as a library, but does not exist");
            Walked { notes: vec![Note { trouble: Trouble::MissingLibrary, ..note }], ..Walked::default() }
        };
        let identities = walked.files.iter().map(|(_, stamp)| stamp.identity.clone()).collect();
        Library { walked, identities }
    }
}

/// Reads each settings file and lists each library once in a scan.
#[derive(Default)]
pub struct Projects {
    /// The settings from the command line or the editor.
    pub given: Arc<Settings>,
    settings_by_folder: FxHashMap<PathBuf, Arc<Settings>>,
    libraries: FxHashMap<PathBuf, Rc<Library>>,
    /// For a workspace folder and a library, whether the first lies in the second.
    folder_lies_in_library: FxHashMap<(PathBuf, PathBuf), bool>,
    pub notes: Vec<Note>,
}

impl Projects {
    pub fn new(given: &Settings) -> Projects {
        let mut projects = Projects::default();
        let mut given = given.clone();
        projects.read_named_files(&mut given);
        projects.given = Arc::new(given);
        projects
    }

    /// Returns the settings that hold for a file.
    pub fn settings_for(&mut self, file: &Path) -> Arc<Settings> {
        match file.parent().filter(|folder| folder.is_absolute()) {
            Some(folder) => self.settings_in(folder),
            None => Arc::clone(&self.given),
        }
    }

    /// Returns the settings that hold in a folder, which come from the nearest `express.toml`.
    pub fn settings_in(&mut self, folder: &Path) -> Arc<Settings> {
        if let Some(known) = self.settings_by_folder.get(folder) {
            return Arc::clone(known);
        }

        let path = folder.join(SETTINGS_FILE);
        let has_settings_file = path.symlink_metadata().is_ok_and(|it| it.is_file() || it.is_symlink());
        let settings = if has_settings_file {
            Arc::new(self.read_settings_file(&path))
        } else {
            self.settings_for(folder)
        };

        self.settings_by_folder.insert(folder.to_owned(), Arc::clone(&settings));
        settings
    }

    fn read_settings_file(&mut self, path: &Path) -> Settings {
        let (mut own, errors) = match decode::read(path) {
            Ok(text) => Settings::from_toml(path, &text),
            Err(error) => (Settings { source: Some(path.to_owned()), ..Settings::default() }, vec![error]),
        };
        for error in errors {
            self.notes.push(Note { trouble: Trouble::Settings, ..Note::new(path, error) });
        }
        self.read_named_files(&mut own);

        // The given libraries come first. In all else the file has the last word.
        Settings::with_library(self.given.library.clone()).or(&own).or(&self.given)
    }

    /// Reads the baseline, the registry and the manifests that the settings name.
    fn read_named_files(&mut self, settings: &mut Settings) {
        if let Some(baseline) = &mut settings.baseline {
            match Baseline::read(&baseline.path) {
                Ok(read) => *baseline = Arc::new(read),
                Err(_) if !baseline.path.exists() => {
                    let message = "is named as the baseline, but has not been written yet";
                    self.notes.push(Note::new(&baseline.path, message));
                }
                Err(cause) => self.notes.push(Note::new(&baseline.path, cause)),
            }
        }

        if let Some(registry) = &mut settings.registry {
            match Registry::read(&registry.path) {
                Ok(read) => {
                    self.notes.extend(read.warnings.iter().map(|it| Note::new(&read.path, it)));
                    *registry = Arc::new(read);
                }
                Err(cause) => self.notes.push(Note::new(&registry.path, cause)),
            }
        }

        for manifest in &settings.manifests {
            for (name, file) in self.read_manifest(manifest) {
                // A pin would have a long form read at once; it is found by its name when something needs it.
                let is_generated = catalog::short_form(&file).is_some_and(|it| it.is_file());
                if !is_generated {
                    settings.pins.entry(name).or_insert(file);
                }
            }
        }
    }

    /// Returns the name and the file of each schema in a manifest, if that file exists.
    fn read_manifest(&mut self, path: &Path) -> Vec<(String, PathBuf)> {
        let listed = match manifest::read(path) {
            Ok(listed) => listed,
            Err(cause) => {
                self.notes.push(Note::new(path, cause));
                return Vec::new();
            }
        };

        let (present, absent): (Vec<_>, Vec<_>) = listed.into_iter().partition(|(_, file)| file.is_file());
        if let Some((name, file)) = absent.first() {
            let message = format!(
                "{} of the files that it lists do not exist, such as {} for `{name}`",
                absent.len(),
                file.display()
            );
            self.notes.push(Note::new(path, message));
        }
        present
    }

    pub fn library(&mut self, folder: &Path) -> Rc<Library> {
        let library =
            self.libraries.entry(folder.to_owned()).or_insert_with(|| Rc::new(Library::list(folder)));
        Rc::clone(library)
    }

    /// Tells whether a file belongs to one of the libraries of `settings`. `folder` is the workspace folder that holds
    /// the file. A library inside a workspace folder is a library, but a workspace folder inside a library is the
    /// user's own.
    pub fn is_in_library(
        &mut self,
        path: &Path,
        stamp: &Stamp,
        folder: Option<&Path>,
        settings: &Settings,
    ) -> bool {
        for library in &settings.library {
            if self.library_has_file(library, path, stamp)
                && !folder.is_some_and(|folder| self.library_has_folder(library, folder))
            {
                return true;
            }
        }
        false
    }

    fn library_has_file(&mut self, library: &Path, path: &Path, stamp: &Stamp) -> bool {
        let is_unsaved = stamp.written.is_none();
        path.starts_with(library)
            || self.library(library).identities.contains(&stamp.identity)
            || (is_unsaved && identity::lies_in(path, library))
    }

    fn library_has_folder(&mut self, library: &Path, folder: &Path) -> bool {
        let key = (folder.to_owned(), library.to_owned());
        *self.folder_lies_in_library.entry(key).or_insert_with(|| identity::lies_in(folder, library))
    }
}

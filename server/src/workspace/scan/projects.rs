//! The settings that hold in each folder, and the libraries that they name.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::walk::{self, Reach, Walked};
use crate::workspace::baseline::Baseline;
use crate::workspace::identity::{self, Identity, Stamp};
use crate::workspace::registry::Registry;
use crate::workspace::{Note, SETTINGS_FILE, Settings, Trouble, catalog, decode, manifest};

pub struct Library {
    pub walked: Walked,
    identities: FxHashSet<Identity>,
}

pub struct Projects {
    pub given: Arc<Settings>,
    settings: FxHashMap<PathBuf, Arc<Settings>>,
    libraries: FxHashMap<PathBuf, Rc<Library>>,
    /// Whether a workspace folder lies in a library.
    inside: FxHashMap<(PathBuf, PathBuf), bool>,
    pub notes: Vec<Note>,
}

impl Projects {
    pub fn new(given: &Settings) -> Projects {
        let (settings, libraries, inside, notes) = Default::default();
        let mut projects = Projects { given: Arc::default(), settings, libraries, inside, notes };
        projects.given = Arc::new(projects.completed(given.clone()));
        projects
    }

    /// With what the files that they name hold.
    fn completed(&mut self, mut settings: Settings) -> Settings {
        if let Some(named) = &mut settings.baseline {
            match Baseline::read(&named.path) {
                Ok(read) => *named = Arc::new(read),
                Err(_) if !named.path.exists() => self
                    .notes
                    .push(Note::new(&named.path, "is named as the baseline, but has not been written yet")),
                Err(cause) => self.notes.push(Note::new(&named.path, cause)),
            }
        }
        if let Some(named) = &mut settings.registry {
            match Registry::read(&named.path) {
                Ok(read) => {
                    self.notes.extend(read.warnings.iter().map(|it| Note::new(&read.path, it)));
                    *named = Arc::new(read);
                }
                Err(cause) => self.notes.push(Note::new(&named.path, cause)),
            }
        }
        for path in &settings.manifests {
            let listed = manifest::read(path).map_err(|cause| self.notes.push(Note::new(path, cause)));
            let (present, absent): (Vec<_>, Vec<_>) =
                listed.into_iter().flatten().partition(|(_, file)| file.is_file());
            if let Some((name, file)) = absent.first() {
                let message = format!(
                    "{} of the files that it lists do not exist, such as {} for `{name}`",
                    absent.len(),
                    file.display()
                );
                self.notes.push(Note::new(path, message));
            }
            // A pin would have a long form read at once; it is found by its name when something needs it.
            for (name, file) in present
                .into_iter()
                .filter(|(_, file)| !catalog::short_form(file).is_some_and(|it| it.is_file()))
            {
                settings.pins.entry(name).or_insert(file);
            }
        }
        settings
    }

    pub fn settings_for(&mut self, file: &Path) -> Arc<Settings> {
        match file.parent().filter(|folder| folder.is_absolute()) {
            Some(folder) => self.settings_in(folder),
            None => Arc::clone(&self.given),
        }
    }

    /// Those of the nearest `express.toml`. Given libraries come first; in all else the file has the last word.
    pub fn settings_in(&mut self, folder: &Path) -> Arc<Settings> {
        if let Some(known) = self.settings.get(folder) {
            return Arc::clone(known);
        }
        let path = folder.join(SETTINGS_FILE);
        let settings = if path.symlink_metadata().is_ok_and(|it| it.is_file() || it.is_symlink()) {
            let (own, errors) = match decode::read(&path) {
                Ok(text) => Settings::from_toml(&path, &text),
                Err(error) => (Settings { source: Some(path.clone()), ..Settings::default() }, vec![error]),
            };
            self.notes.extend(
                errors.into_iter().map(|it| Note { trouble: Trouble::Settings, ..Note::new(&path, it) }),
            );
            Arc::new(
                Settings::with_library(self.given.library.clone()).or(&self.completed(own)).or(&self.given),
            )
        } else {
            self.settings_for(folder)
        };
        self.settings.insert(folder.to_owned(), Arc::clone(&settings));
        settings
    }

    pub fn library(&mut self, folder: &Path) -> Rc<Library> {
        let read = || {
            let missing = Note {
                trouble: Trouble::MissingLibrary,
                ..Note::new(folder, "is named as a library, but does not exist")
            };
            let walked = match folder.exists() {
                true => walk::walk(folder, Reach::Tree),
                false => Walked { notes: vec![missing], ..Walked::default() },
            };
            let identities = walked.files.iter().map(|(_, stamp)| stamp.identity.clone()).collect();
            Rc::new(Library { walked, identities })
        };
        Rc::clone(self.libraries.entry(folder.to_owned()).or_insert_with(read))
    }

    /// A library inside a workspace folder is a library; a workspace folder inside a library is the user's own.
    pub fn is_in_library(
        &mut self,
        path: &Path,
        stamp: &Stamp,
        folder: Option<&Path>,
        settings: &Settings,
    ) -> bool {
        settings.library.iter().any(|library| {
            let holds_it = path.starts_with(library)
                || self.library(library).identities.contains(&stamp.identity)
                || (stamp.written.is_none() && identity::lies_in(path, library));
            let holds_folder = |folder: &Path| {
                *self
                    .inside
                    .entry((folder.to_owned(), library.clone()))
                    .or_insert_with(|| identity::lies_in(folder, library))
            };
            holds_it && !folder.is_some_and(holds_folder)
        })
    }
}

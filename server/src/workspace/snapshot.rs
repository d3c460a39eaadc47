//! All known files at one moment. A snapshot never changes; an edit makes a new one.

use std::ops::Index;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::identity::{self, Stamp};
use super::{File, FileKind, Settings};
use crate::syntax::spelling;

/// The position of a file. It is valid in one snapshot, and in those that differ from it only in their files' texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// Why a file is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It lies in a folder that the user named.
    Workspace,
    /// The user named or opened it alone; `searched` if its neighbours were read for its imports.
    Lone { searched: bool },
    /// It lies in a library, or is pinned.
    Library,
    /// It is a neighbour of a lone file.
    Nearby,
    /// It is open in the editor, though the settings exclude it.
    Excluded,
    /// It is built into the program.
    Bundled,
}

impl Origin {
    /// Tells whether the file is the user's own. Only those are reported on or changed.
    pub fn is_own(self) -> bool {
        matches!(self, Origin::Workspace | Origin::Lone { .. })
    }
}

/// A file in a snapshot, with how it was found.
#[derive(Clone, Debug)]
pub struct Entry {
    pub file: Arc<File>,
    pub origin: Origin,
    pub settings: Arc<Settings>,
    /// The other paths by which it was reached.
    pub aliases: Arc<[PathBuf]>,
    pub opened: Option<Opened>,
    /// The images and includes that are not on the disk, as the text spells them. Only the user's own files have any.
    pub missing_attachments: Vec<String>,
}

/// How the editor knows a file that it has open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Opened {
    pub path: PathBuf,
    pub version: i32,
}

impl Entry {
    /// Looks on the disk for the images and includes that its present text names.
    pub(super) fn look_for_attachments(&mut self) {
        if self.origin.is_own() {
            self.missing_attachments = self.file.missing_attachments();
        }
    }

    /// Returns its own path, and then its aliases.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.file.path].into_iter().chain(&*self.aliases).map(PathBuf::as_path)
    }

    /// Tells whether it was reached through the folder `place`, or is that very file.
    pub fn is_under(&self, place: &Path) -> bool {
        self.paths().any(|path| path.starts_with(place))
    }

    pub fn version(&self) -> Option<i32> {
        self.opened.as_ref().map(|it| it.version)
    }

    /// Tells whether two entries share one version of a file, without comparing the texts.
    fn shares_file_with(&self, other: &Entry) -> bool {
        Arc::ptr_eq(&self.file, &other.file)
    }

    /// Tells whether two entries were found in the same way, and have the same settings.
    fn is_listed_like(&self, other: &Entry) -> bool {
        // A file whose text has changed is checked again anyway.
        let attachments_agree =
            self.missing_attachments == other.missing_attachments || !self.shares_file_with(other);

        self.origin == other.origin
            && self.aliases == other.aliases
            && attachments_agree
            && (Arc::ptr_eq(&self.settings, &other.settings) || self.settings == other.settings)
    }

    fn is_same(&self, other: &Entry) -> bool {
        self.shares_file_with(other) && self.opened == other.opened && self.is_listed_like(other)
    }

    fn same_signatures(&self, other: &Entry) -> bool {
        self.is_listed_like(other) && (self.shares_file_with(other) || self.file.same_signatures(&other.file))
    }
}

/// Trouble with a file or the settings that did not stop the rest from being read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Note {
    pub path: PathBuf,
    pub message: String,
    pub trouble: Trouble,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Trouble {
    /// Part of an `express.toml` was not understood.
    Settings,
    MissingLibrary,
    Other,
}

impl Note {
    pub fn new(path: &Path, message: impl Into<String>) -> Note {
        Note { path: path.to_owned(), message: message.into(), trouble: Trouble::Other }
    }
}

/// Every known file at one moment, ordered by path.
#[derive(Debug, Default)]
pub struct Snapshot {
    pub(super) entries: Vec<Entry>,
    by_path: Arc<FxHashMap<PathBuf, FileId>>,
    pub notes: Vec<Note>,
}

impl Snapshot {
    pub(super) fn new(entries: Vec<Entry>, notes: Vec<Note>) -> Snapshot {
        let mut by_path = FxHashMap::default();
        for (entry, id) in entries.iter().zip((0..).map(FileId)) {
            by_path.extend(entry.aliases.iter().map(|alias| (alias.clone(), id)));
        }
        // A path that is one file's own and another's alias means the former.
        for (entry, id) in entries.iter().zip((0..).map(FileId)) {
            by_path.insert(entry.file.path.clone(), id);
        }
        Snapshot { by_path: Arc::new(by_path), entries, notes }
    }

    /// Makes a snapshot whose only file has this text of EXPRESS, and is not on the disk.
    pub fn of_text(text: String) -> Snapshot {
        let entry = Entry {
            file: Arc::new(File::new(PathBuf::from("text.exp"), FileKind::Express, text, None)),
            origin: Origin::Workspace,
            settings: Arc::default(),
            aliases: Arc::default(),
            opened: None,
            missing_attachments: Vec::new(),
        };
        Snapshot::new(vec![entry], Vec::new())
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (FileId, &Entry)> + Clone {
        self.entries.iter().enumerate().map(|(index, entry)| (FileId(index as u32), entry))
    }

    /// Finds a file by any path that the scan has met.
    pub fn find(&self, path: &Path) -> Option<FileId> {
        self.by_path.get(path).copied()
    }

    /// Returns whether a file is a long form or a concatenated file that was found beside its short form.
    pub fn is_generated(&self, file: FileId) -> bool {
        let entry = &self[file];
        let short_form = super::catalog::short_form(&entry.file.path).and_then(|path| self.find(&path));
        matches!(entry.origin, Origin::Workspace | Origin::Library) && short_form.is_some()
    }

    /// Finds a file by any path at all, for which it may have to ask the disk.
    pub fn identify(&self, path: &Path) -> Option<FileId> {
        if let Some(id) = self.find(path).or_else(|| self.find(&identity::real_path(path))) {
            return Some(id);
        }

        // It may still be a hard link to a known file, or lie on another drive letter.
        let stamp = Stamp::of(path);
        match stamp.written {
            Some(_) => self.iter().find(|(_, entry)| Stamp::of(&entry.file.path) == stamp).map(|(id, _)| id),
            None => None,
        }
    }

    /// Returns a reason not to write any file. If the settings cannot be read, or a library's name is misspelt,
    /// then the files of a library may be taken for the user's own.
    pub fn reason_not_to_write(&self) -> Option<&Note> {
        self.notes.iter().find(|note| match note.trouble {
            Trouble::Settings => true,
            Trouble::MissingLibrary => self.may_be_misspelt(&note.path),
            Trouble::Other => false,
        })
    }

    /// Tells whether the path of a missing library may be a typo for a folder that holds some of the user's own files.
    fn may_be_misspelt(&self, missing: &Path) -> bool {
        let Some(existing) = missing.ancestors().find(|it| it.exists()) else { return false };
        let missing_name = first_name_below(existing, missing).unwrap_or_default();

        let own = self.entries.iter().filter(|it| it.origin.is_own());
        let mut names = own.filter_map(|it| first_name_below(existing, &it.file.path));
        names.any(|name| spelling::is_typo(&missing_name, &name))
    }

    /// Tells whether nothing at all has changed.
    pub fn is_same(&self, other: &Snapshot) -> bool {
        self.notes == other.notes
            && self.entries.len() == other.entries.len()
            && self.entries.iter().zip(&other.entries).all(|(a, b)| a.is_same(b))
    }

    /// Tells whether the two differ only in bodies, remarks, mapping files and white space between
    /// declarations, so that every name means in one what it means in the other.
    pub fn same_signatures(&self, other: &Snapshot) -> bool {
        self.entries.len() == other.entries.len()
            && self.entries.iter().zip(&other.entries).all(|(a, b)| a.same_signatures(b))
    }

    /// Returns the files with other texts. Returns `None` if more has changed: the set of files, their settings,
    /// or which schemas there are.
    pub fn texts_changed_since(&self, earlier: &Snapshot) -> Option<Vec<FileId>> {
        if self.entries.len() != earlier.entries.len() {
            return None;
        }

        let mut changed = Vec::new();
        for ((id, new), old) in self.iter().zip(&earlier.entries) {
            if !new.is_listed_like(old) {
                return None;
            }
            if new.shares_file_with(old) {
                continue;
            }
            if !new.file.same_schemas(&old.file) {
                return None;
            }
            changed.push(id);
        }
        Some(changed)
    }

    /// Returns the snapshot as it would be if some files had other texts.
    pub fn with_texts(&self, texts: impl Iterator<Item = (FileId, String)>) -> Snapshot {
        let mut entries = self.entries.clone();
        for (id, text) in texts {
            let old = &self[id].file;
            let entry = &mut entries[id.0 as usize];
            entry.file = Arc::new(File::new(old.path.clone(), old.kind, text, Some(old)));
            entry.look_for_attachments();
        }
        Snapshot { entries, by_path: Arc::clone(&self.by_path), notes: Vec::new() }
    }

    /// Returns the snapshot with the text that the editor has for one file.
    pub(super) fn with_file(&self, id: FileId, file: Arc<File>, opened: Opened) -> Snapshot {
        let mut entries = self.entries.clone();
        let entry = &mut entries[id.0 as usize];
        entry.file = file;
        entry.opened = Some(opened);
        entry.look_for_attachments();

        Snapshot { entries, by_path: Arc::clone(&self.by_path), notes: self.notes.clone() }
    }
}

/// Returns the name that follows `folder` in `path`.
fn first_name_below(folder: &Path, path: &Path) -> Option<String> {
    let name = path.strip_prefix(folder).ok()?.iter().next()?;
    Some(name.to_string_lossy().into_owned())
}

impl Index<FileId> for Snapshot {
    type Output = Entry;

    fn index(&self, id: FileId) -> &Entry {
        &self.entries[id.0 as usize]
    }
}

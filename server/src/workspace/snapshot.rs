use std::ops::Index;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::identity::{self, Stamp};
use super::{File, FileKind, Settings};
use crate::syntax::spelling;

/// Valid in one snapshot, and in those that differ from it only in their files' texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// Why a file is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It lies in a folder that the user named.
    Workspace,
    /// The user named or opened it alone; `searched` if its neighbours were read for its imports.
    Lone {
        searched: bool,
    },
    Library,
    /// A neighbour of a lone file.
    Nearby,
    /// Open in the editor, though the settings exclude it.
    Excluded,
    Bundled,
}

impl Origin {
    /// Whether it is the user's own: only those are reported on or changed.
    pub fn is_own(self) -> bool {
        matches!(self, Origin::Workspace | Origin::Lone { .. })
    }
}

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
    /// Looks on the disk for what its present text brings in.
    pub(super) fn look_for_attachments(&mut self) {
        if self.origin.is_own() {
            self.missing_attachments = self.file.missing_attachments();
        }
    }

    /// Its own path first.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.file.path].into_iter().chain(&*self.aliases).map(PathBuf::as_path)
    }

    /// Whether it was reached through a folder, or is that very file.
    pub fn is_under(&self, place: &Path) -> bool {
        self.paths().any(|path| path.starts_with(place))
    }

    pub fn version(&self) -> Option<i32> {
        self.opened.as_ref().map(|it| it.version)
    }

    fn is_listed_like(&self, other: &Entry) -> bool {
        self.origin == other.origin
            && self.aliases == other.aliases
            // A file whose text has changed is checked again anyway.
            && (self.missing_attachments == other.missing_attachments || !Arc::ptr_eq(&self.file, &other.file))
            && (Arc::ptr_eq(&self.settings, &other.settings) || self.settings == other.settings)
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
        let numbered = entries.iter().zip((0..).map(FileId));
        let aliases =
            numbered.clone().flat_map(|(it, id)| it.aliases.iter().map(move |path| (path.clone(), id)));
        // A path that is one file's own and another's alias means the former.
        let by_path = aliases.chain(numbered.map(|(it, id)| (it.file.path.clone(), id))).collect();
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

    /// By any path that the scan has met.
    pub fn find(&self, path: &Path) -> Option<FileId> {
        self.by_path.get(path).copied()
    }

    /// Returns whether a file is a long form or a concatenated file that was found beside its short form.
    pub fn is_generated(&self, file: FileId) -> bool {
        let entry = &self[file];
        let short_form = super::catalog::short_form(&entry.file.path).and_then(|path| self.find(&path));
        matches!(entry.origin, Origin::Workspace | Origin::Library) && short_form.is_some()
    }

    /// By any path at all, for which it may have to ask the disk.
    pub fn identify(&self, path: &Path) -> Option<FileId> {
        self.find(path).or_else(|| self.find(&identity::real(path))).or_else(|| {
            let stamp = Some(Stamp::of(path)).filter(|it| it.written.is_some())?;
            self.iter().find(|(_, entry)| Stamp::of(&entry.file.path) == stamp).map(|(id, _)| id)
        })
    }

    /// A reason not to write: the settings may not say what their author meant, so that a library is taken
    /// for the user's own. That is so if they cannot be read, or name a library that is not where own files are.
    pub fn doubt_about_settings(&self) -> Option<&Note> {
        self.notes.iter().find(|note| match note.trouble {
            Trouble::Settings => true,
            Trouble::MissingLibrary => self.may_be_misspelt(&note.path),
            Trouble::Other => false,
        })
    }

    /// Whether own files lie under a name like the first one in `missing` that does not exist.
    fn may_be_misspelt(&self, missing: &Path) -> bool {
        let Some(folder) = missing.ancestors().find(|it| it.exists()) else { return false };
        let next =
            |path: &Path| Some(path.strip_prefix(folder).ok()?.iter().next()?.to_string_lossy().into_owned());
        let (wanted, own) =
            (next(missing).unwrap_or_default(), self.entries.iter().filter(|it| it.origin.is_own()));
        own.filter_map(|it| next(&it.file.path)).any(|it| spelling::is_typo(&wanted, &it))
    }

    /// Whether nothing at all has changed.
    pub fn is_same(&self, other: &Snapshot) -> bool {
        let same = |(a, b): (&Entry, &Entry)| {
            Arc::ptr_eq(&a.file, &b.file) && a.opened == b.opened && a.is_listed_like(b)
        };
        self.notes == other.notes
            && self.entries.len() == other.entries.len()
            && self.entries.iter().zip(&other.entries).all(same)
    }

    /// Whether the two differ only in bodies, remarks, mapping files and white space between
    /// declarations, so that every name means in one what it means in the other.
    pub fn same_signatures(&self, other: &Snapshot) -> bool {
        let same = |(a, b): (&Entry, &Entry)| {
            a.is_listed_like(b) && (Arc::ptr_eq(&a.file, &b.file) || a.file.same_signatures(&b.file))
        };
        self.entries.len() == other.entries.len() && self.entries.iter().zip(&other.entries).all(same)
    }

    /// The files with other texts, unless more has changed: the set of files, their settings, or which
    /// schemas there are.
    pub fn texts_changed_since(&self, earlier: &Snapshot) -> Option<Vec<FileId>> {
        let mut changed = Vec::new();
        for ((id, now), then) in self.iter().zip(&earlier.entries) {
            let is_same = Arc::ptr_eq(&now.file, &then.file);
            if !now.is_listed_like(then) || !(is_same || now.file.same_schemas(&then.file)) {
                return None;
            }
            changed.extend((!is_same).then_some(id));
        }
        (self.entries.len() == earlier.entries.len()).then_some(changed)
    }

    /// As it would be if some files had other texts.
    pub fn with_texts(&self, texts: impl Iterator<Item = (FileId, String)>) -> Snapshot {
        let mut entries = self.entries.clone();
        for (id, text) in texts {
            let old = &self[id].file;
            entries[id.0 as usize].file = Arc::new(File::new(old.path.clone(), old.kind, text, Some(old)));
            entries[id.0 as usize].look_for_attachments();
        }
        Snapshot { entries, by_path: Arc::clone(&self.by_path), notes: Vec::new() }
    }

    pub(super) fn with_file(&self, id: FileId, file: Arc<File>, opened: Opened) -> Snapshot {
        let mut entries = self.entries.clone();
        entries[id.0 as usize] = Entry { file, opened: Some(opened), ..self[id].clone() };
        entries[id.0 as usize].look_for_attachments();
        Snapshot { entries, by_path: Arc::clone(&self.by_path), notes: self.notes.clone() }
    }
}

impl Index<FileId> for Snapshot {
    type Output = Entry;

    fn index(&self, id: FileId) -> &Entry {
        &self.entries[id.0 as usize]
    }
}

use std::ops::Index;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{File, Settings};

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
    /// The editor's, while it has the file open.
    pub version: Option<i32>,
}

/// Trouble with a file or the settings that did not stop the rest from being read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Note {
    pub path: PathBuf,
    pub message: String,
}

/// Every known file at one moment, ordered by path.
#[derive(Debug, Default)]
pub struct Snapshot {
    pub(super) entries: Vec<Entry>,
    pub notes: Vec<Note>,
}

impl Snapshot {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (FileId, &Entry)> + Clone {
        self.entries.iter().enumerate().map(|(index, entry)| (FileId(index as u32), entry))
    }

    pub fn find(&self, path: &Path) -> Option<FileId> {
        let index = self.entries.binary_search_by(|entry| entry.file.path.as_path().cmp(path)).ok()?;
        Some(FileId(index as u32))
    }

    /// Whether the two differ only in bodies, remarks, mapping files and white space between
    /// declarations, so that every name means in one what it means in the other.
    pub fn same_signatures(&self, other: &Snapshot) -> bool {
        let same = |(a, b): (&Entry, &Entry)| {
            a.origin == b.origin
                && (Arc::ptr_eq(&a.settings, &b.settings) || a.settings == b.settings)
                && (Arc::ptr_eq(&a.file, &b.file) || a.file.same_signatures(&b.file))
        };
        self.entries.len() == other.entries.len() && self.entries.iter().zip(&other.entries).all(same)
    }

    /// As it would be if some files had other texts.
    pub fn with_texts(&self, texts: impl Iterator<Item = (FileId, String)>) -> Snapshot {
        let mut entries = self.entries.clone();
        for (id, text) in texts {
            let old = &self[id].file;
            entries[id.0 as usize].file = Arc::new(File::new(old.path.clone(), old.kind, text, Some(old)));
        }
        Snapshot { entries, notes: Vec::new() }
    }

    pub(super) fn with_file(&self, id: FileId, file: Arc<File>, version: i32) -> Snapshot {
        let mut entries = self.entries.clone();
        entries[id.0 as usize] = Entry { file, version: Some(version), ..self[id].clone() };
        Snapshot { entries, notes: self.notes.clone() }
    }
}

impl Index<FileId> for Snapshot {
    type Output = Entry;

    fn index(&self, id: FileId) -> &Entry {
        &self.entries[id.0 as usize]
    }
}

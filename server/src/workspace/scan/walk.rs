//! Finds the schemas and mapping tables in a folder.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::workspace::identity::{self, Stamp};
use crate::workspace::{FileKind, Note};

/// How much of a folder is listed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// The whole tree, less what its `.gitignore` files name.
    Project,
    /// The whole tree.
    Tree,
    /// Only the files that lie directly in the folder.
    Folder,
}

#[derive(Default)]
pub struct Walked {
    /// The files. Those that are reached without a link come first.
    pub files: Vec<(PathBuf, Stamp)>,
    pub folders: Vec<PathBuf>,
    /// Where its links lead.
    pub targets: Vec<PathBuf>,
    pub notes: Vec<Note>,
}

/// Lists a folder. Hidden files and folders are passed over.
pub fn walk(folder: &Path, extent: Extent) -> Walked {
    let mut walked = Walked::default();
    let mut files = Vec::new();
    let mut links = FxHashSet::default();

    for entry in walker(folder, extent) {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                walked.notes.extend(note(folder, &error));
                continue;
            }
        };
        let Some(file_type) = entry.file_type() else { continue };
        let is_listed_folder = file_type.is_dir() && (extent != Extent::Folder || entry.depth() == 0);
        let is_wanted_file = file_type.is_file() && FileKind::of(entry.path()).is_some();
        if !is_listed_folder && !is_wanted_file {
            continue;
        }

        if entry.depth() > 0 && entry.path_is_symlink() {
            walked.targets.push(identity::real_path(entry.path()));
            links.insert(entry.path().to_owned());
        }
        if is_listed_folder {
            walked.folders.push(entry.into_path());
        } else {
            files.push(entry.into_path());
        }
    }

    // A file is known by the first path to it, which should be one without links.
    let is_through_link = |path: &Path| !links.is_empty() && path.ancestors().any(|it| links.contains(it));
    files.sort_by_cached_key(|path| (is_through_link(path), path.as_os_str().to_owned()));

    let stamps: Vec<Stamp> = files.par_iter().map(|path| Stamp::of(path)).collect();
    walked.files = files.into_iter().zip(stamps).collect();
    walked
}

fn walker(folder: &Path, extent: Extent) -> ignore::Walk {
    WalkBuilder::new(folder)
        .standard_filters(false)
        .hidden(true)
        .follow_links(true)
        .git_ignore(extent == Extent::Project)
        .require_git(false)
        .ignore_case_insensitive(cfg!(windows))
        .max_depth(if extent == Extent::Folder { Some(1) } else { None })
        .build()
}

/// Returns the note for an error of the walk, unless it is of no interest.
fn note(path: &Path, error: &ignore::Error) -> Option<Note> {
    match error {
        ignore::Error::WithPath { path, err } => note(path, err),
        ignore::Error::WithDepth { err, .. } => note(path, err),
        ignore::Error::Loop { child, .. } => Some(Note::new(child, "is a link to a folder that holds it")),
        // A dead link matters only if it is named like a schema or a mapping table.
        _ if path.is_symlink() && FileKind::of(path).is_none() => None,
        other => {
            let cause = other.io_error().map_or_else(|| other.to_string(), |io| io.kind().to_string());
            Some(Note::new(path, format!("cannot be read: {cause}")))
        }
    }
}

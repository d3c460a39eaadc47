//! The files of ours in a folder.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::workspace::identity::{self, Stamp};
use crate::workspace::{FileKind, Note};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// The whole tree, less what its `.gitignore` files name.
    Project,
    Tree,
    Folder,
}

#[derive(Default)]
pub struct Walked {
    /// Those that no link leads to come first.
    pub files: Vec<(PathBuf, Stamp)>,
    pub folders: Vec<PathBuf>,
    /// Where its links lead.
    pub targets: Vec<PathBuf>,
    pub notes: Vec<Note>,
}

/// Hidden files and folders are passed over.
pub fn walk(folder: &Path, reach: Reach) -> Walked {
    let mut walk = WalkBuilder::new(folder);
    walk.standard_filters(false).hidden(true).follow_links(true);
    walk.git_ignore(reach == Reach::Project).require_git(false).ignore_case_insensitive(cfg!(windows));
    walk.max_depth((reach == Reach::Folder).then_some(1));
    let (mut walked, mut files, mut links) = (Walked::default(), Vec::new(), FxHashSet::default());
    for entry in walk.build() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                walked.notes.extend(note(folder, &error));
                continue;
            }
        };
        let is_folder =
            entry.file_type().is_some_and(|it| it.is_dir()) && (reach != Reach::Folder || entry.depth() == 0);
        let is_ours =
            entry.file_type().is_some_and(|it| it.is_file()) && FileKind::of(entry.path()).is_some();
        if (is_folder || is_ours) && entry.depth() > 0 && entry.path_is_symlink() {
            walked.targets.push(identity::real(entry.path()));
            links.insert(entry.path().to_owned());
        }
        if is_folder {
            walked.folders.push(entry.into_path());
        } else if is_ours {
            files.push(entry.into_path());
        }
    }
    let through_link = |path: &Path| !links.is_empty() && path.ancestors().any(|it| links.contains(it));
    files.sort_by_cached_key(|path| (through_link(path), path.as_os_str().to_owned()));
    walked.files = files
        .into_par_iter()
        .map(|path| (Stamp::of(&path), path))
        .map(|(stamp, path)| (path, stamp))
        .collect();
    walked
}

fn note(path: &Path, error: &ignore::Error) -> Option<Note> {
    match error {
        ignore::Error::WithPath { path, err } => note(path, err),
        ignore::Error::WithDepth { err, .. } => note(path, err),
        ignore::Error::Loop { child, .. } => Some(Note::new(child, "is a link to a folder that holds it")),
        // A dead link to something that is not ours is not our business.
        _ if path.is_symlink() && FileKind::of(path).is_none() => None,
        other => {
            let cause = other.io_error().map_or_else(|| other.to_string(), |io| io.kind().to_string());
            Some(Note::new(path, format!("cannot be read: {cause}")))
        }
    }
}

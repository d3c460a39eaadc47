//! The files of ours in a folder.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use rustc_hash::FxHashSet;

use crate::workspace::{FileKind, Note};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// The whole tree, less what its `.gitignore` files name.
    Project,
    Tree,
    Folder,
}

/// Hidden files and folders are passed over, and a file that links make appear twice is listed once.
pub fn files(folder: &Path, reach: Reach, notes: &mut Vec<Note>) -> Vec<PathBuf> {
    let mut walk = WalkBuilder::new(folder);
    walk.standard_filters(false).hidden(true).follow_links(true).git_ignore(reach == Reach::Project);
    walk.max_depth((reach == Reach::Folder).then_some(1));
    let (mut files, mut linked) = (Vec::new(), false);
    for entry in walk.build() {
        match entry {
            Ok(entry) => {
                linked |= entry.depth() > 0 && entry.path_is_symlink();
                if entry.file_type().is_some_and(|it| it.is_file()) && FileKind::of(entry.path()).is_some() {
                    files.push(entry.into_path());
                }
            }
            Err(error) => notes.extend(note(folder, &error)),
        }
    }
    if linked {
        let through_link =
            |path: &Path| path.ancestors().take_while(|it| *it != folder).any(Path::is_symlink);
        files.sort_by_cached_key(|path| (through_link(path), path.clone()));
        let mut seen = FxHashSet::default();
        files.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    }
    files
}

fn note(path: &Path, error: &ignore::Error) -> Option<Note> {
    match error {
        ignore::Error::WithPath { path, err } => note(path, err),
        ignore::Error::WithDepth { err, .. } => note(path, err),
        ignore::Error::Loop { child, .. } => {
            Some(Note { path: child.clone(), message: "is a link to a folder that holds it".to_owned() })
        }
        // A dead link to something that is not ours is not our business.
        _ if path.is_symlink() && FileKind::of(path).is_none() => None,
        other => {
            let cause = other.io_error().map_or_else(|| other.to_string(), |io| io.kind().to_string());
            Some(Note { path: path.to_owned(), message: format!("cannot be read: {cause}") })
        }
    }
}

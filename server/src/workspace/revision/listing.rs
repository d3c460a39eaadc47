//! Finds the schemas and tables that a revision has under a folder, also in submodules and behind symbolic links.

use std::path::{Path, PathBuf};

use super::git::{EntryKind, Repository, TreeEntry};
use crate::workspace::{FileKind, Snapshot, identity, paths};

/// Links that lead further than this go round in a circle.
const MOST_LINKS: usize = 8;

pub struct StoredFile {
    /// Where it would be today.
    pub path: PathBuf,
    pub repository: Repository,
    /// Its path in that repository.
    pub name: String,
    pub id: String,
}

/// A place in one revision of one repository.
struct Place<'a> {
    repository: &'a Repository,
    revision: &'a str,
    name: String,
    /// The path that leads there today.
    path: &'a Path,
    links_followed: usize,
}

pub struct Listing<'a> {
    today: &'a Snapshot,
    /// Says whether a folder is a library or is excluded, so that its old files do not count.
    is_left_out: &'a dyn Fn(&Path) -> bool,
    files: Vec<StoredFile>,
}

pub fn list(
    today: &Snapshot,
    root: &Path,
    revision: &str,
    is_left_out: &dyn Fn(&Path) -> bool,
) -> Result<Vec<StoredFile>, String> {
    let real_root = identity::real_path(root);
    let folder = if real_root.is_dir() { &real_root } else { real_root.parent().unwrap_or(&real_root) };
    let repository = Repository::containing(folder)?;
    let name = name_in(&repository, &real_root).unwrap_or_default();

    let mut listing = Listing { today, is_left_out, files: Vec::new() };
    listing.add(&Place { repository: &repository, revision, name, path: root, links_followed: 0 })?;

    for (_, entry) in today.iter().filter(|(_, entry)| entry.origin.is_own() && entry.is_under(root)) {
        let path = &entry.file.path;
        let real = identity::real_path(path);
        if !real.starts_with(&real_root) {
            listing.add_behind_new_link(&repository, revision, path, &real)?;
        }
        listing.check_inner_repository(root, path)?;
    }

    // A file that is reached by a link too counts once, under the path that it has today.
    let mut files = listing.files;
    files.sort_by_cached_key(|file| {
        let is_main_path = today.find(&file.path).is_some_and(|it| today[it].file.path == file.path);
        (file.repository.clone(), file.name.clone(), !is_main_path)
    });
    files.dedup_by(|a, b| a.repository == b.repository && a.name == b.name);
    Ok(files)
}

impl Listing<'_> {
    fn add(&mut self, place: &Place) -> Result<(), String> {
        for entry in place.repository.list(place.revision, &place.name)? {
            let parts: Vec<&str> =
                entry.name[place.name.len()..].split('/').filter(|it| !it.is_empty()).collect();
            if parts.iter().any(|part| part.starts_with('.')) {
                continue;
            }

            let mut path = place.path.to_owned();
            path.extend(parts);
            match entry.kind {
                EntryKind::File if FileKind::of(&path).is_some() || path == place.path && path.is_file() => {
                    let repository = place.repository.clone();
                    self.files.push(StoredFile { path, repository, name: entry.name, id: entry.id });
                }
                EntryKind::File => {}
                _ if (self.is_left_out)(&path) => {}
                EntryKind::Link => self.add_link(place, &entry, &path)?,
                EntryKind::Submodule => self.add_submodule(place, &entry, &path)?,
            }
        }
        Ok(())
    }

    fn add_link(&mut self, outer: &Place, link: &TreeEntry, path: &Path) -> Result<(), String> {
        let content = outer.repository.contents(&[&link.id])?.concat();
        let link_path = outer.repository.top.join(&link.name);
        let folder = link_path.parent().unwrap_or(&link_path);
        let target = paths::absolute(folder, Path::new(&*String::from_utf8_lossy(&content)));

        let count = self.files.len();
        if let Some(name) = name_in(outer.repository, &target) {
            if folder.starts_with(&target) || outer.links_followed == MOST_LINKS {
                return Ok(());
            }
            self.add(&Place { name, path, links_followed: outer.links_followed + 1, ..*outer })?;
        }

        if self.files.len() == count && (FileKind::of(path).is_some() || self.has_own_file_under(path)) {
            return Err(format!(
                "{} is a link to {}, which the revision does not have",
                path.display(),
                target.display()
            ));
        }
        Ok(())
    }

    fn add_submodule(&mut self, outer: &Place, submodule: &TreeEntry, path: &Path) -> Result<(), String> {
        let folder = outer.repository.top.join(&submodule.name);
        if !folder.join(".git").exists() {
            // Neither edition can be read, which loses nothing if they are the same.
            let index = outer.repository.index()?;
            if index.iter().any(|it| it.name == submodule.name && it.id == submodule.id) {
                return Ok(());
            }
            return Err(format!("the submodule {} is not checked out", path.display()));
        }

        let repository = Repository::containing(&folder)?;
        let place =
            Place { repository: &repository, revision: &submodule.id, name: String::new(), path, ..*outer };
        self.add(&place).map_err(|cause| format!("in the submodule {}: {cause}", path.display()))
    }

    /// Adds the old edition of a file that a link brings today, if the revision does not have that link.
    fn add_behind_new_link(
        &mut self,
        repository: &Repository,
        revision: &str,
        path: &Path,
        real: &Path,
    ) -> Result<(), String> {
        if self.files.iter().any(|file| file.path == path) {
            return Ok(());
        }
        let Some(name) = name_in(repository, real) else {
            return Err(format!("{} is behind a link that leads out of the repository", path.display()));
        };
        self.add(&Place { repository, revision, name, path, links_followed: 0 })
    }

    /// Fails if a file lies in a repository of its own, of which the revision says nothing.
    fn check_inner_repository(&self, root: &Path, path: &Path) -> Result<(), String> {
        for folder in
            path.ancestors().skip(1).take_while(|&folder| folder != root && folder.starts_with(root))
        {
            if folder.join(".git").exists() && !self.files.iter().any(|file| file.path.starts_with(folder)) {
                return Err(format!(
                    "{} is a repository of its own, which the revision does not have",
                    folder.display()
                ));
            }
        }
        Ok(())
    }

    fn has_own_file_under(&self, path: &Path) -> bool {
        self.today.iter().any(|(_, entry)| entry.origin.is_own() && entry.is_under(path))
    }
}

/// Returns a path as git names it, unless it lies outside the repository.
fn name_in(repository: &Repository, path: &Path) -> Option<String> {
    let parts = path.strip_prefix(&repository.top).ok()?.iter().map(|part| part.to_string_lossy());
    Some(parts.collect::<Vec<_>>().join("/"))
}

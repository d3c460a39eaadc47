//! A workspace as a git revision has it, read without a checkout. It is read whole or not at all, since a schema
//! that is missing from the old edition would hide every change to it.

mod git;
mod listing;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use listing::StoredFile;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::decode::Decoded;
use super::{Entry, File, FileKind, Snapshot, catalog, paths};

/// A file that LFS has not fetched starts like this.
const LFS_POINTER: &str = "version https://git-lfs";

impl Snapshot {
    /// Returns a snapshot with the user's own files under `root` as they were. Libraries and settings are today's.
    pub fn at_revision(&self, root: &Path, revision: &str) -> Result<Snapshot, String> {
        if revision.is_empty() || revision.starts_with('-') {
            return Err(format!("`{revision}` is no revision; name a tag, a branch or a commit"));
        }

        let mut entries = self
            .old_entries(root, revision)
            .map_err(|cause| format!("git cannot read `{revision}`: {cause}"))?;
        if entries.is_empty() {
            return Err(format!(
                "`{revision}` has no schema at {}. If that was renamed since, compare a folder that holds both names",
                root.display()
            ));
        }

        entries.extend(self.entries.iter().filter(|it| !it.origin.is_own() || !it.is_under(root)).cloned());
        entries.sort_by(|a, b| a.file.path.cmp(&b.file.path));
        entries.dedup_by(|a, b| a.file.path == b.file.path);
        Ok(Snapshot::new(entries, Vec::new()))
    }

    fn old_entries(&self, root: &Path, revision: &str) -> Result<Vec<Entry>, String> {
        let mut stored = listing::list(self, root, revision, &|path| self.is_left_out(root, path))?;
        let all_paths: FxHashSet<PathBuf> = stored.iter().map(|file| file.path.clone()).collect();
        stored.retain(|file| self.would_be_own(root, &file.path, &all_paths));

        let mut entries = Vec::new();
        for files in stored.chunk_by(|a, b| a.repository == b.repository) {
            let files = self.without_skipped(files)?;
            let texts = read(&files)?;
            let made: Result<Vec<Entry>, String> =
                files.par_iter().zip(texts).map(|(file, text)| self.old_entry(&file.path, text)).collect();
            entries.extend(made?);
        }
        Ok(entries)
    }

    /// Returns the user's own file of this path, or else the nearest one, whose settings are likely to apply.
    fn nearest_own(&self, path: &Path) -> Option<&Entry> {
        if let Some(file) = self.find(path) {
            return Some(&self[file]);
        }
        let own = self.entries.iter().filter(|entry| entry.origin.is_own());
        own.max_by_key(|entry| paths::shared_depth(&entry.file.path, path))
    }

    fn is_left_out(&self, root: &Path, path: &Path) -> bool {
        let Some(nearest) = self.nearest_own(path) else { return true };
        let is_library =
            nearest.settings.library.iter().any(|it| path.starts_with(it) && !root.starts_with(it));
        is_library || nearest.settings.excludes(path)
    }

    fn would_be_own(&self, root: &Path, path: &Path, all_paths: &FxHashSet<PathBuf>) -> bool {
        if let Some(file) = self.find(path) {
            return self[file].origin.is_own();
        }

        // A file that is there, and that today's edition passes over, is in a `.gitignore` or the like.
        let is_ignored = path.is_file() && !self.notes.iter().any(|note| note.path == path);
        let is_generated = catalog::short_form(path).is_some_and(|short| all_paths.contains(&short));
        !is_ignored && !is_generated && !self.is_left_out(root, path)
    }

    /// Leaves out the files that a sparse checkout lacks. That loses nothing only if they have not changed.
    fn without_skipped<'a>(&self, files: &'a [StoredFile]) -> Result<Vec<&'a StoredFile>, String> {
        let mut skipped = Vec::new();
        if files.iter().any(|file| self.find(&file.path).is_none()) {
            skipped = files[0].repository.index()?;
            skipped.retain(|entry| entry.is_skipped);
        }

        let mut kept = Vec::new();
        for file in files {
            match skipped.iter().find(|entry| entry.name == file.name && self.find(&file.path).is_none()) {
                None => kept.push(file),
                Some(entry) if entry.id == file.id => {}
                Some(_) => {
                    return Err(format!(
                        "{} has changed, but is outside the sparse checkout",
                        file.path.display()
                    ));
                }
            }
        }
        Ok(kept)
    }

    fn old_entry(&self, path: &Path, text: String) -> Result<Entry, String> {
        let like = self.nearest_own(path).ok_or("there is no schema to compare with")?;
        let today = Some(&like.file).filter(|file| file.path == path);

        let file = match today {
            Some(file) if *file.text == text => Arc::clone(file),
            _ => {
                let kind = FileKind::of(path).unwrap_or(like.file.kind);
                let file = File::new(path.to_owned(), kind, text, today.map(Arc::as_ref));
                check_readable(&file)?;
                Arc::new(file)
            }
        };
        Ok(Entry { file, aliases: Arc::new([]), opened: None, ..like.clone() })
    }
}

/// Returns the texts of files that are all in one repository.
fn read(files: &[&StoredFile]) -> Result<Vec<String>, String> {
    let Some(first) = files.first() else { return Ok(Vec::new()) };
    let repository = &first.repository;

    let names: Vec<&str> = files.iter().map(|file| file.name.as_str()).collect();
    let ids: Vec<&str> = files.iter().map(|file| file.id.as_str()).collect();
    let filtered = repository.filtered(&names)?;

    let mut texts = Vec::new();
    for (file, mut content) in files.iter().zip(repository.contents(&ids)?) {
        if filtered.contains(&file.name) {
            let checked_out = repository.checked_out(&file.name, &file.id);
            content = checked_out
                .map_err(|cause| format!("the filter of {} fails: {cause}", file.path.display()))?;
        }
        texts.push(Decoded::new(content).text);
    }
    Ok(texts)
}

/// Fails for a file that is still in the form in which a filter stores it.
fn check_readable(file: &File) -> Result<(), String> {
    let has_only_remarks = file.parsed.errors().next().is_none();
    let holds_no_schema =
        file.kind == FileKind::Express && file.schema_names().next().is_none() && !has_only_remarks;
    if holds_no_schema || file.text.starts_with(LFS_POINTER) {
        return Err(format!(
            "{} holds no schema there. If a filter such as LFS stores it, fetch its old content first",
            file.path.display()
        ));
    }
    Ok(())
}

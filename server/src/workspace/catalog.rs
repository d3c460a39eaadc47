//! Which schema a name means, where several files declare it.

use std::cmp::Reverse;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::{Entry, FileId, Origin, Snapshot, paths};
use crate::syntax::Sym;

/// Schemas by declared name, each with its file and the caller's id for it.
pub struct Catalog<Id> {
    schemas: FxHashMap<Sym, Vec<(FileId, Id)>>,
}

#[derive(Clone, Debug)]
pub struct Choice<Id> {
    pub chosen: Id,
    /// Those that lost by nothing but the order of their names.
    pub tied: Vec<Id>,
}

impl<Id> Default for Catalog<Id> {
    fn default() -> Catalog<Id> {
        Catalog { schemas: FxHashMap::default() }
    }
}

impl<Id: Copy> Catalog<Id> {
    pub fn add(&mut self, name: Sym, file: FileId, id: Id) {
        self.schemas.entry(name).or_default().push((file, id));
    }

    pub fn files(&self, name: Sym) -> impl Iterator<Item = FileId> {
        self.schemas.get(&name).into_iter().flatten().map(|&(file, _)| file)
    }

    /// What `name` means to the file `from`.
    pub fn choose(&self, snapshot: &Snapshot, from: FileId, name: Sym) -> Option<Choice<Id>> {
        let importer = &snapshot[from];
        let pin = importer.settings.pins.get(name.as_str());
        let mut ranked: Vec<_> = (self.schemas.get(&name)?.iter())
            .filter_map(|&(file, id)| {
                let (entry, path) = (&snapshot[file], snapshot[file].file.path.as_path());
                let pinned = pin.is_some_and(|pin| entry.is_under(pin));
                let rank = if pinned || file == from { 0 } else { rank(importer, entry)? };
                let nearness =
                    (Reverse(paths::shared_depth(&importer.file.path, path)), path.components().count());
                Some(((!pinned, entry.file.outline, rank, is_long_form(path), nearness), path, id))
            })
            .collect();
        let best = ranked.iter().map(|(key, ..)| *key).min()?;
        ranked.retain(|(key, ..)| *key == best);
        ranked.sort_by(|(_, a, _), (_, b, _)| natural_order(a, b));
        let (_, _, chosen) = ranked.pop()?;
        Some(Choice { chosen, tied: ranked.into_iter().map(|(_, _, id)| id).collect() })
    }
}

/// `None` if `importer` cannot see the candidate, as one project cannot see another's library.
fn rank(importer: &Entry, candidate: &Entry) -> Option<usize> {
    let libraries = &importer.settings.library;
    let after_libraries = 2 + libraries.len();
    match candidate.origin {
        Origin::Workspace | Origin::Lone { .. } => Some(1),
        Origin::Library => match libraries.iter().position(|library| candidate.is_under(library)) {
            Some(position) => Some(2 + position),
            None => (!importer.origin.is_own()).then_some(after_libraries),
        },
        Origin::Nearby => (importer.origin != Origin::Workspace).then_some(after_libraries + 1),
        Origin::Bundled => Some(after_libraries + 2),
        Origin::Excluded => None,
    }
}

fn is_long_form(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    stem.ends_with("_lf") || stem.contains("concatenated")
}

/// Edition 10 comes after edition 9, and `041e2.exp` after `041.exp`.
fn natural_order(a: &Path, b: &Path) -> std::cmp::Ordering {
    let text = |path: &Path| path.with_extension("").to_string_lossy().into_owned();
    natord::compare_ignore_case(&text(a), &text(b)).then_with(|| a.cmp(b))
}

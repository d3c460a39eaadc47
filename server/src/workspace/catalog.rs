//! Which schema a name means, where several files declare it.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::{Entry, FileId, Origin, Snapshot, paths};
use crate::syntax::Sym;

/// Schemas by declared name, each with its file and the caller's id for it.
pub struct Catalog<Id> {
    schemas: FxHashMap<Sym, Copies<Id>>,
}

struct Copies<Id> {
    /// In the order of the paths.
    all: Vec<Candidate<Id>>,
    /// No copy has a better class for any other file, unless it is pinned.
    best: Class,
}

struct Candidate<Id> {
    file: FileId,
    id: Id,
    is_generated: bool,
}

/// What counts before nearness; the least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Class {
    is_unpinned: bool,
    is_outline: bool,
    rank: usize,
    is_generated: bool,
}

/// Among more copies than this, a choice looks at the nearest first.
const FEW: usize = 4;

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
    /// In the order of the files.
    pub fn add(&mut self, snapshot: &Snapshot, name: Sym, file: FileId, id: Id) {
        let entry = &snapshot[file];
        let is_generated = is_long_form(&entry.file.path) || is_of_resource_document(&entry.file.path);
        let rank = if entry.origin.is_own() { 1 } else { 2 };
        let class = Class { is_unpinned: true, is_outline: entry.file.outline, rank, is_generated };
        let copies = self.schemas.entry(name).or_insert(Copies { all: Vec::new(), best: class });
        copies.all.push(Candidate { file, id, is_generated });
        copies.best = copies.best.min(class);
    }

    pub fn files(&self, name: Sym) -> impl Iterator<Item = FileId> {
        self.schemas.get(&name).into_iter().flat_map(|it| &it.all).map(|it| it.file)
    }

    /// What `name` means to the file `from`.
    pub fn choose(&self, snapshot: &Snapshot, from: FileId, name: Sym) -> Option<Choice<Id>> {
        let (importer, Copies { all, best }) = (&snapshot[from], self.schemas.get(&name)?);
        let pins = &importer.settings.pins;
        let pin = if pins.is_empty() { None } else { pins.get(name.as_str()) };
        let path = |it: &Candidate<Id>| snapshot[it.file].file.path.as_path();
        let class = |it: &Candidate<Id>| {
            let entry = &snapshot[it.file];
            let pinned = pin.is_some_and(|pin| entry.is_under(pin));
            let rank = if pinned || it.file == from { 0 } else { rank(importer, entry)? };
            Some(Class {
                is_unpinned: !pinned,
                is_outline: entry.file.outline,
                rank,
                is_generated: it.is_generated,
            })
        };
        if let [only] = &all[..] {
            return class(only).map(|_| Choice { chosen: only.id, tied: Vec::new() });
        }
        let (before, after) = all.split_at(all.partition_point(|it| it.file < from));
        let own = &after[..after.partition_point(|it| it.file == from)];
        let under = |folder: &Path| {
            let start = before.partition_point(|it| !path(it).starts_with(folder));
            &all[start..before.len() + after.partition_point(|it| path(it).starts_with(folder))]
        };
        let folders = importer.file.path.ancestors().skip(1).take_while(|_| all.len() > FEW).map(under);
        let mut nearest = [own].into_iter().chain(folders).take_while(|_| pin.is_none());
        let is_unbeaten = |it: &Candidate<Id>| class(it).is_some_and(|it| it <= *best);
        let candidates = nearest.find(|it| it.iter().any(is_unbeaten)).unwrap_or(all);
        let winning = candidates.iter().filter_map(class).min()?;
        let mut ranked: Vec<&Candidate<Id>> =
            candidates.iter().filter(|it| class(it) == Some(winning)).collect();
        if ranked.len() > 1 {
            keep_nearest(&mut ranked, snapshot, &importer.file.path, name);
            ranked.sort_by(|a, b| natural_order(path(a), path(b)));
        }
        Some(Choice { chosen: ranked.pop()?.id, tied: ranked.into_iter().map(|it| it.id).collect() })
    }
}

/// How far a copy lies from the file that imports it. The fields count in their order, and the least is the nearest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    shared_folders: Reverse<usize>,
    is_in_other_folder: bool,
    is_away_from_home: bool,
    depth: usize,
}

/// Leaves the copies of the schema `name` that have the best claim by their paths.
fn keep_nearest<Id>(copies: &mut Vec<&Candidate<Id>>, snapshot: &Snapshot, importer: &Path, name: Sym) {
    let path = |copy: &Candidate<Id>| snapshot[copy.file].file.path.as_path();

    let least = copies.iter().map(|it| distance(importer, path(it), name)).min();
    copies.retain(|it| Some(distance(importer, path(it), name)) == least);

    // Whatever a module's folder is called, its `mim.exp` wins over the `mimprev.exp` beside it.
    let share_folder = copies.windows(2).all(|it| path(it[0]).parent() == path(it[1]).parent());
    let is_module_file = |copy: &&Candidate<Id>| module_of(path(copy), name).is_some();
    if share_folder && copies.iter().any(is_module_file) {
        copies.retain(is_module_file);
    }
}

fn distance(importer: &Path, copy: &Path, name: Sym) -> Distance {
    Distance {
        shared_folders: Reverse(paths::shared_depth(importer, copy)),
        is_in_other_folder: importer.parent() != copy.parent(),
        is_away_from_home: !is_home(copy, name),
        depth: copy.components().count(),
    }
}

/// Tells whether `path` is where STEPmod's layout keeps the schema `name`: `resources/NAME/NAME.exp`, or
/// `modules/MODULE/arm.exp` for `MODULE_arm`, and likewise for a MIM and the long forms.
pub fn is_home(path: &Path, name: Sym) -> bool {
    if let Some(module) = module_of(path, name) {
        return is_in_folder(path, 1, module) && is_in_folder(path, 2, "modules");
    }
    let has_name = path.file_stem().is_some_and(|it| it.eq_ignore_ascii_case(name.as_str()));
    has_name && is_in_folder(path, 1, name.as_str()) && is_in_folder(path, 2, "resources")
}

/// Returns `kit` for the schema `kit_arm` in a file `arm.exp`, and `None` if the file is not named in that way.
fn module_of(path: &Path, name: Sym) -> Option<&'static str> {
    let stem = path.file_stem()?;
    let kind = ["arm", "mim", "arm_lf", "mim_lf"].into_iter().find(|it| stem.eq_ignore_ascii_case(it))?;
    name.as_str().strip_suffix(kind)?.strip_suffix('_')
}

/// In `resource_docs/PART/`, STEPmod gathers copies of all the schemas of one part.
fn is_of_resource_document(path: &Path) -> bool {
    is_in_folder(path, 2, "resource_docs")
}

/// Tells whether the folder that lies `levels` above the file has this name.
fn is_in_folder(path: &Path, levels: usize, name: &str) -> bool {
    path.iter().nth_back(levels).is_some_and(|it| it.eq_ignore_ascii_case(name))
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

/// Where the file would be that a long form or a concatenated file was made from.
pub fn short_form(path: &Path) -> Option<PathBuf> {
    let stem = path.file_stem()?.to_str()?;
    let lower = stem.to_ascii_lowercase();
    let without_end = ["_lf", "_concatenated"].iter().find_map(|it| lower.strip_suffix(it));
    let short = without_end.map(|it| &stem[..it.len()]);
    let short = short.or_else(|| Some(&stem[stem.len() - lower.strip_prefix("concatenated_")?.len()..]))?;
    Some(path.with_file_name(format!("{short}.{}", path.extension()?.to_str()?)))
}

pub fn is_long_form(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().as_encoded_bytes();
    stem.last_chunk::<3>().is_some_and(|end| end.eq_ignore_ascii_case(b"_lf"))
        || stem.windows(12).any(|it| it.eq_ignore_ascii_case(b"concatenated"))
}

/// Edition 10 comes after edition 9, and `041e2.exp` after `041.exp`.
fn natural_order(a: &Path, b: &Path) -> std::cmp::Ordering {
    let text = |path: &Path| path.with_extension("").to_string_lossy().into_owned();
    natord::compare_ignore_case(&text(a), &text(b)).then_with(|| a.cmp(b))
}

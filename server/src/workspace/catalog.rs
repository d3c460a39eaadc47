//! Decides which schema a name means, where several files declare it.
//!
//! Say that `work/kit/user.exp` imports `s`, and that four files declare it.
//!
//! ```text
//! library/s.exp        loses by its class: the user's own files come before a library
//! work/kit/s_lf.exp    loses by its class: a short form comes before a generated file
//! work/old/s.exp       loses by its distance from the importer
//! work/kit/s.exp       is chosen
//! ```
//!
//! Among copies of the same class and distance, the last by name is chosen, and the others are reported as tied.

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
    /// The copies of one schema, in the order of their paths.
    all: Vec<Candidate<Id>>,
    /// No copy has a better class than this for any other file, unless it is pinned.
    best_possible: Class,
}

struct Candidate<Id> {
    file: FileId,
    id: Id,
    is_generated: bool,
}

/// What counts before the distance. The fields count in their order, and the least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Class {
    is_unpinned: bool,
    is_outline: bool,
    source: Source,
    is_generated: bool,
}

/// Where a copy comes from, as an importer sees it. The first is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    PinOrSameFile,
    Own,
    /// One of the importer's libraries, by its position in the settings.
    Library(usize),
    OtherLibrary,
    Nearby,
    Bundled,
}

/// Among more copies than this, a choice looks in the nearest folders first.
const FEW_COPIES: usize = 4;

#[derive(Clone, Debug)]
pub struct Choice<Id> {
    pub chosen: Id,
    /// The copies that lost by nothing but the order of their names.
    pub tied: Vec<Id>,
}

impl<Id> Default for Catalog<Id> {
    fn default() -> Catalog<Id> {
        Catalog { schemas: FxHashMap::default() }
    }
}

impl<Id: Copy> Catalog<Id> {
    /// Adds a schema. The schemas must be added in the order of their files.
    pub fn add(&mut self, snapshot: &Snapshot, name: Sym, file: FileId, id: Id) {
        let entry = &snapshot[file];
        let is_generated = is_long_form(&entry.file.path) || is_of_resource_document(&entry.file.path);
        let source = if entry.origin.is_own() { Source::Own } else { Source::Library(0) };
        let class = Class { is_unpinned: true, is_outline: entry.file.is_outline, source, is_generated };

        let copies = self.schemas.entry(name).or_insert(Copies { all: Vec::new(), best_possible: class });
        copies.all.push(Candidate { file, id, is_generated });
        copies.best_possible = copies.best_possible.min(class);
    }

    /// Returns the files that declare a schema of this name.
    pub fn files(&self, name: Sym) -> impl Iterator<Item = FileId> {
        self.schemas.get(&name).into_iter().flat_map(|it| &it.all).map(|it| it.file)
    }

    /// Returns the schema that `name` means to the file `from`.
    pub fn choose(&self, snapshot: &Snapshot, from: FileId, name: Sym) -> Option<Choice<Id>> {
        let copies = self.schemas.get(&name)?;
        let importer = Importer::new(snapshot, from, name);
        if let [only] = &copies.all[..] {
            let is_visible = importer.class_of(only).is_some();
            return if is_visible { Some(Choice { chosen: only.id, tied: Vec::new() }) } else { None };
        }

        let candidates = importer.narrow_down(copies);
        let best_class = candidates.iter().filter_map(|it| importer.class_of(it)).min()?;
        let mut best: Vec<&Candidate<Id>> =
            candidates.iter().filter(|it| importer.class_of(it) == Some(best_class)).collect();
        if best.len() > 1 {
            keep_nearest(&mut best, snapshot, &snapshot[from].file.path, name);
            best.sort_by(|a, b| natural_order(a.path(snapshot), b.path(snapshot)));
        }

        let chosen = best.pop()?.id;
        Some(Choice { chosen, tied: best.into_iter().map(|it| it.id).collect() })
    }
}

impl<Id> Candidate<Id> {
    fn path<'a>(&self, snapshot: &'a Snapshot) -> &'a Path {
        &snapshot[self.file].file.path
    }
}

/// A file that looks for the schema of one name.
struct Importer<'a> {
    snapshot: &'a Snapshot,
    file: FileId,
    /// The file to which its settings pin that name.
    pin: Option<&'a PathBuf>,
}

impl<'a> Importer<'a> {
    fn new(snapshot: &'a Snapshot, file: FileId, name: Sym) -> Importer<'a> {
        let pins = &snapshot[file].settings.pins;
        let pin = if pins.is_empty() { None } else { pins.get(name.as_str()) };
        Importer { snapshot, file, pin }
    }

    /// Returns the class of a copy, or `None` if the importer cannot see it.
    fn class_of<Id>(&self, copy: &Candidate<Id>) -> Option<Class> {
        let entry = &self.snapshot[copy.file];
        let is_pinned = self.pin.is_some_and(|pin| entry.is_under(pin));
        let source = if is_pinned || copy.file == self.file {
            Source::PinOrSameFile
        } else {
            source_of(&self.snapshot[self.file], entry)?
        };
        Some(Class {
            is_unpinned: !is_pinned,
            is_outline: entry.file.is_outline,
            source,
            is_generated: copy.is_generated,
        })
    }

    /// Returns some copies among which the winner is. This only saves time: if a file or folder around the importer
    /// has a copy of the best possible class, no copy outside it can win.
    fn narrow_down<'c, Id>(&self, copies: &'c Copies<Id>) -> &'c [Candidate<Id>] {
        let all = &copies.all[..];
        if self.pin.is_some() {
            return all;
        }
        let is_unbeatable =
            |it: &Candidate<Id>| self.class_of(it).is_some_and(|it| it <= copies.best_possible);

        let (before, after) = all.split_at(all.partition_point(|it| it.file < self.file));
        let in_same_file = &after[..after.partition_point(|it| it.file == self.file)];
        if in_same_file.iter().any(is_unbeatable) {
            return in_same_file;
        }

        if all.len() > FEW_COPIES {
            // The copies are sorted by path, so those in a folder stand together around the importer.
            for folder in self.snapshot[self.file].file.path.ancestors().skip(1) {
                let start = before.partition_point(|it| !it.path(self.snapshot).starts_with(folder));
                let end =
                    before.len() + after.partition_point(|it| it.path(self.snapshot).starts_with(folder));
                if all[start..end].iter().any(is_unbeatable) {
                    return &all[start..end];
                }
            }
        }
        all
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
    let path = |copy: &Candidate<Id>| copy.path(snapshot);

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

/// Returns `None` if `importer` cannot see the copy, as one project cannot see another's library.
fn source_of(importer: &Entry, copy: &Entry) -> Option<Source> {
    match copy.origin {
        Origin::Workspace | Origin::Lone { .. } => Some(Source::Own),
        Origin::Library => {
            match importer.settings.library.iter().position(|library| copy.is_under(library)) {
                Some(position) => Some(Source::Library(position)),
                None if importer.origin.is_own() => None,
                None => Some(Source::OtherLibrary),
            }
        }
        Origin::Nearby if importer.origin == Origin::Workspace => None,
        Origin::Nearby => Some(Source::Nearby),
        Origin::Bundled => Some(Source::Bundled),
        Origin::Excluded => None,
    }
}

/// Returns where the file would be that a long form or a concatenated file was made from.
pub fn short_form(path: &Path) -> Option<PathBuf> {
    let stem = path.file_stem()?.to_str()?;
    let lower = stem.to_ascii_lowercase();

    // The short name keeps its own letter case.
    let short = match lower.strip_suffix("_lf").or(lower.strip_suffix("_concatenated")) {
        Some(start) => &stem[..start.len()],
        None if lower.starts_with("concatenated_") => &stem["concatenated_".len()..],
        None => return None,
    };
    Some(path.with_file_name(format!("{short}.{}", path.extension()?.to_str()?)))
}

/// Tells whether a file's name marks it as a long form or a concatenated file.
pub fn is_long_form(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().as_encoded_bytes();
    stem.last_chunk::<3>().is_some_and(|end| end.eq_ignore_ascii_case(b"_lf"))
        || stem.windows(b"concatenated".len()).any(|it| it.eq_ignore_ascii_case(b"concatenated"))
}

/// Compares paths so that edition 10 comes after edition 9, and `041e2.exp` after `041.exp`.
fn natural_order(a: &Path, b: &Path) -> std::cmp::Ordering {
    let text = |path: &Path| path.with_extension("").to_string_lossy().into_owned();
    natord::compare_ignore_case(&text(a), &text(b)).then_with(|| a.cmp(b))
}

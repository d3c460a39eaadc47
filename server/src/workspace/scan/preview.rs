//! A first snapshot that has only what the open documents need, so that their diagnostics need not wait until a
//! whole library is parsed.
//!
//! Say that `kit_arm` is open, and imports `part_arm`. All files are searched for the word `SCHEMA`, which is far
//! quicker than parsing them. Then those are parsed that may declare `kit_arm`, `part_arm` or their MIMs, then
//! those that may declare what these import, and so on.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Scan, lacks_imports, wanted_schemas};
use crate::syntax::Sym;
use crate::workspace::identity::Stamp;
use crate::workspace::{File, FileKind, Generated, Origin, Snapshot};

/// Less text than this is parsed too soon for a preview to be of use.
const LEAST_BYTES: u64 = 1 << 20;

/// For each name in lower case, the files that may declare a schema of that name.
type Declarers = FxHashMap<Box<str>, Vec<PathBuf>>;

impl Scan<'_> {
    /// Returns `None` if a preview would gain nothing, or if an import may mean another schema in the end.
    pub(super) fn preview(&mut self) -> Option<Snapshot> {
        let unread_bytes: u64 = self.unread().filter_map(|(_, it)| it.stamp.written).map(|it| it.size).sum();
        if self.open.is_empty() || unread_bytes < LEAST_BYTES {
            return None;
        }

        self.load_open();
        let mut needed = self.load_needed_schemas();
        if !self.has_all_imports(&needed) || self.recall_generated(Generated::AsNeeded) {
            return None;
        }
        self.load_needed_tables(&mut needed);

        needed.sort();
        let entries = needed.iter().filter_map(|path| self.entry(path, &self.listing.files[path]));
        Some(Snapshot::new(entries.collect(), Vec::new()))
    }

    /// Loads all that the open schemas import, directly or not, and returns the paths of both.
    fn load_needed_schemas(&mut self) -> Vec<PathBuf> {
        let mut declarers = self.declarers();
        let mut wanted = Vec::new();
        for open in self.open.values() {
            for name in open.file.schema_names().chain(wanted_schemas(&open.file)) {
                wanted.push(name);
                wanted.extend(mim_of(name));
            }
        }

        let mut needed = FxHashSet::default();
        while !wanted.is_empty() {
            let mut fresh = Vec::new();
            for name in wanted.drain(..) {
                for path in declarers.remove(name.as_str()).unwrap_or_default() {
                    if needed.insert(path.clone()) {
                        fresh.push(path);
                    }
                }
            }
            self.load_missing(&fresh);

            for file in self.loaded_among(&fresh) {
                wanted.extend(file.schema_names().chain(wanted_schemas(file)));
            }
        }
        needed.into_iter().collect()
    }

    fn declarers(&mut self) -> Declarers {
        let mut declarers = Declarers::default();
        for (path, file) in &self.loaded {
            for name in file.iter().flat_map(|it| it.schema_names()) {
                declarers.entry(name.as_str().into()).or_default().push(path.clone());
            }
        }

        let unread = self.unread().filter(|(path, _)| !is_table(path));
        let unread: Vec<(PathBuf, Stamp)> =
            unread.map(|(path, it)| (path.clone(), it.stamp.clone())).collect();
        let files: Vec<(&Path, &Stamp)> =
            unread.iter().map(|(path, stamp)| (path.as_path(), stamp)).collect();
        for ((path, _), names) in unread.iter().zip(self.cache.possible_schemas(&files)) {
            for name in names.iter() {
                declarers.entry(name.clone()).or_default().push(path.clone());
            }
        }
        declarers
    }

    /// Tells whether all imports of these files are found, without a search among a lone file's neighbours.
    fn has_all_imports(&self, paths: &[PathBuf]) -> bool {
        let declared: FxHashSet<Sym> = self.loaded_among(paths).flat_map(|it| it.schema_names()).collect();
        let in_full = self.known_schemas();
        self.loaded_among(paths).all(|file| match self.listing.files[&file.path].origin {
            Origin::Lone { searched: false } => !lacks_imports(file, &in_full),
            _ => !lacks_imports(file, &declared),
        })
    }

    /// Adds the mapping tables, except those that belong to an ARM that is not `needed`.
    fn load_needed_tables(&mut self, needed: &mut Vec<PathBuf>) {
        let schemas: FxHashSet<&PathBuf> = needed.iter().collect();
        let mut tables = Vec::new();
        for path in self.listing.files.keys().filter(|it| is_table(it)) {
            let arm = path.with_file_name("arm.exp");
            if schemas.contains(&arm) || !self.listing.files.contains_key(&arm) {
                tables.push(path.clone());
            }
        }

        self.load_missing(&tables);
        needed.append(&mut tables);
    }

    fn load_missing(&mut self, paths: &[PathBuf]) {
        let missing: Vec<PathBuf> =
            paths.iter().filter(|it| !self.loaded.contains_key(*it)).cloned().collect();
        self.load_files(&missing, &|_, _| ());
    }

    fn loaded_among(&self, paths: &[PathBuf]) -> impl Iterator<Item = &Arc<File>> {
        paths.iter().filter_map(|path| self.loaded.get(path)?.as_ref())
    }
}

fn is_table(path: &Path) -> bool {
    FileKind::of(path).is_some_and(|kind| kind != FileKind::Express)
}

/// Returns the name of the MIM that goes with an ARM. The checks of an ARM read that MIM's imports.
fn mim_of(name: Sym) -> Option<Sym> {
    let module = name.as_str().strip_suffix("_arm")?;
    Some(Sym::new(&format!("{module}_mim")))
}

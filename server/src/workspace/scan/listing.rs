//! The files of one scan, each once, by however many paths it is reached.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::workspace::identity::{self, Identity, Stamp};
use crate::workspace::{Origin, Settings};

/// A file that a scan has found.
pub struct Listed {
    pub origin: Origin,
    pub settings: Arc<Settings>,
    pub stamp: Stamp,
    /// The other paths by which it was reached.
    pub aliases: Vec<PathBuf>,
    /// The path by which the editor has it open.
    pub opened_as: Option<PathBuf>,
}

#[derive(Default)]
pub struct Listing {
    /// The files, by the first path by which each was reached.
    pub files: BTreeMap<PathBuf, Listed>,
    /// Those paths by their identities. On some network drives, many files have the same one.
    first_paths: FxHashMap<Identity, Vec<PathBuf>>,
}

impl Listing {
    /// Returns the path under which a file is listed, if it is.
    pub fn first_path(&self, path: &Path, stamp: &Stamp) -> Option<PathBuf> {
        if let Some((first, _)) = self.files.get_key_value(path) {
            return Some(first.clone());
        }
        let candidates = self.first_paths.get(&stamp.identity)?;
        candidates.iter().find(|first| identity::is_same(first, path)).cloned()
    }

    /// Lists a file. If it is listed already, it keeps its origin and its path, and this path becomes an alias.
    pub fn add(
        &mut self,
        path: &Path,
        stamp: &Stamp,
        origin: Origin,
        settings: &Arc<Settings>,
    ) -> &mut Listed {
        let Some(first) = self.first_path(path, stamp) else {
            self.first_paths.entry(stamp.identity.clone()).or_default().push(path.to_owned());
            return self.add_separately(path, stamp, origin, settings);
        };

        let listed = self.add_separately(&first, stamp, origin, settings);
        if first != path && !listed.aliases.iter().any(|it| it == path) {
            listed.aliases.push(path.to_owned());
        }
        listed
    }

    /// Lists a path as a file of its own, even if another path to that file is listed.
    pub fn add_separately(
        &mut self,
        path: &Path,
        stamp: &Stamp,
        origin: Origin,
        settings: &Arc<Settings>,
    ) -> &mut Listed {
        self.files.entry(path.to_owned()).or_insert(Listed {
            origin,
            settings: Arc::clone(settings),
            stamp: stamp.clone(),
            aliases: Vec::new(),
            opened_as: None,
        })
    }
}

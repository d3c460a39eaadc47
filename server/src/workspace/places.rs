//! Where on the disk a change may change a snapshot.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Settings;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Places {
    /// The workspace's folders.
    pub roots: Vec<PathBuf>,
    /// The folders that were read whole, and lie in no root and in none of the others.
    pub outside: Vec<PathBuf>,
    /// Every folder that was listed, or that holds settings, a pinned or lone file, or the place of a missing library.
    pub folders: BTreeSet<PathBuf>,
    /// The baselines, registries and manifests that settings name.
    pub named: BTreeSet<PathBuf>,
    /// The files and folders that links lead to.
    pub(super) targets: BTreeSet<PathBuf>,
}

impl Places {
    /// Adds all that a scan knows only at its end. `trees` are the libraries, and the trees around lone files.
    pub(super) fn complete(
        &mut self,
        roots: &[&Path],
        trees: &BTreeSet<PathBuf>,
        projects: &[Arc<Settings>],
    ) {
        self.roots = roots.iter().map(|it| it.to_path_buf()).collect();

        for settings in projects {
            self.named.extend(settings.baseline.iter().map(|it| it.path.clone()));
            self.named.extend(settings.registry.iter().map(|it| it.path.clone()));
            self.named.extend(settings.manifests.iter().cloned());
            for file in settings.source.iter().chain(settings.pins.values()) {
                self.folders.extend(nearest_folder(file));
            }
        }
        for file in &self.named {
            self.folders.extend(nearest_folder(file));
        }

        for tree in trees.union(&self.targets) {
            self.folders.extend(nearest_folder(tree));
            if tree.is_dir() && !roots.iter().any(|root| tree.starts_with(root)) {
                self.outside.push(tree.clone());
            }
        }
        // They are sorted, so each comes right after the one that it lies in.
        self.outside.dedup_by(|inner, outer| inner.starts_with(outer));
    }
}

/// Returns `path` if it is a folder, or else the nearest folder above it that exists.
fn nearest_folder(path: &Path) -> Option<PathBuf> {
    path.ancestors().find(|it| it.is_dir()).map(Path::to_owned)
}

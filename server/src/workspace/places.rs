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
    /// `trees` are the libraries, and those of lone files.
    pub(super) fn complete(
        &mut self,
        roots: &[&Path],
        trees: &BTreeSet<PathBuf>,
        projects: &[Arc<Settings>],
    ) {
        self.roots = roots.iter().map(|it| it.to_path_buf()).collect();
        let whole: BTreeSet<&PathBuf> = trees.iter().chain(&self.targets).collect();
        let named = projects.iter().flat_map(|it| {
            it.baseline
                .iter()
                .map(|it| &it.path)
                .chain(it.registry.iter().map(|it| &it.path))
                .chain(&it.manifests)
        });
        self.named = named.cloned().collect();
        let files =
            projects.iter().flat_map(|it| it.source.iter().chain(it.pins.values())).chain(&self.named);
        let holders =
            whole.iter().copied().chain(files).filter_map(|it| it.ancestors().find(|it| it.is_dir()));
        self.folders.extend(holders.map(Path::to_owned));
        let is_outside = |tree: &&PathBuf| tree.is_dir() && !roots.iter().any(|root| tree.starts_with(root));
        self.outside = whole.into_iter().filter(is_outside).cloned().collect();
        self.outside.dedup_by(|inner, outer| inner.starts_with(outer));
    }
}

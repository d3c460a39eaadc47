//! Files as last read, so that listing the folders again reads only what changed.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::SystemTime;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::workspace::{File, FileKind, Progress, bundled, decode};

type Stamp = Option<(SystemTime, u64)>;

/// The file, or why it is passed over.
pub type Loaded = Result<Arc<File>, String>;

pub struct Cache {
    pub bundled: Vec<Arc<File>>,
    files: FxHashMap<PathBuf, (Stamp, Loaded)>,
}

impl Cache {
    pub fn new(bundled_root: PathBuf) -> Cache {
        Cache { bundled: bundled::files(&bundled_root), files: FxHashMap::default() }
    }

    /// Has `path` read again, since a quick second write may leave its time and size as they were.
    pub fn forget(&mut self, path: &Path) {
        if let Some((stamp, _)) = self.files.get_mut(path) {
            *stamp = None;
        }
    }

    pub fn retain(&mut self, keep: impl Fn(&Path) -> bool) {
        self.files.retain(|path, _| keep(path));
    }

    pub fn load(&mut self, paths: &[&Path], progress: Progress) -> Vec<Loaded> {
        let done = AtomicUsize::new(0);
        let load = |path: &&Path| {
            let stamp = path.metadata().and_then(|it| Ok((it.modified()?, it.len()))).ok();
            let loaded = match self.files.get(*path) {
                Some((known, loaded)) if stamp.is_some() && *known == stamp => loaded.clone(),
                known => read(path, known.and_then(|(_, loaded)| loaded.as_deref().ok())),
            };
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, paths.len());
            (stamp, loaded)
        };
        let loaded: Vec<(Stamp, Loaded)> = paths.par_iter().map(load).collect();
        self.files.extend(paths.iter().map(|path| path.to_path_buf()).zip(loaded.iter().cloned()));
        loaded.into_iter().map(|(_, loaded)| loaded).collect()
    }
}

fn read(path: &Path, earlier: Option<&File>) -> Loaded {
    let kind = FileKind::of(path).unwrap_or(FileKind::Express);
    let file = File::new(path.to_owned(), kind, decode::read(path)?, earlier);
    if kind == FileKind::Express && !file.parsed.is_express() {
        return Err("holds no EXPRESS schema".to_owned());
    }
    Ok(Arc::new(file))
}

//! Files as last read, so that listing the folders again reads only what changed.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, SystemTime};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::workspace::identity::Stamp;
use crate::workspace::{File, FileKind, Progress, bundled, decode};

/// The coarsest clock of a file system: a second write within it may leave the stamp as it was.
const TICK: Duration = Duration::from_secs(2);

/// The file, or why it is passed over.
pub type Loaded = Result<Arc<File>, String>;

pub struct Cache {
    pub bundled: Vec<Arc<File>>,
    /// Without a stamp, a file is read again.
    files: FxHashMap<PathBuf, (Option<Stamp>, Loaded)>,
}

impl Cache {
    pub fn new(bundled_root: PathBuf) -> Cache {
        Cache { bundled: bundled::files(&bundled_root), files: FxHashMap::default() }
    }

    /// Has `path` read again, whatever its stamp says.
    pub fn forget(&mut self, path: &Path) {
        if let Some((stamp, _)) = self.files.get_mut(path) {
            *stamp = None;
        }
    }

    pub fn retain(&mut self, keep: impl Fn(&Path) -> bool) {
        self.files.retain(|path, _| keep(path));
    }

    pub fn load(&mut self, files: &[(&Path, &Stamp)], progress: Progress) -> Vec<Loaded> {
        let (done, now) = (AtomicUsize::new(0), SystemTime::now());
        let load = |&(path, stamp): &(&Path, &Stamp)| {
            let loaded = match self.files.get(path) {
                Some((Some(known), loaded)) if known == stamp => loaded.clone(),
                known => read(path, known.and_then(|(_, loaded)| loaded.as_ref().ok())),
            };
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, files.len());
            loaded
        };
        let loaded: Vec<Loaded> = files.par_iter().map(load).collect();
        for (&(path, stamp), loaded) in files.iter().zip(&loaded) {
            let is_settled =
                stamp.written.is_some_and(|(at, _)| !now.duration_since(at).is_ok_and(|age| age < TICK));
            self.files.insert(path.to_owned(), (is_settled.then(|| stamp.clone()), loaded.clone()));
        }
        loaded
    }
}

fn read(path: &Path, earlier: Option<&Arc<File>>) -> Loaded {
    let (kind, text) = (FileKind::of(path).unwrap_or(FileKind::Express), decode::read(path)?);
    if let Some(same) = earlier.filter(|earlier| *earlier.text == text) {
        return Ok(Arc::clone(same));
    }
    let file = File::new(path.to_owned(), kind, text, earlier.map(Arc::as_ref));
    if kind == FileKind::Express && !file.parsed.is_express() {
        return Err("holds no EXPRESS schema".to_owned());
    }
    Ok(Arc::new(file))
}

//! Files as last read, so that listing the folders again reads only what changed.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::generated::{self, Heads};
use crate::syntax::Pool;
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
    heads: FxHashMap<PathBuf, (Option<Stamp>, Heads)>,
}

impl Cache {
    pub fn new(bundled_root: PathBuf) -> Cache {
        Cache {
            bundled: bundled::files(&bundled_root),
            files: FxHashMap::default(),
            heads: FxHashMap::default(),
        }
    }

    /// Has `path` read again, whatever its stamp says.
    pub fn forget(&mut self, path: &Path) {
        if let Some((stamp, _)) = self.files.get_mut(path) {
            *stamp = None;
        }
        self.heads.remove(path);
    }

    pub fn drop_text(&mut self, path: &Path) {
        self.files.remove(path);
    }

    pub fn retain(&mut self, keep: impl Fn(&Path) -> bool) {
        self.files.retain(|path, _| keep(path));
        self.heads.retain(|path, _| keep(path));
    }

    pub fn load(&mut self, files: &[(&Path, &Stamp)], progress: Progress) -> Vec<Loaded> {
        let now = SystemTime::now();
        let is_known = |&(path, stamp): &(&Path, &Stamp)| {
            self.files.get(path).is_some_and(|(known, _)| known.as_ref() == Some(stamp))
        };
        let (paths, stamps): (Vec<&Path>, Vec<&Stamp>) =
            files.iter().filter(|it| !is_known(it)).copied().unzip();
        let earlier = |path: &Path| self.files.get(path)?.1.as_ref().ok();
        let loaded = read(&paths, &earlier, progress);
        for ((path, stamp), loaded) in paths.into_iter().zip(stamps).zip(loaded) {
            self.files.insert(path.to_owned(), (settled(stamp, now), loaded));
        }
        files.iter().map(|(path, _)| self.files[*path].1.clone()).collect()
    }

    /// At least the schemas that each file declares, without parsing it.
    pub fn heads(&mut self, files: &[(&Path, &Stamp)]) -> Vec<Heads> {
        let now = SystemTime::now();
        let heads = |&(path, stamp): &(&Path, &Stamp)| match self.heads.get(path) {
            Some((Some(known), heads)) if known == stamp => Arc::clone(heads),
            _ => generated::heads(decode::read(path).unwrap_or_default()),
        };
        let found: Vec<_> = files.par_iter().map(heads).collect();
        for (&(path, stamp), heads) in files.iter().zip(&found) {
            self.heads.insert(path.to_owned(), (settled(stamp, now), Arc::clone(heads)));
        }
        found
    }
}

fn settled(stamp: &Stamp, now: SystemTime) -> Option<Stamp> {
    let is_old = stamp.written.is_some_and(|(at, _)| !now.duration_since(at).is_ok_and(|age| age < TICK));
    is_old.then(|| stamp.clone())
}

/// Equal files are kept and parsed once, and so are equal pieces.
fn read<'a>(
    paths: &[&Path],
    earlier: &(impl Fn(&Path) -> Option<&'a Arc<File>> + Sync),
    progress: Progress,
) -> Vec<Loaded> {
    let kind = |at: usize| FileKind::of(paths[at]).unwrap_or(FileKind::Express);
    let firsts = Mutex::new(FxHashMap::default());
    let first_alike = |at: usize| {
        let text: Arc<String> = decode::read(paths[at])?.into();
        let key = (FxBuildHasher.hash_one(&text), kind(at));
        let known = firsts
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(key)
            .or_insert((at, Arc::clone(&text)))
            .clone();
        Ok(if known.1 == text { known } else { (at, text) })
    };
    let texts: Vec<Result<(usize, Arc<String>), String>> =
        (0..paths.len()).into_par_iter().map(first_alike).collect();
    let (pool, done) = (Pool::default(), AtomicUsize::new(0));
    let pool = Some(&pool).filter(|_| paths.len() > 1);
    let parse = |at: usize| {
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, paths.len());
        let (_, text) = texts[at].as_ref().ok().filter(|(first, _)| *first == at)?;
        Some(match earlier(paths[at]) {
            Some(same) if same.text == *text => Arc::clone(same),
            earlier => {
                Arc::new(File::pooled(paths[at].to_owned(), kind(at), text, earlier.map(Arc::as_ref), pool))
            }
        })
    };
    let parsed: Vec<Option<Arc<File>>> = (0..paths.len()).into_par_iter().map(parse).collect();
    let file = |at: usize| {
        let (first, text) = texts[at].as_ref().map_err(String::clone)?;
        let file = match (&parsed[at], earlier(paths[at])) {
            (Some(file), _) => Arc::clone(file),
            (None, Some(same)) if same.text == *text => Arc::clone(same),
            (None, _) => {
                Arc::new(parsed[*first].as_ref().expect("the first of equal texts is parsed").at(paths[at]))
            }
        };
        match file.kind != FileKind::Express || file.parsed.is_express() {
            true => Ok(file),
            false => Err("holds no EXPRESS schema".to_owned()),
        }
    };
    (0..paths.len()).map(file).collect()
}

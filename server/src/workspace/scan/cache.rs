//! Files as last read, so that listing the folders again reads only what changed.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::syntax::Pool;
use crate::workspace::identity::Stamp;
use crate::workspace::{File, FileKind, Progress, bundled, decode};

/// The coarsest clock of a file system. A second write within this time may leave the stamp as it was.
const CLOCK_TICK: Duration = Duration::from_secs(2);

/// The file, or why it is passed over.
pub type Loaded = Result<Arc<File>, String>;

/// The names of the schemas that a file may declare, in lower case.
pub type PossibleSchemas = Arc<FxHashSet<Box<str>>>;

pub struct Cache {
    pub bundled: Vec<Arc<File>>,
    files: FxHashMap<PathBuf, Cached<Loaded>>,
    possible_schemas: FxHashMap<PathBuf, Cached<PossibleSchemas>>,
}

struct Cached<T> {
    value: T,
    /// The file's stamp when it was read. Without one, the file is read again.
    stamp: Option<Stamp>,
}

impl<T> Cached<T> {
    fn new(value: T, stamp: &Stamp, read_at: SystemTime) -> Cached<T> {
        let stamp = if shows_next_write(stamp, read_at) { Some(stamp.clone()) } else { None };
        Cached { value, stamp }
    }

    fn is_current(&self, stamp: &Stamp) -> bool {
        self.stamp.as_ref() == Some(stamp)
    }
}

/// Tells whether a write after `now` is sure to change the stamp.
fn shows_next_write(stamp: &Stamp, now: SystemTime) -> bool {
    let Some(written) = stamp.written else { return false };
    let is_recent = now.duration_since(written.time).is_ok_and(|age| age < CLOCK_TICK);
    !is_recent
}

/// A text that has been read and is not parsed yet.
#[derive(Clone)]
struct Text {
    content: Arc<String>,
    /// The position of the one file that is parsed for all the files with this text.
    original: usize,
}

impl Cache {
    pub fn new(bundled_root: PathBuf) -> Cache {
        Cache {
            bundled: bundled::files(&bundled_root),
            files: FxHashMap::default(),
            possible_schemas: FxHashMap::default(),
        }
    }

    /// Has `path` read again, whatever its stamp says.
    pub fn forget(&mut self, path: &Path) {
        // The old version stays, so that only what has changed is parsed again.
        if let Some(cached) = self.files.get_mut(path) {
            cached.stamp = None;
        }
        self.possible_schemas.remove(path);
    }

    pub fn drop_text(&mut self, path: &Path) {
        self.files.remove(path);
    }

    pub fn retain(&mut self, keep: impl Fn(&Path) -> bool) {
        self.files.retain(|path, _| keep(path));
        self.possible_schemas.retain(|path, _| keep(path));
    }

    /// Returns these files, and reads those that are new or have changed.
    pub fn load(&mut self, files: &[(&Path, &Stamp)], progress: Progress) -> Vec<Loaded> {
        let now = SystemTime::now();
        let mut outdated = files.to_vec();
        outdated.retain(|&(path, stamp)| !self.files.get(path).is_some_and(|it| it.is_current(stamp)));

        let paths: Vec<&Path> = outdated.iter().map(|&(path, _)| path).collect();
        let loaded = self.read_and_parse(&paths, progress);
        for ((path, stamp), file) in outdated.into_iter().zip(loaded) {
            self.files.insert(path.to_owned(), Cached::new(file, stamp, now));
        }

        files.iter().map(|(path, _)| self.files[*path].value.clone()).collect()
    }

    /// Reads files. Equal files are kept and parsed once, and so are equal pieces of different files.
    fn read_and_parse(&self, paths: &[&Path], progress: Progress) -> Vec<Loaded> {
        let texts = read_texts(paths);
        let originals = self.parse_originals(paths, &texts, progress);

        let mut loaded = Vec::new();
        for (position, text) in texts.into_iter().enumerate() {
            let path = paths[position];
            loaded.push(text.and_then(|text| {
                let original =
                    originals[text.original].as_ref().expect("the original of each text is parsed");
                let file = if text.original == position {
                    Arc::clone(original)
                } else {
                    self.copy_of(original, path)
                };
                reject_other_language(file)
            }));
        }
        loaded
    }

    /// Parses the original of each text. The other positions get `None`.
    fn parse_originals(
        &self,
        paths: &[&Path],
        texts: &[Result<Text, String>],
        progress: Progress,
    ) -> Vec<Option<Arc<File>>> {
        let pool = Pool::default();
        let pool = if paths.len() > 1 { Some(&pool) } else { None };
        let started = AtomicUsize::new(0);

        let files = texts.par_iter().enumerate().map(|(position, text)| {
            progress(started.fetch_add(1, Ordering::Relaxed) + 1, paths.len());
            match text {
                Ok(text) if text.original == position => {
                    Some(self.parse(paths[position], &text.content, pool))
                }
                _ => None,
            }
        });
        files.collect()
    }

    fn parse<'t>(&self, path: &Path, text: &'t Arc<String>, pool: Option<&Pool<'t>>) -> Arc<File> {
        match self.earlier_version(path) {
            Some(earlier) if earlier.text == *text => Arc::clone(earlier),
            earlier => {
                Arc::new(File::pooled(path.to_owned(), kind_of(path), text, earlier.map(Arc::as_ref), pool))
            }
        }
    }

    /// Returns the file at `path`, which has the same text as `original`.
    fn copy_of(&self, original: &File, path: &Path) -> Arc<File> {
        match self.earlier_version(path) {
            Some(earlier) if earlier.text == original.text => Arc::clone(earlier),
            _ => Arc::new(original.with_path(path)),
        }
    }

    fn earlier_version(&self, path: &Path) -> Option<&Arc<File>> {
        self.files.get(path)?.value.as_ref().ok()
    }

    /// Returns at least the schemas that each file declares, without parsing it.
    pub fn possible_schemas(&mut self, files: &[(&Path, &Stamp)]) -> Vec<PossibleSchemas> {
        let now = SystemTime::now();
        let found: Vec<PossibleSchemas> = files
            .par_iter()
            .map(|&(path, stamp)| match self.possible_schemas.get(path) {
                Some(cached) if cached.is_current(stamp) => Arc::clone(&cached.value),
                _ => Arc::new(words_after_schema(decode::read(path).unwrap_or_default())),
            })
            .collect();

        for (&(path, stamp), names) in files.iter().zip(&found) {
            self.possible_schemas.insert(path.to_owned(), Cached::new(Arc::clone(names), stamp, now));
        }
        found
    }
}

/// A file that the user names is taken for EXPRESS, whatever it is called.
fn kind_of(path: &Path) -> FileKind {
    FileKind::of(path).unwrap_or(FileKind::Express)
}

/// Reads files in parallel. Of those with equal texts, the one that is read first becomes the original.
fn read_texts(paths: &[&Path]) -> Vec<Result<Text, String>> {
    let originals = Mutex::new(FxHashMap::default());

    let texts = paths.par_iter().enumerate().map(|(position, path)| {
        let own = Text { content: Arc::new(decode::read(path)?), original: position };
        let key = (FxBuildHasher.hash_one(&own.content), kind_of(path));
        let first = originals
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(key)
            .or_insert(own.clone())
            .clone();

        // Different texts may have the same hash.
        Ok(if first.content == own.content { first } else { own })
    });
    texts.collect()
}

/// Fails for a `.exp` file that is in another language, such as a script for Expect.
fn reject_other_language(file: Arc<File>) -> Loaded {
    if file.kind == FileKind::Express && !file.parsed.is_express() {
        return Err("holds no EXPRESS schema".to_owned());
    }
    Ok(file)
}

/// Returns every word that follows `SCHEMA`, in remarks too, in lower case.
fn words_after_schema(mut text: String) -> FxHashSet<Box<str>> {
    text.make_ascii_lowercase();

    let mut words = FxHashSet::default();
    for offset in memchr::memmem::find_iter(text.as_bytes(), "schema") {
        let rest = &text[offset + "schema".len()..];
        if rest.starts_with(char::is_whitespace) {
            let word = rest.trim_start().split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next();
            words.extend(word.map(Box::from));
        }
    }
    words
}

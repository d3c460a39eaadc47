//! A file of accepted findings. It names each by where it is declared and what it marks, never by a
//! line or a message, so that it holds when lines move and in later releases.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::output::Output;
use super::{FileId, Snapshot, decode, identity, paths, write};

const VERSION: u64 = 1;

/// A finding in its file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Key {
    /// `schema.declaration`, in lower case.
    pub scope: String,
    pub code: String,
    /// The start of the marked text, in lower case and without white space.
    pub text: String,
}

pub type Counts = BTreeMap<Key, usize>;

#[derive(Serialize, Deserialize)]
struct Entry {
    /// From the baseline's folder, with `/`.
    path: String,
    #[serde(flatten)]
    key: Key,
    count: usize,
}

#[derive(Deserialize)]
struct Stored {
    findings: Vec<Entry>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Baseline {
    /// Absolute, as all paths here.
    pub path: PathBuf,
    pub files: BTreeMap<PathBuf, Counts>,
}

impl Baseline {
    pub fn empty(path: PathBuf) -> Baseline {
        Baseline { path, files: BTreeMap::new() }
    }

    pub fn read(path: &Path) -> Result<Baseline, String> {
        let foreign = |error: serde_json::Error| format!("is no baseline: {error}");
        let value: serde_json::Value = serde_json::from_str(&decode::read(path)?).map_err(foreign)?;
        match value["version"].as_u64() {
            Some(VERSION) => {}
            Some(version) => return Err(format!("has format {version}, which needs a newer express-lsp")),
            None => return Err("is no baseline: it has no `version`".to_owned()),
        }
        let mut baseline = Baseline::empty(path.to_owned());
        for entry in serde_json::from_value::<Stored>(value).map_err(foreign)?.findings {
            let file = paths::absolute(baseline.folder(), Path::new(&entry.path));
            add(baseline.files.entry(file).or_default(), entry.key, entry.count);
        }
        Ok(baseline)
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// It may have been written with other spellings of the file's path.
    pub fn of(&self, snapshot: &Snapshot, file: FileId) -> Counts {
        let is_meant = |path: &Path| match snapshot.find(path) {
            Some(found) => found == file,
            None => identity::is_same(path, &snapshot[file].file.path),
        };
        let mut all = Counts::new();
        for (key, &count) in
            self.files.iter().filter(|(path, _)| is_meant(path)).flat_map(|(_, counts)| counts)
        {
            add(&mut all, key.clone(), count);
        }
        all
    }

    /// A finding a line, so that changes diff well. Gives their number.
    pub fn write(&self) -> Result<usize, String> {
        let failure = |cause: &dyn std::fmt::Display| {
            format!("cannot write the baseline {}: {cause}", self.path.display())
        };
        let mut entries = Vec::new();
        for (file, counts) in &self.files {
            let path =
                paths::between(self.folder(), file).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
            entries.extend(counts.iter().map(|(key, &count)| Entry {
                path: path.clone(),
                key: key.clone(),
                count,
            }));
        }
        entries.sort_by(|a, b| a.path.cmp(&b.path));
        let lines = entries.iter().map(|it| serde_json::to_string(it).map(|it| format!("\n{it}")));
        let lines: Vec<String> = lines.collect::<Result<_, _>>().map_err(|error| failure(&error))?;
        let text = format!("{{\"version\": {VERSION}, \"findings\": [{}\n]}}\n", lines.join(","));
        write::replace(&self.path, Output::Baseline, &text)
            .map_err(|cause| format!("{}: {cause}", self.path.display()))?;
        Ok(entries.iter().map(|it| it.count).fold(0, usize::saturating_add))
    }
}

pub fn add(counts: &mut Counts, key: Key, count: usize) {
    let total = counts.entry(key).or_default();
    *total = total.saturating_add(count);
}

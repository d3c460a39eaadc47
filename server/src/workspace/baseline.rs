//! A file of accepted findings. It names each by where it is declared and what it marks, never by a
//! line or a message, so that it holds when lines move and in later releases.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::output::Output;
use super::{FileId, Snapshot, decode, identity, paths, write};

const VERSION: u64 = 1;

/// What identifies a finding within its file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Key {
    /// `schema.declaration`, in lower case.
    pub scope: String,
    pub code: String,
    /// The start of the marked text, in lower case and without white space.
    pub text: String,
}

/// How often each finding is accepted in one file.
pub type Counts = BTreeMap<Key, usize>;

#[derive(Serialize, Deserialize)]
struct Entry {
    /// The path from the baseline's folder, written with `/`.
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
    /// The baseline's own file. It is absolute, and so are the paths in `files`.
    pub path: PathBuf,
    pub files: BTreeMap<PathBuf, Counts>,
}

impl Baseline {
    pub fn empty(path: PathBuf) -> Baseline {
        Baseline { path, files: BTreeMap::new() }
    }

    pub fn read(path: &Path) -> Result<Baseline, String> {
        let text = decode::read(path)?;
        let value: serde_json::Value = serde_json::from_str(&text).map_err(no_baseline)?;
        match value["version"].as_u64() {
            Some(VERSION) => {}
            Some(version) => return Err(format!("has format {version}, which needs a newer express-lsp")),
            None => return Err("is no baseline: it has no `version`".to_owned()),
        }

        let stored: Stored = serde_json::from_value(value).map_err(no_baseline)?;
        let mut baseline = Baseline::empty(path.to_owned());
        for entry in stored.findings {
            let file = paths::absolute(baseline.folder(), Path::new(&entry.path));
            add(baseline.files.entry(file).or_default(), entry.key, entry.count);
        }
        Ok(baseline)
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// Returns the accepted findings of a file. The baseline may have them under other paths to that file.
    pub fn accepted_in(&self, snapshot: &Snapshot, file: FileId) -> Counts {
        let mut all = Counts::new();
        for (path, counts) in &self.files {
            let is_this_file = match snapshot.find(path) {
                Some(found) => found == file,
                None => identity::is_same(path, &snapshot[file].file.path),
            };
            if is_this_file {
                for (key, &count) in counts {
                    add(&mut all, key.clone(), count);
                }
            }
        }
        all
    }

    /// Writes one finding on each line, so that changes diff well. Returns the number of findings.
    pub fn write(&self) -> Result<usize, String> {
        let mut lines = Vec::new();
        let mut total: usize = 0;
        for entry in self.sorted_entries() {
            let json = serde_json::to_string(&entry)
                .map_err(|error| format!("cannot write the baseline {}: {error}", self.path.display()))?;
            lines.push(format!("\n{json}"));
            total = total.saturating_add(entry.count);
        }

        let text = format!("{{\"version\": {VERSION}, \"findings\": [{}\n]}}\n", lines.join(","));
        write::replace(&self.path, Output::Baseline, &text)
            .map_err(|cause| format!("{}: {cause}", self.path.display()))?;
        Ok(total)
    }

    fn sorted_entries(&self) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (file, counts) in &self.files {
            let relative = paths::between(self.folder(), file);
            let path = relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
            for (key, &count) in counts {
                entries.push(Entry { path: path.clone(), key: key.clone(), count });
            }
        }
        entries.sort_by(|a, b| a.path.cmp(&b.path));
        entries
    }
}

fn no_baseline(error: serde_json::Error) -> String {
    format!("is no baseline: {error}")
}

/// Accepts a finding `count` more times.
pub fn add(counts: &mut Counts, key: Key, count: usize) {
    let total = counts.entry(key).or_default();
    *total = total.saturating_add(count);
}

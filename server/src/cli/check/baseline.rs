//! A file of accepted findings. It names each by where it is declared and what it marks, never by a
//! line or a message, so that it holds when lines move and in later releases.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Report;
use crate::check::{Diagnostic, Severity};
use crate::cli::Failure;
use crate::workspace::{FileId, decode, paths, write};

const VERSION: u64 = 1;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Key {
    /// From the baseline's folder, with `/`.
    path: String,
    /// `schema.declaration`, in lower case.
    scope: String,
    code: String,
    /// The start of the marked text, in lower case and without white space.
    text: String,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    #[serde(flatten)]
    key: Key,
    count: usize,
}

#[derive(Deserialize)]
struct Stored {
    findings: Vec<Entry>,
}

fn folder(report: &Report, baseline: &Path) -> PathBuf {
    paths::absolute(&report.loaded.working_folder, baseline.parent().unwrap_or(Path::new("")))
}

fn stored_path(folder: &Path, path: &Path) -> String {
    paths::between(folder, path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

fn key(report: &Report, baseline: &Path, file: FileId, diagnostic: &Diagnostic) -> Key {
    let source = report.loaded.analysis.model.file(file);
    let marked = diagnostic.span.of(&source.text).chars().filter(|c| !c.is_whitespace()).take(80);
    Key {
        path: stored_path(&folder(report, baseline), &source.path),
        scope: report.loaded.analysis.scope_of(file, diagnostic).to_lowercase(),
        code: diagnostic.code.name().to_owned(),
        text: marked.flat_map(char::to_lowercase).collect(),
    }
}

/// Writes the errors and warnings, one a line so that changes diff well. Gives their number.
pub fn write(report: &Report, path: &Path) -> Result<usize, Failure> {
    let failure = |cause: &dyn std::fmt::Display| {
        Failure(format!("cannot write the baseline {}: {cause}", path.display()))
    };
    if path.metadata().is_ok_and(|it| it.len() > 0) && read(path).is_err() {
        return Err(failure(&"a file that is no baseline is there"));
    }
    let mut counts: BTreeMap<Key, usize> = BTreeMap::new();
    for (file, diagnostics) in &report.files {
        for diagnostic in diagnostics.iter().filter(|it| it.severity <= Severity::Warning) {
            *counts.entry(key(report, path, *file, diagnostic)).or_default() += 1;
        }
    }
    let total = counts.values().sum();
    let lines = counts
        .into_iter()
        .map(|(key, count)| serde_json::to_string(&Entry { key, count }).map(|it| format!("\n{it}")));
    let lines: Vec<String> = lines.collect::<Result<_, _>>().map_err(|error| failure(&error))?;
    let text = format!("{{\"version\": {VERSION}, \"findings\": [{}\n]}}\n", lines.join(","));
    write::replace(path, text.as_bytes()).map_err(|error| failure(&error))?;
    Ok(total)
}

fn read(path: &Path) -> Result<BTreeMap<Key, usize>, String> {
    let value: serde_json::Value =
        serde_json::from_str(&decode::read(path)?).map_err(|error| format!("is no baseline: {error}"))?;
    match value["version"].as_u64() {
        Some(VERSION) => {}
        Some(version) => return Err(format!("has format {version}, which needs a newer express-lsp")),
        None => return Err("is no baseline: it has no `version`".to_owned()),
    }
    let stored: Stored = serde_json::from_value(value).map_err(|error| format!("is no baseline: {error}"))?;
    let mut counts = BTreeMap::new();
    for entry in stored.findings {
        let count: &mut usize = counts.entry(entry.key).or_default();
        *count = count.saturating_add(entry.count);
    }
    Ok(counts)
}

/// Takes the accepted findings out of the report.
pub fn subtract(report: &mut Report, path: &Path) -> Result<(), Failure> {
    let stored = read(path).map_err(|cause| Failure(format!("{}: {cause}", path.display())))?;
    // It may have been written with another spelling of a path.
    let (snapshot, folder) = (&report.loaded.analysis.model.snapshot, folder(report, path));
    let (mut counts, mut spellings) = (BTreeMap::<Key, usize>::new(), BTreeMap::new());
    for (key, count) in stored {
        let spelling = spellings.entry(key.path.clone()).or_insert_with(|| {
            let file = snapshot.identify(&paths::absolute(&folder, Path::new(&key.path)));
            file.map(|it| stored_path(&folder, &snapshot[it].file.path))
        });
        let total = counts.entry(Key { path: spelling.clone().unwrap_or(key.path), ..key }).or_default();
        *total = total.saturating_add(count);
    }
    let (mut files, mut accepted) = (std::mem::take(&mut report.files), 0);
    for (file, diagnostics) in &mut files {
        diagnostics.retain(|diagnostic| {
            let left = counts.get_mut(&key(report, path, *file, diagnostic)).filter(|left| **left > 0);
            left.map(|left| (*left, accepted) = (*left - 1, accepted + 1)).is_none()
        });
    }
    (report.files, report.accepted) = (files, accepted);
    Ok(())
}

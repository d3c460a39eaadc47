//! A workspace as a git revision has it, read without a checkout.

use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;

use rayon::prelude::*;

use super::decode::{self, Decoded};
use super::{Entry, File, FileKind, Snapshot, catalog, paths};

impl Snapshot {
    /// With the user's own files under `root` as they were; libraries and settings are today's.
    pub fn at_revision(&self, root: &Path, revision: &str) -> Result<Snapshot, String> {
        let (folder, name) = match (root.parent(), root.file_name()) {
            (Some(folder), Some(name)) if !root.is_dir() => (folder, Path::new(name)),
            _ => (root, Path::new(".")),
        };
        let listed = list(folder, name, revision)?;
        let is_generated = |path: &Path| {
            catalog::short_form(path).is_some_and(|short| listed.iter().any(|it| it.0 == short))
        };
        let like = |path: &Path| match self.find(path) {
            Some(file) => Some(&self[file]).filter(|it| it.origin.is_own()),
            None => {
                let nearest = self
                    .entries
                    .iter()
                    .filter(|it| it.origin.is_own())
                    .max_by_key(|it| paths::shared_depth(&it.file.path, path))?;
                let is_lent =
                    nearest.settings.library.iter().any(|it| path.starts_with(it) && !root.starts_with(it));
                Some(nearest).filter(|it| !is_lent && !it.settings.excludes(path) && !is_generated(path))
            }
        };
        let wanted: Vec<(&PathBuf, &String, &Entry)> =
            listed.iter().filter_map(|(path, id)| Some((path, id, like(path)?))).collect();
        let texts = contents(folder, wanted.iter().map(|it| format!("{}\n", it.1)).collect())
            .map_err(|error| format!("git cannot read `{revision}`: {error}"))?;
        let entry = |(&(path, _, like), text): (&(&PathBuf, &String, &Entry), String)| {
            let same = Some(&like.file).filter(|it| it.path == *path);
            let file = match same {
                Some(file) if *file.text == text => Arc::clone(file),
                _ => Arc::new(File::new(
                    path.clone(),
                    FileKind::of(path).unwrap_or(like.file.kind),
                    text,
                    same.map(Arc::as_ref),
                )),
            };
            Entry { file, aliases: Arc::new([]), opened: None, ..like.clone() }
        };
        let mut entries: Vec<Entry> = wanted.par_iter().zip(texts).map(entry).collect();
        entries.extend(self.entries.iter().filter(|it| !it.origin.is_own() || !it.is_under(root)).cloned());
        entries.sort_by(|a, b| a.file.path.cmp(&b.file.path));
        Ok(Snapshot::new(entries, Vec::new()))
    }
}

fn git(folder: &Path) -> Command {
    let mut command = Command::new("git");
    command.arg("--literal-pathspecs").current_dir(folder).stdin(Stdio::null());
    command
}

/// Each schema and table, with the id of its content.
fn list(folder: &Path, name: &Path, revision: &str) -> Result<Vec<(PathBuf, String)>, String> {
    if revision.is_empty() || revision.starts_with('-') {
        return Err(format!("`{revision}` is no revision; name a tag, a branch or a commit"));
    }
    let output = git(folder)
        .args(["ls-tree", "-r", "-z", revision, "--"])
        .arg(name)
        .output()
        .map_err(|error| format!("git cannot be run: {error}"))?;
    if !output.status.success() {
        return Err(format!(
            "git cannot read `{revision}`: {}",
            String::from_utf8_lossy(&output.stderr).trim().trim_start_matches("fatal: ")
        ));
    }
    let file = |line: &str| {
        let (about, name) = line.split_once('\t')?;
        let is_hidden = name.split('/').any(|it| it.starts_with('.'));
        // Other modes are links and submodules.
        let id = about.rsplit(' ').next().filter(|_| about.starts_with("100") && !is_hidden)?;
        let path = name.split('/').fold(folder.to_owned(), |path, part| path.join(part));
        FileKind::of(&path).map(|_| (path, id.to_owned()))
    };
    Ok(String::from_utf8_lossy(&output.stdout).split('\0').filter_map(file).collect())
}

/// `ids` has one a line.
fn contents(folder: &Path, ids: String) -> io::Result<Vec<String>> {
    let mut child = git(folder)
        .args(["cat-file", "--batch"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()?;
    let (mut input, output) = child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
    let (count, mut output) = (ids.lines().count(), io::BufReader::new(output));
    // It answers while it is being asked, and would wait for a reader.
    std::thread::spawn(move || input.write_all(ids.as_bytes()));
    let read = |_| {
        let mut head = String::new();
        output.read_line(&mut head)?;
        let size = head
            .split_whitespace()
            .nth(2)
            .and_then(|it| it.parse().ok())
            .ok_or_else(|| io::Error::other(head.trim().to_owned()))?;
        let bytes = decode::read_limited(output.by_ref().take(size)).map_err(io::Error::other)?;
        output.read_line(&mut head)?;
        Ok(Decoded::new(bytes).text)
    };
    let texts = (0..count).map(read).collect();
    drop(output);
    child.wait()?;
    texts
}

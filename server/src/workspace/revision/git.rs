//! Runs `git` in one repository.

use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rustc_hash::FxHashSet;

use crate::workspace::{decode, identity};

/// Git sets these for a hook. They would make it take another folder for the top of the repository.
const HOOK_VARIABLES: [&str; 5] =
    ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX", "GIT_COMMON_DIR"];

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Repository {
    /// The top folder of its working tree, without symbolic links.
    pub top: PathBuf,
}

pub struct TreeEntry {
    /// Its path from the top, with `/` between the parts.
    pub name: String,
    pub kind: EntryKind,
    /// The id of its content, or of the commit for a submodule.
    pub id: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    File,
    Link,
    Submodule,
}

impl Repository {
    pub fn containing(folder: &Path) -> Result<Repository, String> {
        let output = run(git(folder).args(["rev-parse", "--show-toplevel"]), Vec::new())?;
        let top = String::from_utf8_lossy(&output);
        Ok(Repository { top: identity::real_path(Path::new(top.trim_end_matches(['\n', '\r']))) })
    }

    /// Returns what a revision has at a path and below it. The path is empty for the top.
    pub fn list(&self, revision: &str, name: &str) -> Result<Vec<TreeEntry>, String> {
        let place = if name.is_empty() { "." } else { name };
        let output = run(git(&self.top).args(["ls-tree", "-r", "-z", revision, "--", place]), Vec::new())?;

        let mut entries = Vec::new();
        for line in String::from_utf8_lossy(&output).split('\0') {
            let Some((about, name)) = line.split_once('\t') else { continue };
            let [mode, _, id] = about.split(' ').collect::<Vec<_>>()[..] else { continue };
            let kind = match mode {
                "120000" => EntryKind::Link,
                "160000" => EntryKind::Submodule,
                _ => EntryKind::File,
            };
            entries.push(TreeEntry { name: name.to_owned(), kind, id: id.to_owned() });
        }
        Ok(entries)
    }

    /// Returns the entries of the index. Each is a line such as `S 100644 ID 0<TAB>NAME`.
    pub fn index(&self) -> Result<Vec<IndexEntry>, String> {
        let output = run(git(&self.top).args(["ls-files", "-t", "--stage", "-z"]), Vec::new())?;

        let mut entries = Vec::new();
        for line in String::from_utf8_lossy(&output).split('\0') {
            let Some((about, name)) = line.split_once('\t') else { continue };
            let [status, _, id, _] = about.split(' ').collect::<Vec<_>>()[..] else { continue };
            entries.push(IndexEntry { name: name.to_owned(), id: id.to_owned(), is_skipped: status == "S" });
        }
        Ok(entries)
    }

    /// Returns those of the files that a filter, such as LFS, stores in another form.
    pub fn filtered(&self, names: &[&str]) -> Result<FxHashSet<String>, String> {
        let input: String = names.iter().map(|name| format!("{name}\0")).collect();
        let output = run(git(&self.top).args(["check-attr", "-z", "--stdin", "filter"]), input.into_bytes())?;

        let output = String::from_utf8_lossy(&output);
        let words: Vec<&str> = output.split('\0').collect();
        let answers = words.chunks_exact(3).filter(|answer| !matches!(answer[2], "unspecified" | "unset"));
        Ok(answers.map(|answer| answer[0].to_owned()).collect())
    }

    /// Returns a file's content as a checkout would write it.
    pub fn checked_out(&self, name: &str, id: &str) -> Result<Vec<u8>, String> {
        run(git(&self.top).args(["cat-file", "--filters", &format!("--path={name}"), id]), Vec::new())
    }

    /// Returns the contents that have these ids, as they are stored.
    pub fn contents(&self, ids: &[&str]) -> Result<Vec<Vec<u8>>, String> {
        let input: String = ids.iter().map(|id| format!("{id}\n")).collect();
        let output = run(git(&self.top).args(["cat-file", "--batch"]), input.into_bytes())?;

        let mut rest = &output[..];
        ids.iter().map(|_| next_content(&mut rest).map_err(|error| error.to_string())).collect()
    }
}

pub struct IndexEntry {
    pub name: String,
    pub id: String,
    /// Whether a sparse checkout leaves it out.
    pub is_skipped: bool,
}

/// Reads one answer of `git cat-file --batch`: a line `ID TYPE SIZE`, the content, and a line end.
fn next_content(output: &mut &[u8]) -> io::Result<Vec<u8>> {
    let mut head = String::new();
    output.read_line(&mut head)?;
    let size = head.split_whitespace().nth(2).and_then(|size| size.parse().ok());
    let size = size.ok_or_else(|| io::Error::other(head.trim().to_owned()))?;

    let content = decode::read_limited(output.take(size)).map_err(io::Error::other)?;
    output.read_line(&mut head)?;
    Ok(content)
}

fn git(folder: &Path) -> Command {
    let mut command = Command::new("git");
    command.arg("--literal-pathspecs").current_dir(folder);
    for variable in HOOK_VARIABLES {
        command.env_remove(variable);
    }
    command
}

fn run(command: &mut Command, input: Vec<u8>) -> Result<Vec<u8>, String> {
    let cannot_run = |error: io::Error| format!("git cannot be run: {error}");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().map_err(cannot_run)?;

    // Git answers while it is being asked, and would wait for a reader.
    let stdin = child.stdin.take();
    std::thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(&input)));

    let output = child.wait_with_output().map_err(cannot_run)?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).trim().trim_start_matches("fatal: ").to_owned());
    }
    Ok(output.stdout)
}

//! The time and peak memory of whole commands, and what they run on.

use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use express_lsp::syntax::Sym;
use express_lsp::workspace::{Settings, Workspace, bundled};
use rustc_hash::FxHashSet;

use crate::figures::{Cost, percentile};
use crate::project::Project;

/// The medians of runs that take turns, so that a busy moment touches all commands alike.
pub fn cost<const N: usize>(mut commands: [Command; N], runs: usize) -> [Cost; N] {
    let rounds: Vec<[Cost; N]> = (0..runs).map(|_| commands.each_mut().map(run)).collect();
    std::array::from_fn(|at| Cost {
        seconds: percentile(rounds.iter().map(|round| round[at].seconds).collect(), 50),
        megabytes: percentile(rounds.iter().map(|round| round[at].megabytes).collect(), 50),
    })
}

#[expect(clippy::zombie_processes, reason = "`wait4` reaps it")]
fn run(command: &mut Command) -> Cost {
    let start = Instant::now();
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    let child = child.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    // SAFETY: `rusage` is plain numbers, and both pointers outlive the call.
    let (status, usage) = unsafe {
        let (mut status, mut usage) = (0, std::mem::zeroed());
        libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage);
        (status, usage)
    };
    assert!(libc::WIFEXITED(status) && libc::WEXITSTATUS(status) < 2, "{command:?} could not run");
    Cost { seconds: start.elapsed().as_secs_f64(), megabytes: usage.ru_maxrss as f64 / 1024.0 }
}

pub fn bare_parse(file: &Path) -> ExitCode {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&express_lsp::syntax::language()).expect("the grammar suits this tree-sitter");
    let tree = parser.parse(fs::read(file).expect("the corpus has AP242"), None);
    if tree.is_some_and(|tree| !tree.root_node().has_error()) { ExitCode::SUCCESS } else { ExitCode::from(2) }
}

/// Copies of a tree, in each of which every schema has a prefix of its own.
pub fn renamed_copies(root: &Path, copies: usize) -> Project {
    let mut workspace =
        Workspace::new(vec![root.to_owned()], Settings::default(), bundled::VIRTUAL_ROOT.into());
    let (snapshot, project) = (workspace.snapshot(&|_, _| ()), Project::new(&[]));
    let files = || snapshot.iter().filter(|(_, entry)| entry.origin.is_own()).map(|(_, entry)| &entry.file);
    let schemas: FxHashSet<&str> = files().flat_map(|file| file.schema_names()).map(Sym::as_str).collect();
    let is_separator = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    for (copy, file) in (0..copies).flat_map(|copy| files().map(move |file| (copy, file))) {
        let mut text = String::new();
        for word in file.text.split_inclusive(is_separator) {
            if schemas.contains(word.trim_end_matches(is_separator).to_ascii_lowercase().as_str()) {
                text.push_str(&format!("C{copy}_"));
            }
            text.push_str(word);
        }
        let inside = file.path.strip_prefix(root).expect("its own files lie in the tree");
        project.write(&format!("{copy}/{}", inside.display()), text);
    }
    project
}

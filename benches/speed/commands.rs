//! The time and peak memory of whole commands, and what they run on.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use express_lsp::syntax::Sym;
use express_lsp::workspace::{Settings, Workspace, bundled};
use rustc_hash::FxHashSet;

use crate::figures::Cost;
use crate::project::Project;

/// Runs a command to its end, and discards its output.
#[expect(clippy::zombie_processes, reason = "`wait4` reaps it")]
pub fn run(command: &mut Command) -> Cost {
    let start = Instant::now();
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    let child = child.unwrap_or_else(|error| panic!("{command:?}: {error}"));

    let mut status = 0;
    // SAFETY: `rusage` is plain numbers, and both pointers outlive the call.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage);
        usage
    };

    assert!(libc::WIFEXITED(status) && libc::WEXITSTATUS(status) < 2, "{command:?} could not run");
    Cost { seconds: start.elapsed().as_secs_f64(), megabytes: usage.ru_maxrss as f64 / 1024.0 }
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

/// Copies the module library, with an edit in a resource that nearly every MIM imports, and one in such an ARM.
pub fn edited_copy(library: &Path) -> Project {
    const EDITS: [(&str, &str); 2] = [
        ("product_definition_schema.exp", "ENTITY product;"),
        ("product_identification/arm.exp", "ENTITY Product;"),
    ];

    let project = Project::new(&[]);
    let mut edit_count = 0;
    for path in
        ignore::Walk::new(library).flatten().map(|entry| entry.into_path()).filter(|path| path.is_file())
    {
        let mut content = std::fs::read(&path).expect("the library can be read");
        if let Some((_, head)) = EDITS.iter().find(|(name, _)| path.ends_with(name)) {
            let text = String::from_utf8_lossy(&content);
            edit_count += usize::from(text.contains(head));
            content = text.replacen(head, &format!("{head} added : REAL;"), 1).into_bytes();
        }
        let inside = path.strip_prefix(library).expect("the file lies in the library");
        project.write(&inside.to_string_lossy(), content);
    }
    assert_eq!(edit_count, EDITS.len(), "the library lacks a declaration that is to be edited");
    project
}

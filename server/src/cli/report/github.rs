//! `--format github`: workflow commands, which GitHub Actions shows as annotations.

use std::io::{self, Write};
use std::path::Path;

use super::Listing;
use crate::check::Severity;
use crate::cli::printable;
use crate::workspace::{identity, paths};

pub fn write(out: &mut dyn Write, listing: &Listing) -> io::Result<()> {
    let root = repository_root(&listing.loaded.working_folder);
    for finding in &listing.findings {
        let diagnostic = finding.diagnostic;
        let start = finding.start();
        let end = finding.end();
        let path = paths::relative(root, finding.source.path);
        let path = escape(&path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"));
        let command = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info | Severity::Hint => "notice",
        };

        let file_property = path.replace(':', "%3A").replace(',', "%2C");
        write!(out, "::{command} file={file_property},line={},endLine={}", start.line, end.line)?;
        // GitHub takes columns only within one line.
        if start.line == end.line {
            write!(out, ",col={},endColumn={}", start.column, end.column)?;
        }

        // The message repeats the place, since a step shows only ten annotations, and the log has only messages.
        let code = diagnostic.code.name();
        let message = escape(&diagnostic.message);
        writeln!(out, ",title={code}::{message} [{path}:{}:{}]", start.line, start.column)?;
    }
    Ok(())
}

/// Returns the folder from which GitHub counts a path.
///
/// The job's workspace comes first, since the nearest checkout around the working folder may be a submodule.
fn repository_root(working_folder: &Path) -> &Path {
    let job_workspace = job_workspace_around(working_folder);
    if let Some(folder) = job_workspace
        && is_checkout(folder)
    {
        return folder;
    }

    let nearest_checkout = working_folder.ancestors().find(|it| is_checkout(it));
    nearest_checkout.or(job_workspace).unwrap_or(working_folder)
}

fn job_workspace_around(working_folder: &Path) -> Option<&Path> {
    let workspace = std::env::var_os("GITHUB_WORKSPACE")?;
    working_folder.ancestors().find(|it| identity::is_same(it, Path::new(&workspace)))
}

fn is_checkout(folder: &Path) -> bool {
    folder.join(".git").exists()
}

/// Escapes a name or a message, in which a line break would start a command of its own.
fn escape(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"))
}

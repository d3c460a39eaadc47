//! `--format github`: workflow commands, which GitHub Actions shows as annotations.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{Placed, Report};
use crate::check::Severity;
use crate::cli::printable;
use crate::workspace::{identity, paths};

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let root = repository(&report.loaded.working_folder);
    for Placed { file, start, end, diagnostic, .. } in report.diagnostics() {
        let path = paths::relative(root, &report.loaded.analysis.model.file(file).path);
        let path = escaped(&path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"));
        let command = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info | Severity::Hint => "notice",
        };
        let file = path.replace(':', "%3A").replace(',', "%2C");
        write!(out, "::{command} file={file},line={},endLine={}", start.0, end.0)?;
        // GitHub takes columns only within one line.
        if start.0 == end.0 {
            write!(out, ",col={},endColumn={}", start.1, end.1)?;
        }
        // Only ten annotations a step are shown, and the log has nothing but the message.
        let (code, message) = (diagnostic.code.name(), escaped(&diagnostic.message));
        writeln!(out, ",title={code}::{message} [{path}:{}:{}]", start.0, start.1)?;
    }
    Ok(())
}

/// Where GitHub takes a path from: the checkout around the working folder, which may be a submodule's.
fn repository(here: &Path) -> &Path {
    let workspace = std::env::var_os("GITHUB_WORKSPACE").map(PathBuf::from);
    let workspace =
        workspace.and_then(|workspace| here.ancestors().find(|it| identity::is_same(it, &workspace)));
    let is_checkout = |folder: &&Path| folder.join(".git").exists();
    workspace.filter(is_checkout).or_else(|| here.ancestors().find(is_checkout)).or(workspace).unwrap_or(here)
}

/// A line break in a name or a message would start a command of its own.
fn escaped(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"))
}

//! `--format github`: workflow commands, which GitHub Actions shows as annotations.

use std::io::{self, Write};

use super::{Placed, Report};
use crate::check::Severity;

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    for Placed { path, start, end, diagnostic, .. } in report.diagnostics() {
        let command = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info | Severity::Hint => "notice",
        };
        let file =
            escaped(&path.replace(std::path::MAIN_SEPARATOR, "/")).replace(':', "%3A").replace(',', "%2C");
        write!(out, "::{command} file={file},line={},endLine={}", start.0, end.0)?;
        // GitHub takes columns only within one line.
        if start.0 == end.0 {
            write!(out, ",col={},endColumn={}", start.1, end.1)?;
        }
        writeln!(out, ",title={}::{}", diagnostic.code.name(), escaped(&diagnostic.message))?;
    }
    Ok(())
}

/// A line break in a name or a message would start a command of its own.
fn escaped(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

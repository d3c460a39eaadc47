//! `--format json`. Its keys are public: add to them, never change them.

use std::io::{self, Write};

use serde::Serialize;

use super::report::{Finding, Report};

#[derive(Serialize)]
struct Output<'a> {
    files: usize,
    diagnostics: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    path: String,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
    severity: &'static str,
    code: &'static str,
    message: &'a str,
}

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let diagnostics = report.findings().map(|Finding { path, start, end, diagnostic, .. }| Entry {
        path,
        line: start.line,
        column: start.column,
        end_line: end.line,
        end_column: end.column,
        severity: diagnostic.severity.name(),
        code: diagnostic.code.name(),
        message: &diagnostic.message,
    });
    let output = Output { files: report.files.len(), diagnostics: diagnostics.collect() };

    // JSON allows DEL as it is, but the stream that takes out colours would drop it.
    writeln!(out, "{}", serde_json::to_string(&output)?.replace('\u{7f}', "\\u007f"))
}

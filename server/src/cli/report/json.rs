//! `--format json`. Its keys are public: add to them, never change them.

use std::io::{self, Write};

use serde::Serialize;

use super::{Finding, Listing};

#[derive(Serialize)]
struct Output<'a> {
    files: usize,
    diagnostics: Vec<Entry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    coverage: Option<&'a serde_json::Value>,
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
    #[serde(flatten)]
    data: Option<DataKeys<'a>>,
}

/// The keys that only a finding in an exchange file has.
#[derive(Serialize)]
struct DataKeys<'a> {
    instance: Option<u64>,
    rule: Option<&'a str>,
}

pub fn write(out: &mut dyn Write, listing: &Listing) -> io::Result<()> {
    let diagnostics = listing.findings.iter().map(|finding| entry(listing, finding)).collect();
    let output = Output { files: listing.file_count, diagnostics, coverage: listing.coverage.as_ref() };

    // JSON allows DEL as it is, but the stream that takes out colours would drop it.
    writeln!(out, "{}", serde_json::to_string(&output)?.replace('\u{7f}', "\\u007f"))
}

fn entry<'a>(listing: &Listing, finding: &Finding<'a>) -> Entry<'a> {
    let start = finding.start();
    let end = finding.end();
    Entry {
        path: listing.loaded.display_path(finding.source.path),
        line: start.line,
        column: start.column,
        end_line: end.line,
        end_column: end.column,
        severity: finding.diagnostic.severity.name(),
        code: finding.diagnostic.code.name(),
        message: &finding.diagnostic.message,
        data: finding.data.map(|data| DataKeys { instance: data.instance, rule: data.rule.as_deref() }),
    }
}
